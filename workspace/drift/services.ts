import { compare } from '../../model/common/text';
import type { Content, DataObject, Estate } from '../../model/estate';
import type { ObjectKind } from '../../model/kinds';
import type { Share } from '../../model/kinds/sharing';
import type { TagPolicy } from '../../model/kinds/tag-policy';
import { targetName } from '../../model/names';
import { sameName } from '../client/api';
import { path, UC } from '../client/client';
import { mapLimited } from '../client/limited';
import type { Reader } from '../live/reader';
import { APPLY, type DriftCode, type Finding } from './finding';

/** Drift in shares and in policies by tag, which both decide who sees data. */

interface LivePolicy {
  to_principals?: string[];
  except_principals?: string[];
  column_mask?: { function_name?: string };
  row_filter?: { function_name?: string };
}

function finding(object: Share | TagPolicy, code: DriftCode, message: string, more?: Partial<Finding>): Finding {
  return { code, securable: targetName(object), message, repair: APPLY, at: object.at, ...more };
}

const without = (names: string[], others: string[]): string[] => names.filter((name) => !others.includes(name));

async function shareDrift(share: Share, reader: Reader): Promise<Finding[]> {
  const what = `share ${share.name}`;
  const route = path(`${UC}/shares`, share.name);
  const live = await reader.find<{ objects?: { name: string }[] }>(what, route, { include_shared_data: 'true' });
  if (!live) return live === null ? [finding(share, 'missing', 'this share does not exist')] : [];
  const grants = await reader.list<{ principal?: string }>(
    `the recipients of ${what}`,
    `${route}/permissions`,
    'privilege_assignments',
  );
  const tables = share.tables.map(({ name }) => name);
  const liveTables = (live.objects ?? []).map(({ name }) => name.toLowerCase());
  const recipients = share.recipients.map(({ name }) => name);
  const liveRecipients = grants?.flatMap(({ principal }) => principal ?? []) ?? recipients;
  // With no recipient in the spec there is no resource, so no apply would look.
  const repair = recipients.length > 0 ? APPLY : { edit: 'list the recipient in the spec, or revoke it by hand' };
  return [
    ...without(liveTables, tables).map((name) =>
      finding(share, 'grant-added', `it shares ${name}, which the spec does not`),
    ),
    ...without(tables, liveTables).map((name) => finding(share, 'grant-lost', `it no longer shares ${name}`)),
    ...without(liveRecipients, recipients).map((principal) =>
      finding(share, 'grant-added', `recipient ${principal} reads it, which the spec does not allow`, {
        principal,
        repair,
      }),
    ),
    ...without(recipients, liveRecipients).map((principal) =>
      finding(share, 'grant-lost', `recipient ${principal} cannot read it`, { principal }),
    ),
  ];
}

async function policyDrift(policy: TagPolicy, reader: Reader): Promise<Finding[]> {
  const { name, on, role, use, to, except } = policy;
  const live = await reader.find<LivePolicy>(
    `policy ${name}`,
    path(`${UC}/policies`, on.kind.toUpperCase(), on.name, name),
  );
  if (live === undefined) return [];
  if (live === null) {
    return [finding(policy, role === 'row filter' ? 'filter-removed' : 'mask-removed', 'this policy does not exist')];
  }
  const same = (names: string[] = [], declared: { id: string }[]): boolean =>
    String([...names].sort(compare)) === String(declared.map(({ id }) => id).sort(compare));
  const differences = [
    !sameName((live.column_mask ?? live.row_filter)?.function_name ?? '', use) && 'its function',
    !same(live.to_principals, to) && 'whom it applies to',
    !same(live.except_principals, except) && 'whom it exempts',
  ];
  return differences.flatMap((part) =>
    part ? finding(policy, 'policy-changed', `${part} differs from the spec`) : [],
  );
}

/** The drift of every kind that is neither a securable, content nor a warehouse. */
export async function serviceDrift({ shares, policies }: Estate, reader: Reader): Promise<Finding[]> {
  const byKind: Record<Exclude<ObjectKind, DataObject['kind'] | Content['kind'] | 'warehouse'>, Finding[][]> = {
    share: await mapLimited([...shares.values()], (share) => shareDrift(share, reader)),
    policy: await mapLimited([...policies.values()], (policy) => policyDrift(policy, reader)),
    // `settingsDrift` compares it.
    recipient: [],
    // These are not compared. They are listed so that a new kind does not compile until it has a row.
    destination: [],
    'metastore assignment': [],
    'governed tag': [],
    pipeline: [],
    job: [],
    'anomaly detection': [],
    'quality checks': [],
    'vector endpoint': [],
    provider: [],
  };
  return Object.values(byKind).flat(2);
}
