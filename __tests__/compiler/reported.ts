import { type Files, problemsOf } from '../support/project';

/** Each problem as `line code: message`, with `?` after the code of a warning. */
export function reported(spec: string, more?: Files) {
  return problemsOf(spec, more).map(
    ({ line, code, severity, message }) => `${line} ${code}${severity === 'error' ? '' : '?'}: ${message}`,
  );
}

/** A row is a spec and the one problem that it must give, or a spec alone, which must give none. */
export function cases(rows: [spec: string, problem?: string][], around = (spec: string) => spec, more?: Files) {
  const named = rows.map(([spec, problem]) => [problem ?? `passes ${spec.replace(/\s+/g, ' ')}`, spec, problem]);
  test.each(named)('%s', (_, spec, problem) => {
    expect(reported(around(spec), more)).toEqual(problem ? [problem] : []);
  });
}
