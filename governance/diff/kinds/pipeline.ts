import { listed } from '../../../model/common/text';
import type { Pipeline } from '../../../model/kinds/pipeline';
import { type Note, pairs } from '../change';
import { all, deletes, each, harmless, type KindMeaning, unjudged } from '../fields';
import { fileMeaning, tablesIn } from '../programs';
import { folder, openFolder, RUN } from './common';

function fileNotes(old: Pipeline['files'], { files, at }: Pipeline): Note[] {
  const [had, has] = [old.map(fileMeaning), files.map(fileMeaning)];
  const defined = files.flatMap(tablesIn);
  return pairs(old, files, ({ name }) => name).flatMap(({ old: was, now: is, either: { name } }): Note[] => {
    if (was?.text === is?.text) return [];
    const notes: Note[] = [];
    if (was && !has.includes(fileMeaning(was))) {
      const tables = tablesIn(was);
      // Python that goes may define tables in ways that cannot be seen.
      const lost =
        tables.length === 0 && !is && !was.name.endsWith('.sql')
          ? ['any table']
          : tables.filter((table) => !defined.includes(table));
      const detail = `its file ${name} no longer defines ${listed(lost)}, which the next update may delete`;
      if (lost.length > 0) notes.push({ change: 'dropped', detail });
    }
    if (is && !had.includes(fileMeaning(is))) {
      notes.push({ change: 'widened', detail: `its file ${name} ${was ? 'changes' : 'is added'}, and may copy more` });
    }
    const detail = `its file ${name} ${was && is ? 'changes only in comments or layout' : 'is renamed'}`;
    if (notes.length === 0) notes.push({ change: 'changed', detail });
    return notes.map((note) => ({ ...note, at: at.get('files') }));
  });
}

export const pipeline: KindMeaning<Pipeline> = {
  fields: {
    ...RUN,
    // It decides what short names read, and where the tables of its files go.
    schema: all<Pipeline, string>(
      unjudged,
      deletes(({ old, was }) => old.files.length > 0 && `the next update may delete what its files made in ${was}`),
    ),
    folder,
    tables: 'derived',
    files: ({ was, now }) => fileNotes(was, now),
    configuration: each('configuration', unjudged),
    continuous: harmless,
  },
  added: (now) => [...fileNotes([], now), ...openFolder(now)],
};
