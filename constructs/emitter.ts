import type { Estate } from '../compiler/estate';
import type { Secret } from '../compiler/kinds/destination';
import { compare, unique } from '../compiler/text';
import { addressOf, type Named } from '../formats/address';
import type { Connection } from '../workspace/config';
import { type Construct, TerraformElement, TerraformResource, TerraformVariable } from './cdktf';
import { type Escaper, reference } from './text';

/** Part of `cdk.tf.json` that no binding writes, such as a `moved` or `check` block. */
class Fragment extends TerraformElement {
  constructor(
    scope: Construct,
    id: string,
    private readonly content: object,
  ) {
    super(scope, id);
  }

  override toTerraform(): object {
    return this.content;
  }
}

/** Terraform's built-in resource, with its arguments as they are written. */
class TerraformData extends TerraformResource {
  constructor(
    scope: Construct,
    id: string,
    private readonly attributes: Record<string, unknown>,
  ) {
    super(scope, id, { terraformResourceType: 'terraform_data' });
  }

  /** Not `synthesizeAttributes`, from which cdktf takes `for_each`, `lifecycle` and `provisioner` out. */
  override toTerraform(): object {
    const fragment = super.toTerraform() as { resource: { terraform_data: Record<string, object> } };
    const resources = fragment.resource.terraform_data;
    resources[this.friendlyUniqueId] = { ...this.attributes, ...resources[this.friendlyUniqueId] };
    return fragment;
  }
}

export interface Meta {
  dependsOn?: (string | undefined)[];
  /** As Terraform spells it. */
  lifecycle?: Record<string, unknown>;
  /** Of the existing object that it takes over. */
  importId?: string;
}

const LONGEST_LINE = 160;

/** Adds the Terraform of one estate to a stack. Resources refer to each other by address, which comes from names alone. */
export class Emitter {
  /** Written beside `cdk.tf.json`, by path. */
  readonly files = new Map<string, string>();
  /** Where the next resources go: the construct that declared their object, or the stack's own. */
  scope: Construct;
  readonly resources = new Map<string, TerraformResource>();
  private readonly secrets = new Set<string>();

  constructor(
    readonly estate: Estate,
    readonly escape: Escaper,
    /** Already escaped. */
    readonly connection: Connection,
    private readonly root: Construct,
    private readonly declarers: ReadonlyMap<string, Construct>,
  ) {
    this.scope = root;
  }

  each<T extends Named>(objects: Iterable<T>, emit: (object: T, emitter: Emitter) => void): void {
    for (const object of objects) {
      this.scope =
        this.declarers.get(addressOf({ kind: object.kind, name: object.name })) ??
        this.declarers.get(addressOf(object)) ??
        this.root;
      emit(object, this);
    }
    this.scope = this.root;
  }

  resource<Config>(
    Resource: new (scope: Construct, id: string, config: Config) => TerraformResource,
    address: string,
    config: Config,
    meta: Meta = {},
  ): TerraformResource {
    const resource = new Resource(this.scope, address, config);
    resource.overrideLogicalId(address.slice(address.indexOf('.') + 1));
    const dependsOn = unique(meta.dependsOn ?? []).filter((other) => other !== undefined);
    if (dependsOn.length > 0) resource.dependsOn = dependsOn.sort(compare);
    if (Object.values(meta.lifecycle ?? {}).some((value) => value !== undefined)) resource.lifecycle = meta.lifecycle;
    if (meta.importId !== undefined) resource.importFrom(this.escape.text(meta.importId));
    this.resources.set(address, resource);
    return resource;
  }

  data(address: string, attributes: Record<string, unknown>, meta: Meta = {}): void {
    this.resource(
      TerraformData,
      address,
      { ...attributes, lifecycle: meta.lifecycle },
      { ...meta, lifecycle: undefined },
    );
  }

  fragment(id: string, content: object): void {
    new Fragment(this.scope, id, content);
  }

  dataSource(address: string, attributes: object): void {
    const [, type = '', name = ''] = address.split('.');
    if (!this.scope.node.tryFindChild(address)) this.fragment(address, { data: { [type]: { [name]: attributes } } });
  }

  /** An object that was ours and is now unmanaged leaves the state, and stays in the workspace. */
  forget(object: Named): void {
    const from = addressOf(object);
    this.fragment(`removed ${from}`, { removed: [{ from, lifecycle: { destroy: false } }] });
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
    const name = `${attribute}--${address.slice(address.indexOf('.') + 1)}`;
    this.fragment(`local.${name}`, { locals: { [name]: pieces.map((piece) => this.escape.text(piece)) } });
    return reference(`join("", local.${name})`);
  }

  secret(value: Secret | string | undefined): string | undefined {
    if (typeof value !== 'object') return this.escape.text(value);
    const name = value.secret;
    if (!this.secrets.has(name)) {
      new TerraformVariable(this.root, `var.${name}`, { type: 'string', sensitive: true }).overrideLogicalId(name);
    }
    this.secrets.add(name);
    return reference(`var.${name}`);
  }
}
