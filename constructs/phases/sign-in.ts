import { lacking, OWN_METHODS } from '../../workspace/client/sign-in/names';
import type { Emitter } from '../terraform/emitter';
import { hclString, reference } from '../terraform/escape';

/**
 * Stops a plan when the provider has signed in by a method that the runner lacks. No task could do that in time, since
 * Terraform deletes what has left the specs before any task runs.
 */

/** The provider signs in at its first call, and knows its method only then. */
const CALLER = 'data.databricks_current_user.lakeform';
const CONFIG = 'data.databricks_current_config.lakeform';

/**
 * The hosts that serve one workspace. On a host that serves a whole account the provider gives its method only for an
 * argument that its older versions refuse, and nothing but the name tells the two apart.
 */
const OWN_HOST = String.raw`\.(cloud|gcp)\.databricks\.(com|us)$|//adb-|//[0-9.:]+$`;

const OWN = JSON.stringify(OWN_METHODS);
/** In a destroy a failed postcondition only warns. The search then fails too, and that stops it. */
const METHOD = `join("", [for method in ${CONFIG}[*].auth_type : method if index(${OWN}, method) >= 0])`;

/** Gives the provider's method in the plan, which is empty where the plan cannot tell. */
export function plannedMethod(emitter: Emitter): string | undefined {
  // A host that a program takes from another resource may not exist before the apply.
  if (emitter.connection.host?.includes('${')) return undefined;
  if (!emitter.fragments.has(CONFIG)) {
    const postcondition = {
      condition: reference(`contains(${OWN}, self.auth_type)`),
      error_message: lacking(reference('self.auth_type')),
    };
    emitter.dataSource(CALLER, {});
    emitter.dataSource(CONFIG, {
      count: reference(`can(regex(${hclString(OWN_HOST)}, ${CALLER}.workspace_url)) ? 1 : 0`),
      lifecycle: { postcondition: [postcondition] },
    });
    emitter.fragment('local.auth_type', { locals: { planned_auth_type: reference(METHOD) } });
  }
  return reference('local.planned_auth_type');
}
