import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { backendOf } from '../../constructs/stacks/backend';
import type { State } from '../../constructs/stacks/state';
import type { JsonObject } from '../../model/common/json';
import type { Estate } from '../../model/estate';
import { UsageError } from '../../model/problems';

/** Reads and writes the states of an environment's stacks through Terraform, so every backend and its lock work. */
export class StateStore {
  private current?: string;

  /**
   * @param folder as deep in the output as a stack's own, so that a relative path means the same
   * @param settings the `terraform` block of the first stack
   */
  constructor(
    private readonly estate: Estate,
    private readonly folder: string,
    private readonly settings: JsonObject,
  ) {}

  /** Undefined when the stack has never been applied. */
  pull(stack: string): State | undefined {
    const text = this.in(stack, ['state', 'pull']);
    const state = text.trim() ? (JSON.parse(text) as State) : undefined;
    if (state && state.version !== 4) {
      throw new UsageError(`the state of ${stack} has the unknown version ${state.version}`);
    }
    return state?.lineage ? state : undefined;
  }

  /** Terraform refuses it when someone else has written in the meantime. */
  push(stack: string, state: State): void {
    this.in(stack, ['state', 'push', '-'], JSON.stringify(state));
  }

  private in(stack: string, args: string[], input?: string): string {
    if (this.current !== stack) {
      const backend = backendOf(this.estate, stack);
      if (!backend) throw new UsageError(`the backend of ${this.estate.environment} names no state for ${stack}`);
      const terraform = { ...this.settings, backend: { [backend.type]: backend.settings } };
      fs.mkdirSync(this.folder, { recursive: true });
      fs.writeFileSync(path.join(this.folder, 'backend.tf.json'), JSON.stringify({ terraform }));
      this.run(stack, ['init', '-reconfigure', '-input=false', '-no-color']);
      this.current = stack;
    }
    return this.run(stack, args, input);
  }

  private run(stack: string, args: string[], input?: string): string {
    const { status, stdout, stderr, error } = spawnSync(process.env.TERRAFORM_BINARY_NAME || 'terraform', args, {
      cwd: this.folder,
      input,
      encoding: 'utf8',
      maxBuffer: Infinity,
      env: { ...process.env, TF_CLI_ARGS: '', CHECKPOINT_DISABLE: '1' },
    });
    if (status === 0) return stdout;
    const reason = (stderr || error?.message || '').replace(/\s+/g, ' ').trim();
    throw new UsageError(
      `terraform ${args.slice(0, 2).join(' ')} failed for ${stack}: ${reason} Run restack again once that is mended`,
    );
  }
}
