import type { z } from 'zod';
import { type Kind, namePartsOf } from '../../compiler';
import { addressOf, type Named } from '../../model/addresses';
import type { ObjectKind } from '../../model/kinds';
import { Construct, type ITerraformDependable } from '../terraform/cdktf';
import { reference } from '../terraform/escape';
import { StackContents } from './stack-contents';

/** What the typed constructs share. Their props are the keys of a spec, and they get the same checks. */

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
    this.name = kind.namespace && namePartsOf(kind.namespace) ? name.toLowerCase() : name;
    StackContents.of(this).declare(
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
    placement?: Pick<Named, 'isMetric' | 'flow'>,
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
    StackContents.of(this).override(this.fqn, path, value);
  }
}
