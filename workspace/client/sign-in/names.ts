/** The provider's ways to sign in that the runner has too, by their `auth_type`. */
export const OWN_METHODS = [
  'pat',
  'oauth-m2m',
  'databricks-cli',
  'github-oidc',
  'azure-devops-oidc',
  'env-oidc',
  'file-oidc',
  'github-oidc-azure',
  'azure-client-secret',
  'azure-cli',
] as const;

export function lacking(method: string): string {
  return `Lakeform cannot sign in by ${method}. Set DATABRICKS_AUTH_TYPE to one of ${OWN_METHODS.join(', ')}, and give its credentials: see docs/guides/signing-in.md.`;
}
