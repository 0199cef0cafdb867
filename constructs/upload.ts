import path from 'node:path';
import { label } from '../formats/address';
import { WorkspaceFile } from './cdktf';
import type { Emitter } from './emitter';
import { reference } from './text';

export interface Upload {
  address: string;
  /** References: to its path in the workspace, and to a digest of its text. */
  path: string;
  digest: string;
}

/** Puts a text into the workspace. It also stands beside `cdk.tf.json`, where a reviewer can read it. */
export function upload(
  parts: string[],
  remote: string,
  text: string,
  emitter: Emitter,
  address = `databricks_workspace_file.${label(...parts)}`,
): Upload {
  const local = emitter.file(`uploads/${label(...parts)}${path.posix.extname(remote).replace(/[^\w.]/g, '')}`, text);
  emitter.resource(WorkspaceFile, address, {
    path: emitter.escape.text(remote),
    contentBase64: reference(`filebase64("${local}")`),
  });
  return { address, path: reference(`${address}.workspace_path`), digest: reference(`filemd5("${local}")`) };
}
