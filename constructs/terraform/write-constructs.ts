import { type Blocks, type ResourceBlock, splitAddress } from './blocks';
import { type Construct, resourceClass, TerraformElement, TerraformResource } from './cdktf';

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
    private readonly attributes: object,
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

function resourceOf(block: ResourceBlock, scope: Construct): TerraformResource {
  const { address, binding, config, dependsOn, lifecycle } = block;
  const resource = binding
    ? new (resourceClass(binding))(scope, address, config)
    : new TerraformData(scope, address, { ...config, lifecycle });
  resource.overrideLogicalId(splitAddress(address)[1]);
  if (dependsOn.length > 0) resource.dependsOn = dependsOn;
  if (binding) resource.lifecycle = lifecycle;
  for (const [path, value] of Object.entries(block.overrides ?? {})) resource.addOverride(path, value);
  return resource;
}

/** Makes a cdktf construct of each block. Gives the resources, by address. */
export function instantiate(
  { resources, fragments }: Blocks,
  scopeOf: (declarer: string | undefined) => Construct,
): Map<string, TerraformResource> {
  for (const [id, { content, declarer }] of fragments) new Fragment(scopeOf(declarer), id, content);
  return new Map([...resources].map(([address, block]) => [address, resourceOf(block, scopeOf(block.declarer))]));
}
