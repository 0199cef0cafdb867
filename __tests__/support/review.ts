import { compile, loadSources } from '../../compiler';
import { diffEstates } from '../../governance/diff';
import { diffText } from '../../governance/reports/diff';
import { brief, project } from './project';

export const PROJECT = 'version: 1\nname: test\nwarehouse: wh\nfolder: /Platform/test\nenvironments: {prod: {}}\n';

/** Reviews a pull request. Its files write each edit in place, as «before→after». */
export function reviewOf(spec: string, more: Record<string, string> = {}) {
  const [before, after] = ['$1', '$2'].map((side) => {
    const pick = (text: string) => text.replace(/«([^→]*)→([^»]*)»/g, side);
    const files = Object.entries({ 'lakeform.yaml': PROJECT, ...more }).map(([name, text]) => [name, pick(text)]);
    const { estates, problems } = compile(loadSources(project(pick(spec), Object.fromEntries(files)), ''), {
      asOf: '2026-01-15',
    });
    return { estates, errors: problems.filter(({ severity }) => severity === 'error') };
  });
  expect(after.errors.map(brief)).toEqual([]);
  const diff = diffEstates(before.estates, after.estates, before.errors);
  const verdict = ['widened', 'destructive', 'weakened'].filter((gate) => diff[gate]).join(' ') || 'harmless';
  return { ...diff, verdict, text: diffText(diff), baseErrors: before.errors.map(brief) };
}

/** Each case has its verdict, its spec, words that the summary must have, and any other files. */
export function reviews(cases: Record<string, [string, string, string, Record<string, string>?]>) {
  test.each(Object.entries(cases))('%s', (_, [verdict, spec, words, more]) => {
    const review = reviewOf(spec, more);
    expect(review.baseErrors).toEqual([]);
    expect(review.text).toContain(words);
    expect(review.verdict).toBe(verdict);
  });
}
