import type { z } from 'zod';
import { type Kind, NAME_PARTS } from '../compiler/kind';
import { addressOf, type Named, type ObjectKind } from '../formats/address';
import { Construct, type ITerraformDependable } from './cdktf';
import { Registry } from './registry';
import { reference } from './text';

export type Props<Spec extends z.ZodType> = z.input<Spec> & {
  /** Its name: in full for a Unity Catalog object. Default: the construct's id. */
  name?: string;
};

export abstract class Declared extends Construct {
  /** The name that other constructs' props refer to it by. */
  readonly name: string;

  protected constructor(
    scope: Construct,
    id: string,
    kind: Kind,
    { name = id, ...spec }: { name?: string },
    objectKind?: ObjectKind,
  ) {
    super(scope, id);
    this.name = kind.namespace && NAME_PARTS[kind.namespace] ? name.toLowerCase() : name;
    Registry.of(this).declare(
      this,
      { [kind.key]: { [name]: spec } },
      objectKind && addressOf({ kind: objectKind, name: this.name }),
    );
  }
}

/** An object that has a Terraform resource, unless it is `managed: false`. */
export abstract class Resource extends Declared implements ITerraformDependable {
  /** The resource's address, which makes the construct fit `dependsOn`. */
  readonly fqn: string;

  protected constructor(
    scope: Construct,
    id: string,
    kind: Kind,
    props: { name?: string },
    objectKind: ObjectKind,
    placement?: Pick<Named, 'isMetric' | 'flow' | 'on'>,
  ) {
    super(scope, id, kind, props, objectKind);
    this.fqn = addressOf({ kind: objectKind, name: this.name, ...placement });
  }

  /** A reference to an attribute of the resource, for use in plain resources of the same stack. */
  attribute(name: string): string {
    return reference(`${this.fqn}.${name}`);
  }

  /** Sets an argument of the resource that the props have no key for. */
  addOverride(path: string, value: unknown): void {
    Registry.of(this).override(this.fqn, path, value);
  }
}
