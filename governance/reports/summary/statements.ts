import { groupBy } from '../../../model/common/text';
import { remembered } from '../../access/pool';
import type { ReportedChange } from '../../diff';

/** Joins the changes of one environment into few statements. */

export interface Member {
  name: string;
  /** They had, or keep, some of it in another way. */
  inPart: boolean;
}

/** The same thing happens to each of these principals on each of these objects. */
export interface Statement {
  /** One change for each object. They are alike in all else. */
  objects: ReportedChange[];
  grantees: string[];
  /** Those to whom it happens only because they are in one of the grantees. */
  members: Member[];
}

const MOST_GRANTEES = 50;

export function chunks<T>(items: readonly T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, n) => items.slice(n * size, (n + 1) * size));
}

function includes(group: ReportedChange, member: ReportedChange): boolean {
  const within = (key: 'actions' | 'privileges'): boolean =>
    member[key]?.every((word) => group[key]?.some((other) => other === word)) ?? false;
  return (
    group.change === member.change &&
    group.kind === member.kind &&
    (member.terms === undefined || member.terms === group.terms) &&
    (group.detail === member.detail || within('actions') || within('privileges'))
  );
}

/** Gives a function from a member's change to that of the grantee, through any groups between them. */
function sourceFinder(changes: readonly ReportedChange[]): (change: ReportedChange) => ReportedChange {
  const groups = new Set(changes.map(({ memberOf }) => memberOf));
  const ofGroups = changes.filter(({ principal }) => principal !== undefined && groups.has(principal));
  const index = new Map(
    [...groupBy(ofGroups, ({ principal }) => principal)].map(([group, own]) => [
      group,
      groupBy(own, ({ securable }) => securable),
    ]),
  );
  return (change) => {
    let source = change;
    for (let depth = 0; depth <= index.size; depth++) {
      const member = source;
      const above = index.get(member.memberOf)?.get(member.securable);
      const next = above?.find((group) => includes(group, member));
      if (!next) return source;
      source = next;
    }
    // Groups that hold each other have no first.
    return change;
  };
}

export function statementsOf(changes: readonly ReportedChange[]): Statement[] {
  const sourceOf = sourceFinder(changes);
  const followers = new Map<ReportedChange, ReportedChange[]>();
  const sources = changes.filter((change) => {
    const source = change.memberOf === undefined ? change : sourceOf(change);
    if (source !== change) remembered(followers, source, () => []).push(change);
    return source === change;
  });

  const statement = (ofGrantees: ReportedChange[][]): Statement => {
    const objects = ofGrantees[0] ?? [];
    const whole = new Map<string, number>();
    for (const source of followers.size > 0 ? ofGrantees.flat() : []) {
      for (const { principal = '', detail } of followers.get(source) ?? []) {
        whole.set(principal, (whole.get(principal) ?? 0) + (detail === source.detail ? 1 : 0));
      }
    }
    return {
      objects,
      grantees: ofGrantees.flatMap(([first]) => first?.principal ?? []),
      members: [...whole].map(([name, count]) => ({ name, inPart: count < objects.length })),
    };
  };
  const alikes = groupBy(sources, ({ change, detail, terms }) => `${change} ${detail}\0${terms}`);
  return [...alikes.values()].flatMap((alike) => {
    const byPrincipal = groupBy(alike, ({ principal }) => principal).values();
    const byObjects = groupBy(
      byPrincipal,
      (own) => `${own[0]?.principal === undefined} ${own.map(({ securable }) => securable).join(' ')}`,
    );
    return [...byObjects.values()].flatMap((same) => chunks(same, MOST_GRANTEES).map(statement));
  });
}
