import { createHash } from 'node:crypto';
import path from 'node:path';
import { label } from '../../model/addresses';
import { WorkspaceFile } from '../terraform/bindings';
import type { Emitter } from '../terraform/emitter';
import { reference } from '../terraform/escape';
import { emitTask } from './runner-tasks';

export interface Upload {
  address: string;
  /** A reference to its path in the workspace. */
  path: string;
  /** Of its text, as `filemd5` gives it. */
  digest: string;
}

/** Puts a text into the workspace. It also stands beside `cdk.tf.json`, where a reviewer can read it. */
export function upload(
  parts: string[],
  remote: string,
  text: string,
  emitter: Emitter,
  { address = `databricks_workspace_file.${label(...parts)}`, after }: { address?: string; after?: string } = {},
): Upload {
  const local = emitter.file(`uploads/${label(...parts)}${path.posix.extname(remote).replace(/[^\w.]/g, '')}`, text);
  // The provider makes a missing folder, but fails when another upload has made it in the meantime.
  const folder = path.posix.dirname(remote);
  const made = `terraform_data.${label('folder', folder)}`;
  if (!emitter.resources.has(made)) emitTask(emitter, made, { do: 'folder', folder }, {});
  const config = { path: emitter.escape.text(remote), contentBase64: reference(`filebase64("${local}")`) };
  emitter.resource(WorkspaceFile, address, config, { dependsOn: [made, after] });
  return {
    address,
    path: reference(`${address}.workspace_path`),
    digest: createHash('md5').update(text).digest('hex'),
  };
}
