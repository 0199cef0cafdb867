import type { Volume } from '../../../model/kinds/namespace';
import { isWithin } from '../../../model/kinds/storage';
import type { Table } from '../../../model/kinds/table';
import { isGrantable } from '../../../model/privileges';
import { covers } from '../../access/access';
import type { Note, Sides } from '../change';
import { all, type Meaning, widens } from '../fields';
import { dropNote, remade } from '../loss';
import { editText } from '../values';

/** Tables and volumes with a `location`. Deleting one deletes no file, and leaves its files to the location's grants. */

type Stored = Table | Volume;

const CLAIMS = ['READ_FILES', 'WRITE_FILES', 'CREATE_EXTERNAL_TABLE', 'CREATE_EXTERNAL_VOLUME'];

function freedFiles({ location = '' }: Stored, { after: { estate } }: Sides): Note[] {
  return [...estate.externalLocations.values()]
    .filter(({ url }) => isWithin(location, url))
    .filter(
      ({ kind, managed, grants }) =>
        !managed ||
        grants.some(
          ({ privilege }) => !isGrantable(privilege, { kind }) || CLAIMS.some((claim) => covers(privilege, claim)),
        ),
    )
    .map(({ name }) => ({
      change: 'widened',
      detail: `the grants on external location ${name} then reach its files in ${location}`,
    }));
}

export function removedExternal(old: Stored, sides: Sides): Note[] | undefined {
  if (!old.managed || old.location === undefined) return undefined;
  const detail = `it is deleted, and its files stay in ${old.location}${dropNote(sides.after.estate, old)}`;
  return [{ change: 'removed', detail }, ...freedFiles(old, sides)];
}

/** A setting that decides how its files are read, and that the provider changes by making the object again. */
export const remadeUnlessExternal: Meaning<Stored, unknown> = (edit) => {
  if (edit.old.location === undefined) return remade(edit);
  return [{ change: 'widened', detail: `${editText(edit)}, so it may show other data from its files` }];
};

const otherFiles = widens<Stored, string | undefined>(({ is }) => is && `its readers now get the files in ${is}`);

export const location: Meaning<Stored, string | undefined> = (edit) => {
  const { old, was, is, sides } = edit;
  if (was === undefined) return all(remade, otherFiles)(edit);
  const emptied: Note = { change: 'changed', detail: `it is made again, empty, and its files stay in ${was}` };
  return [...(is === undefined ? [emptied] : otherFiles(edit)), ...freedFiles(old, sides)];
};
