import { addressOf, type Named } from '../../model/addresses';
import { compare, unique } from '../../model/common/text';
import type { Estate } from '../../model/estate';
import type { Secret } from '../../model/kinds/destination';
import type { Connection } from '../../workspace/client/config';
import type { WantedObject } from '../../workspace/runner/wanted';
import { backendOf, outputName } from '../stacks/backend';
import { type Part, stackOf } from '../stacks/layout';
import type { Binding } from './bindings';
import { type Blocks, type Fragment, type ResourceBlock, splitAddress } from './blocks';
import { type Escaper, reference } from './escape';

export interface Meta {
  dependsOn?: (string | undefined)[];
  /** As Terraform spells it. */
  lifecycle?: Record<string, unknown>;
  overrides?: Record<string, unknown>;
  /** Of the existing object that it takes over. */
  importId?: string;
}

export interface Override {
  address: string;
  path: string;
  value: unknown;
}

const LONGEST_LINE = 160;

function addresses(given: (string | undefined)[] = []): string[] {
  return unique(given.filter((address) => address !== undefined)).sort(compare);
}

/** Gathers the Terraform of one stack. Resources refer to each other by address, which comes from names alone. */
export class Emitter implements Blocks {
  readonly resources = new Map<string, ResourceBlock>();
  readonly fragments = new Map<string, Fragment>();
  readonly files = new Map<string, string>();
  /** The values that it reads from other stacks: the stack, by `address.attribute`. */
  readonly imports = new Map<string, string>();
  /** The stacks that must be applied before it, each with an example of why. */
  readonly needs = new Map<string, string>();
  /** The stacks that had better be applied before it. The runner holds what another order would expose. */
  readonly wishes = new Set<string>();
  /** What the runner is to bring about, by kind and name. */
  readonly wanted = new Map<string, { unit: string; object: WantedObject; made?: string }>();
  /** The addresses that the runner's first phase waits for. */
  readonly beforeClose = new Set<string>();
  /** The overrides that go to the runner, and so not to a resource. */
  readonly taken = new Set<Override>();
  private declarer?: string;

  constructor(
    readonly estate: Estate,
    readonly part: Part,
    readonly escape: Escaper,
    /** Already escaped. */
    readonly connection: Connection,
    /** The addresses by which constructs declared objects. */
    private readonly declarers?: ReadonlyMap<string, unknown>,
    /** The arguments that constructs set on their resources. */
    readonly overrides: readonly Override[] = [],
  ) {}

  each<T extends Named>(objects: Iterable<T>, emit: (object: T, emitter: Emitter) => void): void {
    for (const object of objects) {
      if (this.declarers?.size) {
        const candidates = [addressOf({ kind: object.kind, name: object.name }), addressOf(object)];
        this.declarer = candidates.find((address) => this.declarers?.has(address));
      }
      emit(object, this);
    }
    this.declarer = undefined;
  }

  resource<Config extends object>(
    binding: Binding<Config> | undefined,
    address: string,
    config: NoInfer<Config>,
    { dependsOn, lifecycle, overrides, importId }: Meta = {},
  ): void {
    this.resources.set(address, {
      address,
      binding,
      config,
      overrides,
      dependsOn: addresses(dependsOn),
      lifecycle: Object.values(lifecycle ?? {}).some((value) => value !== undefined) ? lifecycle : undefined,
      declarer: this.declarer,
    });
    if (importId === undefined) return;
    this.fragment(`import ${address}`, { import: [{ id: this.escape.text(importId), to: address }] });
  }

  data(address: string, attributes: Record<string, unknown>, meta: Meta = {}): void {
    this.resource(undefined, address, attributes, meta);
  }

  fragment(id: string, content: object): void {
    this.fragments.set(id, { content, declarer: this.declarer });
  }

  dataSource(address: string, attributes: object): void {
    const [, type = '', name = ''] = address.split('.');
    if (!this.fragments.has(address)) this.fragment(address, { data: { [type]: { [name]: attributes } } });
  }

  /** An object that was ours and is now unmanaged leaves the state, and stays in the workspace. */
  forget(object: Named): void {
    this.forgetAddress(addressOf(object));
  }

  forgetAddress(from: string): void {
    this.fragment(`removed ${from}`, { removed: [{ from, lifecycle: { destroy: false } }] });
  }

  /** The overrides of these arguments of an object. They are kept from its resource. */
  takeOverrides(object: Named, names: readonly string[]): Override[] {
    const found = this.overrides.filter(
      ({ address, path }) => address === addressOf(object) && names.includes(path.split('.')[0] ?? ''),
    );
    for (const override of found) this.taken.add(override);
    return found;
  }

  holds(object: Named): boolean {
    return stackOf(this.estate, object) === this.part.name;
  }

  /** A reference to an attribute of the resource that makes an object, in this stack or in another. */
  attribute(object: Named, name: string): string {
    const value = `${addressOf(object)}.${name}`;
    if (this.holds(object)) return reference(value);
    const stack = stackOf(this.estate, object);
    this.imports.set(value, stack);
    // A plan can then be made before the other stack has its part of the same change.
    return reference(`try(${remoteState(stack, this)}.${outputName(value)}, "known once ${stack} is applied")`);
  }

  /** Adds a file, and gives its path for use inside a Terraform string. */
  file(name: string, content: string): string {
    this.files.set(name, content);
    return `\${path.module}/lakeform/${name}`;
  }

  /** Text of several lines is written as a list, so that an edit to one line is a diff of one line. */
  lines(address: string, attribute: string, text: string): string {
    const pieces = text
      .split(/(?<=\n)/)
      .flatMap((line) => (line.length > LONGEST_LINE ? line.split(/(?<=, )/) : [line]));
    if (pieces.length === 1) return this.escape.text(text);
    const name = `${attribute}--${splitAddress(address)[1]}`;
    this.fragment(`local.${name}`, { locals: { [name]: pieces.map((piece) => this.escape.text(piece)) } });
    return reference(`join("", local.${name})`);
  }

  secret(value: Secret | string | undefined): string | undefined {
    if (typeof value !== 'object') return this.escape.text(value);
    const name = value.secret;
    this.fragment(`var.${name}`, { variable: { [name]: { type: 'string', sensitive: true } } });
    return reference(`var.${name}`);
  }
}

/** Gives the expression for another stack's outputs. */
export function remoteState(stack: string, emitter: Emitter): string {
  const address = `data.terraform_remote_state.${stack.replace(/^(?![A-Za-z_])/, '_')}`;
  if (!emitter.fragments.has(address)) {
    const backend = backendOf(emitter.estate, stack);
    emitter.dataSource(address, { backend: backend?.type, config: emitter.escape.deep(backend?.settings) });
  }
  return `${address}.outputs`;
}
