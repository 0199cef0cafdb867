/** The Terraform of one stack, as plain data. `write-constructs.ts` and `write-json.ts` write it alike. */

export interface ResourceBlock {
  address: string;
  /** The class of its binding, whose spelling `config` has. A `terraform_data` has none, and Terraform's spelling. */
  binding?: string;
  config: object;
  /** Arguments that the binding lacks or cannot carry. */
  overrides?: Record<string, unknown>;
  dependsOn: string[];
  lifecycle?: Record<string, unknown>;
  /** The address by which a construct declared its object. */
  declarer?: string;
}

/** Part of `cdk.tf.json` that no binding writes, such as a `moved` or `check` block. */
export interface Fragment {
  content: object;
  declarer?: string;
}

export interface Blocks {
  /** By address. */
  resources: Map<string, ResourceBlock>;
  fragments: Map<string, Fragment>;
  /** Written beside `cdk.tf.json`, by path. */
  files: Map<string, string>;
}

export function splitAddress(address: string): [type: string, name: string] {
  const dot = address.indexOf('.');
  return [address.slice(0, dot), address.slice(dot + 1)];
}
