import { createCipheriv, createDecipheriv, createHash, randomBytes } from 'node:crypto';
import { gunzipSync, gzipSync } from 'node:zlib';
import { PHASES } from '../../model/addresses';
import type { Client } from '../client/client';
import { unless, WorkspaceError } from '../client/errors';
import { type Memory, memoryText, parseMemory } from './memory';

/**
 * Keeps the runner's memory in a workspace folder, where it outlives an apply that is killed. Others may be able to write
 * there, and a forged memory could make the runner remove a mask. So it is sealed with a key from Terraform's state.
 */

const API = '/api/2.0/workspace';
const CIPHER = 'aes-256-gcm';
const [IV_BYTES, TAG_BYTES] = [12, 16];

/** While this notebook is in the folder, Terraform plans to run the stack's tasks. A data source can list only notebooks. */
export function unfinishedNote(stack: string): string {
  return `unfinished-${stack}`;
}

export class RecordFolder {
  private readonly key: Buffer;
  /** The file as it was last read or written, and what it said. */
  private stored?: string;
  private text = memoryText(parseMemory());
  private readonly noted = new Set<string>();

  constructor(
    private readonly client: Client,
    private readonly folder: string,
    secret: string,
  ) {
    this.key = createHash('sha256').update(secret).digest();
  }

  private get file(): string {
    return `${this.folder}/memory`;
  }

  async load(): Promise<Memory> {
    this.stored = await this.download();
    if (this.stored !== undefined) this.text = this.opened(Buffer.from(this.stored, 'base64'));
    return parseMemory(this.text);
  }

  async save(memory: Memory): Promise<void> {
    const text = memoryText(memory);
    if (text === this.text) return;
    if ((await this.download()) !== this.stored) {
      throw new WorkspaceError('another apply of this environment is running. Apply again once it has ended.');
    }
    const iv = randomBytes(IV_BYTES);
    const cipher = createCipheriv(CIPHER, this.key, iv);
    const sealed = Buffer.concat([cipher.update(gzipSync(text)), cipher.final()]);
    const content = Buffer.concat([iv, cipher.getAuthTag(), sealed]).toString('base64');
    await this.upload(this.file, content, { format: 'AUTO' });
    [this.stored, this.text] = [content, text];
  }

  async markUnfinished(stack: string): Promise<void> {
    if (this.noted.has(stack)) return;
    const content = '-- An apply of this stack has not finished. The next one goes on with it.';
    await this.upload(`${this.folder}/${unfinishedNote(stack)}`, content, { format: 'SOURCE', language: 'SQL' });
    this.noted.add(stack);
  }

  async markFinished(stack: string): Promise<void> {
    const note = { path: `${this.folder}/${unfinishedNote(stack)}` };
    if (await unless(this.client.get(`${API}/get-status`, note), 404)) {
      await this.client.call('POST', `${API}/delete`, note);
    }
    this.noted.delete(stack);
  }

  private async upload(path: string, text: string, form: object): Promise<void> {
    const content = Buffer.from(text).toString('base64');
    await this.client.call('POST', `${API}/import`, { path, content, overwrite: true, ...form });
  }

  private async download(): Promise<string | undefined> {
    const reply = this.client.get<{ content?: string }>(`${API}/export`, { path: this.file, format: 'AUTO' });
    const content = (await unless(reply, 404))?.content;
    return content && Buffer.from(content, 'base64').toString();
  }

  private opened(bytes: Buffer): string {
    try {
      const decipher = createDecipheriv(CIPHER, this.key, bytes.subarray(0, IV_BYTES), { authTagLength: TAG_BYTES });
      decipher.setAuthTag(bytes.subarray(IV_BYTES, IV_BYTES + TAG_BYTES));
      const sealed = bytes.subarray(IV_BYTES + TAG_BYTES);
      return gunzipSync(Buffer.concat([decipher.update(sealed), decipher.final()])).toString();
    } catch {
      throw new WorkspaceError(
        `${this.file} was not written by this project. Delete it, and apply the specs that were applied last with -replace=${PHASES.close} before you change them.`,
      );
    }
  }
}
