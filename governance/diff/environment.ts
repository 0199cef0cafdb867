import { canonical } from '../../model/common/json';
import { listed, plural } from '../../model/common/text';
import type { Definitions, Estate } from '../../model/estate';
import { isPattern } from '../../model/names';
import { type Settings, stateOf } from '../../model/settings';
import { isSensitive, SENSITIVE_TAGS } from '../access/sensitive';
import type { Change, Note, Pair, Sides } from './change';
import { drops } from './drops';
import { fieldNotes, harmless, type Meaning, type Meanings, seenAs, weakens } from './fields';
import { assertions, ruleNotes, waivers } from './guards';
import { folder } from './kinds/common';
import { editText } from './values';

/** Which environments are compared, and what a change to the settings of one means. */

/** The settings of Terraform's backends that say where a state is, as against how to get at it. */
const PLACES = [
  'address',
  'bucket',
  'conn_str',
  'container_name',
  'hostname',
  'key',
  'namespace',
  'organization',
  'path',
  'prefix',
  'schema_name',
  'secret_suffix',
  'storage_account_name',
  'workspaces',
];

/** Undefined when the place is given only to `terraform init`. */
function placeOf(estate: Estate): string | undefined {
  const { type, settings } = stateOf(estate);
  const place = PLACES.map((key) => settings[key] ?? null);
  return place.some((value) => value !== null) ? JSON.stringify([type, canonical(place)]) : undefined;
}

/** An apply starts from the state, so each environment is compared with the one that had its state, whatever its name. */
export function pairedEnvironments(before: readonly Estate[], after: readonly Estate[]): Pair<Estate>[] {
  const paired = after.map((now) => {
    const namesake = before.find(({ environment }) => environment === now.environment);
    const holder = [...(namesake ? [namesake] : []), ...before].find(
      (old) => placeOf(now) && placeOf(old) === placeOf(now),
    );
    // A backend that is completed at `init` may be given the same state under a new name.
    const isGone = ({ environment }: Estate): boolean => !now.allEnvironments?.includes(environment);
    const forerunner = before.find((old) => !placeOf(old) && !placeOf(now) && isGone(old));
    return { old: holder ?? namesake ?? forerunner, now, either: now };
  });
  const goesOn = (old: Estate): boolean =>
    paired.some(
      ({ old: other, now }) => other === old || (now.allEnvironments ?? [now.environment]).includes(old.environment),
    );
  return [...paired, ...before.filter((old) => !goesOn(old)).map((old) => ({ old, either: old }))];
}

const redirects = (effect: string): Meaning<Estate, unknown> => weakens((edit) => `${editText(edit)}, so ${effect}`);

const hostOf = (host?: string): string | undefined => host?.toLowerCase().replace(/^https:\/\/|\/(?=\?|$)/g, '');

const ENVIRONMENT: Meanings<Settings & Definitions, Estate> = {
  at: 'derived',
  project: (edit) => redirects('what earlier applies made may not be found')({ ...edit, key: "the project's name" }),
  environment: ({ was, sides: { after } }) => [
    after.estate.allEnvironments?.includes(was)
      ? { change: 'weakened', detail: `it now uses the state that ${was} had` }
      : { change: 'changed', detail: `it takes the place of ${was}, whose state it may have` },
  ],
  allEnvironments: 'derived',
  host: (edit) =>
    (hostOf(edit.was) === hostOf(edit.is) ? harmless : redirects('it may be applied to another workspace'))(edit),
  profile: redirects('it may be applied to another workspace, or as someone else'),
  // Its settings may hold credentials, so they are not shown.
  backend: weakens(() => 'backend is edited, so an apply may start from another state'),
  protect: weakens(({ is }) => !is && 'protect is turned off, so data is deleted without an entry under drop'),
  split: harmless,
  providerVersion: harmless,
  warehouse: harmless,
  // The runner's record lies there.
  folder,
  // `ruleNotes` reads their settings.
  configuredRules: 'by effect',
  sensitiveTags: seenAs(
    (patterns) => (patterns ?? SENSITIVE_TAGS).map((pattern) => pattern.toLowerCase()).sort(),
    weakens(({ was, is }) => {
      const lost = was.filter((pattern) => {
        const [key = '', value = 'yes'] = pattern.split('=');
        // A key alone marks every value but those that deny it.
        return !is.includes(pattern) && !(is.includes(key) && !isPattern(value) && isSensitive({ key, value }, [key]));
      });
      return lost.length > 0 && `sensitive_tags no longer has ${listed(lost)}`;
    }),
  ),
  groups: 'by effect',
  // These show in the objects that use them.
  servicePrincipals: 'derived',
  roles: 'derived',
  routes: 'derived',
  layers: 'derived',
  assertions,
  waivers,
  drops,
};

/** What an unsound base leaves out may be changed or deleted without a sign of it. */
function unsoundBase({ protect, drops: entries }: Estate, errors: number): Note[] {
  const cause = `the base has ${plural(errors, 'error')}, so`;
  return [
    { change: 'widened', detail: `${cause} a filter, mask or policy that it had may be gone` },
    { change: 'weakened', detail: `${cause} an assertion or rule that it had may be gone` },
    ...(protect && entries.size === 0
      ? []
      : [{ change: 'dropped' as const, detail: `${cause} something that it had may be deleted` }]),
  ];
}

/** @param baseErrors how many errors the earlier side has */
export function environmentChanges(sides: Sides, baseErrors: number): Change[] {
  const [old, now] = [sides.before.estate, sides.after.estate];
  const own = now.at.get('environments', now.environment);
  const notes = [
    ...(baseErrors > 0 ? unsoundBase(now, baseErrors) : []),
    ...fieldNotes(ENVIRONMENT, { sides, old, now, was: old, is: now, key: '', at: own }),
    ...ruleNotes(sides),
  ];
  return notes.map((note) => ({ kind: 'environment', securable: now.environment, ...note }));
}
