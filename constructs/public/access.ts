import type { z } from 'zod';
import {
  assertions,
  type assertionSchema,
  columnMasks,
  type columnMaskSchema,
  governedTags,
  type governedTagSchema,
  grants,
  type grantSchema,
  groups,
  type groupSchema,
  rowFilters,
  type rowFilterSchema,
  servicePrincipals,
  type servicePrincipalSchema,
  tagPolicies,
  type tagPolicySchema,
} from '../../compiler';
import { Construct } from '../terraform/cdktf';
import { Declared, type Props, Resource } from './base';
import { StackContents } from './stack-contents';

export type GovernedTagProps = Props<typeof governedTagSchema>;

export class GovernedTag extends Resource {
  constructor(scope: Construct, id: string, props: GovernedTagProps = {}) {
    super(scope, id, governedTags, props, 'governed tag');
  }
}

export type TagPolicyProps = Props<typeof tagPolicySchema>;

export class TagPolicy extends Resource {
  constructor(scope: Construct, id: string, props: TagPolicyProps) {
    super(scope, id, tagPolicies, props, 'policy');
  }

  /** The runner makes a policy, and its resource holds the policy's fields as its output. */
  override attribute(name: string): string {
    return super.attribute(name === 'id' ? name : `output.${name}`);
  }
}

export type GroupProps = Props<typeof groupSchema>;

export class Group extends Declared {
  constructor(scope: Construct, id: string, props: GroupProps = {}) {
    super(scope, id, groups, props);
  }
}

export type ServicePrincipalProps = Props<typeof servicePrincipalSchema>;

export class ServicePrincipal extends Declared {
  constructor(scope: Construct, id: string, props: ServicePrincipalProps) {
    super(scope, id, servicePrincipals, props);
  }
}

export type RowFilterProps = Props<typeof rowFilterSchema>;

export class RowFilter extends Resource {
  constructor(scope: Construct, id: string, props: RowFilterProps) {
    super(scope, id, rowFilters, props, 'function');
  }
}

export type ColumnMaskProps = Props<typeof columnMaskSchema>;

export class ColumnMask extends Resource {
  constructor(scope: Construct, id: string, props: ColumnMaskProps) {
    super(scope, id, columnMasks, props, 'function');
  }
}

export type GrantProps = z.input<typeof grantSchema>;

export class Grant extends Construct {
  constructor(scope: Construct, id: string, props: GrantProps) {
    super(scope, id);
    StackContents.of(this).declare(this, { [grants.key]: [props] });
  }
}

export type AssertionProps = z.input<typeof assertionSchema>;

export class Assertion extends Construct {
  constructor(scope: Construct, id: string, props: AssertionProps) {
    super(scope, id);
    StackContents.of(this).declare(this, { [assertions.key]: [props] });
  }
}
