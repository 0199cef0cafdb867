import {
  CallToolRequestSchema,
  ErrorCode,
  InitializeRequestSchema,
  type JSONRPCMessage,
  JSONRPCMessageSchema,
  ListToolsRequestSchema,
} from '@modelcontextprotocol/sdk/types.js';
import { z } from 'zod';
import { objectOf } from '../../model/common/json';
import { lookup } from '../../model/common/text';

/**
 * Malformed messages get JSON-RPC's codes here, on both transports. The SDK would answer none on stdio, call an invalid
 * request a parse error over HTTP, and call wrong params an internal error.
 */

export const MOST_BYTES = 1024 * 1024;

export interface Refusal {
  jsonrpc: '2.0';
  id: string | number | null;
  error: { code: number; message: string };
}

const REQUESTS: Record<string, z.ZodType> = {
  initialize: InitializeRequestSchema,
  'tools/list': ListToolsRequestSchema,
  'tools/call': CallToolRequestSchema,
};

export function refusal(code: number, message: string, id?: unknown): Refusal {
  return { jsonrpc: '2.0', id: typeof id === 'string' || typeof id === 'number' ? id : null, error: { code, message } };
}

export const TOO_LARGE = refusal(ErrorCode.InvalidRequest, 'a message may have at most 1 MiB');

export function readMessage(text: string): { message: JSONRPCMessage } | { refused: Refusal } {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    return { refused: refusal(ErrorCode.ParseError, 'this is not JSON') };
  }
  const { id, method } = objectOf(value);
  const { data: message } = JSONRPCMessageSchema.safeParse(value);
  if (!message) return { refused: refusal(ErrorCode.InvalidRequest, 'this is not one JSON-RPC 2.0 message', id) };
  const schema = id !== undefined && typeof method === 'string' ? lookup(REQUESTS, method) : undefined;
  const error = schema?.safeParse(message).error;
  return error ? { refused: refusal(ErrorCode.InvalidParams, z.prettifyError(error), id) } : { message };
}
