import { addressOf, OUTLET_TASKS, PHASES } from '../../model/addresses';
import { documentText, type Json, objectOf } from '../../model/common/json';
import { compare, sortedBy, unique } from '../../model/common/text';
import type { Estate } from '../../model/estate';
import type { Alert } from '../../model/kinds/alert';
import type { Dashboard } from '../../model/kinds/dashboard';
import type { Share } from '../../model/kinds/sharing';
import { OUTLETS_NOTE } from '../../workspace/runner/outlets';
import { digestOf, keyOf, type WantedOutlet } from '../../workspace/runner/wanted';
import { OUTLETS_FILE } from '../../workspace/runner/wanted-files';
import { shareGrantsAddress } from '../kinds/sharing';
import { permissionsAddress } from '../parts/permissions';
import { runs, whenever } from '../parts/runner-tasks';
import { emitSharedTables } from '../parts/shared-tables';
import type { Emitter } from '../terraform/emitter';
import { hclString, reference } from '../terraform/escape';
import { emitRecord } from './record';
import { emitSettingsTasks } from './settings';

/** The tasks before and after the provider's changes to shares, dashboards and alerts: see `workspace/runner/outlets.ts`. */

type Outlet = Share | Dashboard | Alert;

/** What says, after a resource's address, that it runs with other rights than its reader's. */
const IS_RUNNING = { dashboard: 'embed_credentials == true', alert: 'schedule.pause_status != "PAUSED"' };

const sorted = (names: string[]): string[] => unique(names).sort(compare);
const digest = (value: unknown): string => digestOf([JSON.stringify(value)]);

/** All that decides what an alert sends, and to whom. */
function alertDigest({ sql, when, subject, body, runAs, recipients }: Alert, { destinations }: Estate): string {
  const audience = recipients.map((to) => {
    if ('user' in to) return to.user.id;
    const { id, channel } = destinations.get(to.destination) ?? {};
    return JSON.stringify([to.destination, id, channel]);
  });
  return digest([sql.text.trim(), when, subject, body, runAs?.id, sorted(audience)]);
}

function wantedOf(outlet: Outlet, estate: Estate): WantedOutlet {
  if (outlet.kind === 'share') {
    const names = (items: { name: string }[]): string[] => sorted(items.map(({ name }) => name.toLowerCase()));
    return { readers: names(outlet.recipients), tables: names(outlet.tables) };
  }
  const readers = sorted(outlet.permissions.map(({ principal }) => principal.id));
  if (outlet.kind === 'alert') return { readers, shows: outlet.paused ? undefined : alertDigest(outlet, estate) };
  return { readers, shows: outlet.embedCredentials ? digest(outlet.document) : undefined };
}

function emitReaderTasks(outlets: Outlet[], phases: string[], settings: string[], emitter: Emitter): void {
  const { estate, escape, resources } = emitter;
  const entries = sortedBy(
    outlets.map((outlet) => [keyOf(outlet.kind, outlet.name), outlet] as const),
    ([key]) => key,
  );
  const text = documentText(
    Object.fromEntries(entries.map(([key, one]): [string, Json] => [key, objectOf(wantedOf(one, estate))])),
  );
  emitter.file(OUTLETS_FILE, text);

  const record = emitRecord(emitter);
  const triggers = { specs: digestOf([text]), to_put_right: whenever(record.isUnfinished(OUTLETS_NOTE)) };
  const task = (more = ''): object[] => {
    const first = estate.split ? `first = ${hclString(estate.environment)}, ` : '';
    return runs(
      `{ do = "outlets", ${first}digest = self.triggers_replace.specs, record = ${record.place}${more} }`,
      emitter,
    );
  };
  emitter.data(OUTLET_TASKS.before, { triggers_replace: triggers, provisioner: task() }, { dependsOn: phases });
  const ids = entries.map(([key, outlet]) => [
    escape.key(key),
    reference(`${addressOf(outlet)}.${outlet.kind === 'share' ? 'name' : 'id'}`),
  ]);
  const running = entries.flatMap(([key, outlet]) =>
    outlet.kind === 'share' ? [] : `${hclString(key)} = ${addressOf(outlet)}.${IS_RUNNING[outlet.kind]}`,
  );
  const grants = outlets.map((outlet) =>
    outlet.kind === 'share' ? shareGrantsAddress(outlet) : permissionsAddress(outlet),
  );
  emitter.data(
    OUTLET_TASKS.after,
    {
      triggers_replace: { ...triggers, ids: Object.fromEntries(ids) as object },
      provisioner: task(`, ids = self.triggers_replace.ids, running = { ${running.join(', ')} }`),
    },
    { dependsOn: [...grants, ...settings].filter((address) => resources.has(address)) },
  );
}

/** The tasks around the provider's own changes. Those that write the record wait for each other. */
export function emitOutletTasks(emitter: Emitter): void {
  const { part, resources } = emitter;
  const outlets: Outlet[] = [...part.own.shares.values(), ...part.own.dashboards.values(), ...part.own.alerts.values()];
  emitSharedTables(emitter);
  const phases = resources.has(PHASES.open) ? [PHASES.open] : [];
  const settings = emitSettingsTasks(outlets.length > 0 ? [OUTLET_TASKS.before] : phases, emitter);
  if (outlets.length > 0) emitReaderTasks(outlets, phases, settings, emitter);
}
