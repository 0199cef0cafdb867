import type { ObjectKind } from '../../model/kinds';
import { EVERYONE } from '../../model/kinds/principal';
import type { Edit } from './change';

/** Which edits let more people at data, other than by a grant, in words. */

/** @param item what follows the first word of the key, such as the principal in `except finance` */
type Widening = (edit: Edit, item: string) => string | false | undefined;

const runAs: Widening = ({ is }) => `it now runs as ${is?.value ?? 'whoever applies'}, who may read more`;
const reach: Widening = ({ key }) => `its ${key} changes, so it may hide less`;
const readOnly: Widening = ({ was }) => was?.value === 'true' && 'it is no longer read-only';
const workspaces: Widening = ({ old, was, is }, id) => {
  if (!id) return !is && 'it is opened to every workspace of the metastore';
  // Binding what was open to all takes access away.
  if (!was) return 'bindings' in old && old.bindings && `workspace ${id} is bound to it`;
  return is?.value === 'read_write' && `workspace ${id} can now write to it`;
};

/** By kind, and by the first word of the key. Every kind has a row, so that a new one cannot be overlooked. */
const WIDENINGS: Record<ObjectKind, Partial<Record<string, Widening>>> = {
  catalog: { workspaces },
  'storage credential': { workspaces, read_only: readOnly },
  'external location': { workspaces, read_only: readOnly, url: ({ is }) => `its grants now reach ${is?.value}` },
  pipeline: { run_as: runAs, files: ({ is }, name) => is && `its file ${name} changes, and may copy more` },
  job: { run_as: runAs },
  policy: {
    except: ({ is }, name) => is && `${name} is now exempt from it`,
    to: ({ now, is }, name) =>
      !is && now.kind === 'policy' && !now.to.some(({ id }) => id === EVERYONE.id) && `it no longer applies to ${name}`,
    ...{ on: reach, when: reach, columns: reach, mask: reach, row_filter: reach },
  },
  share: {
    tables: ({ was, is }, name) =>
      is && (was ? `what it shares of ${name} changes (${is.value}), and may be more` : `it now shares ${name}`),
    recipients: ({ is }, name) => is && `it is now given to recipient ${name}`,
  },
  recipient: {
    sharing_id: () => 'its shares go to someone else',
    allowed_ips: ({ was, is }) => {
      if (!was) return false;
      const earlier = was.value.split(', ');
      const isWider = !is || is.value.split(', ').some((range) => !earlier.includes(range));
      return isWider && `its token now works from ${is?.value ?? 'any address'}`;
    },
  },
  // `mayExpose` in `objects.ts` judges the edits of these.
  table: {},
  view: {},
  function: {},
  alert: {},
  dashboard: {},
  destination: {},
  // No edit of these counts as a widening.
  schema: {},
  volume: {},
  model: {},
  index: {},
  'Genie space': {},
  warehouse: {},
  'metastore assignment': {},
  'governed tag': {},
  'anomaly detection': {},
  'quality checks': {},
  'vector endpoint': {},
  provider: {},
};

export function widening(edit: Edit): string | undefined {
  const [word = '', ...item] = edit.key.split(' ');
  return WIDENINGS[edit.now.kind][word]?.(edit, item.join(' ')) || undefined;
}
