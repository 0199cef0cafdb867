import { groupBy, listed, plural, unique } from '../../../model/common/text';
import type { Diff, ReportedChange, TouchedStack } from '../../diff';
import { isWeakening, isWidening } from '../../diff/change';
import { leavesNamesOut, linesOf, type Style } from './lines';
import { type Shared, sharing } from './shared';
import { type Statement, statementsOf } from './statements';

/** What the text and the Markdown of a diff both say. */

/** How much a section matters. `full` repeats the lines of other sections that count, with every name. */
export type Part = 'risky' | 'notable' | 'harmless' | 'full';

export interface Section {
  part: Part;
  /** The title without its environments. */
  topic: string;
  title: string;
  lines: string[];
}

interface Topic {
  topic: string;
  part: Part;
  /** No object is ever just counted. */
  namesAll?: true;
}

const DATA_LOST: Topic = { topic: 'Data is lost', part: 'risky', namesAll: true };
const OTHER: Topic = { topic: 'Other changes', part: 'harmless' };

/** In the order of the report. */
const TOPICS: Record<ReportedChange['change'], Topic> = {
  dropped: DATA_LOST,
  replaced: DATA_LOST,
  weakened: { topic: 'Guards are weakened', part: 'risky', namesAll: true },
  widened: { topic: 'May show more', part: 'risky' },
  gained: { topic: 'Access gained', part: 'risky' },
  lost: { topic: 'Access lost', part: 'notable' },
  removed: { topic: 'Removed', part: 'notable', namesAll: true },
  added: OTHER,
  changed: OTHER,
};

function environmentsText({ environments }: Shared, { name, text }: Style): string {
  const worded = environments.map(({ env, catalogs }) => {
    const names = catalogs.map(([own, shown]) => `${name(own)} for ${name(shown)}`);
    return `${text(env)}${names.length > 0 ? ` (with ${listed(names, 'and', Infinity)})` : ''}`;
  });
  return listed(worded, 'and', Infinity);
}

/** An environment that is one stack needs no word on it. */
function stackSections(stacks: readonly TouchedStack[], { name, text }: Style): Section[] {
  return [...groupBy(stacks, ({ env }) => env)]
    .filter(([env, same]) => same.some((stack) => stack.name !== env))
    .map(([env, same]) => ({
      part: 'notable',
      topic: 'Stacks to plan',
      title: `Stacks to plan in ${text(env)}`,
      lines: same.map((stack) =>
        stack.gone ? `${name(stack.name)} is gone: list what it held under drop, or run restack` : name(stack.name),
      ),
    }));
}

export function sectionsOf({ changes, stacks = [] }: Diff, style: Style): Section[] {
  const parted = sharing(changes);
  const byTopic = groupBy(changes, ({ change }) => TOPICS[change]);
  const isSensitive = ({ objects }: Statement): number => Number(objects.some(({ sensitive }) => sensitive));
  const sections = unique(Object.values(TOPICS)).flatMap((entry) =>
    parted(byTopic.get(entry) ?? []).flatMap((shared): Section[] => {
      const { topic, part, namesAll } = entry;
      const title = `${topic} in ${environmentsText(shared, style)}`;
      const statements = statementsOf(shared.changes).sort((a, b) => isSensitive(b) - isSensitive(a));
      const counted = { objects: !namesAll, members: true };
      const full = statements
        .filter((statement) => leavesNamesOut(statement, counted))
        .flatMap((statement) => linesOf(statement, style, { objects: false, members: false }));
      return [
        { part, topic, title, lines: statements.flatMap((statement) => linesOf(statement, style, counted)) },
        { part: 'full', topic: 'Full list', title, lines: full },
      ];
    }),
  );
  return [...sections.filter(({ lines }) => lines.length > 0), ...stackSections(stacks, style)];
}

export function verdict({ changes, widened, destructive, weakened }: Diff): string {
  const gainers = new Set<string>();
  for (const change of changes) if (change.principal !== undefined && isWidening(change)) gainers.add(change.principal);
  const guards = unique(changes.filter(isWeakening).map(({ securable, detail }) => `${securable} ${detail}`));
  const effects = [
    destructive && 'deletes data',
    widened && `widens access${gainers.size > 0 ? ` for ${plural(gainers.size, 'principal')}` : ''}`,
    weakened && `weakens ${guards.length > 1 ? 'guards' : 'a guard'}`,
  ].filter((effect) => typeof effect === 'string');
  if (effects.length > 0) return `This change ${listed(effects)}`;
  return changes.length === 0
    ? 'No change to access or data'
    : 'This change widens no access, deletes no data and weakens no guard';
}
