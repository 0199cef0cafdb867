import { createHash } from 'node:crypto';
import { Pool } from '../access/pool';
import type { Audit, AuditedEnvironment } from './audit';
import { limitsOf } from './audit-limits';
import { sectionsOf, sheetsOf, stampText } from './audit-sections';
import type { Environment, PageData, Section } from './page/data';

/** The bundles of `page/`. */
export interface Assets {
  script: string;
  style: string;
}

function packed(environment: AuditedEnvironment): Environment {
  const { principals, objects, cells, steps, ways, lacks, doubts, crowds } = environment.matrix;
  const texts = new Pool<string>();
  const numbered = <T extends Section<string>>(section: T): Omit<T, 'rows'> & Section<number> => ({
    ...section,
    rows: section.rows.map((row) => row.map((text) => texts.id(text))),
  });
  return {
    name: environment.env,
    principals,
    objects: objects.map(({ name, kind, own, cells: row, doubts: open }, index) => {
      const above = objects[index - 1]?.cells;
      const changes: number[] = [];
      row.forEach((id, place) => id !== (above?.[place] ?? 0) && changes.push(place, id));
      return { name, kind, own, changes, ...(open.length > 0 && { doubts: open }) };
    }),
    cells: cells.map((cell) => {
      const { rows, masked, isFiltered } = limitsOf(cell);
      const [actions, isLimited] = [texts.id(cell.actions.join(' ')), isFiltered || masked !== ''];
      return [actions, cell.via, cell.indirect, cell.lacks, texts.id(rows), texts.id(masked), isLimited ? 1 : 0];
    }),
    steps: steps.map(({ text, file, line }) => [text, file === undefined ? '' : `${file}:${line}`]),
    ways,
    lacks,
    doubts,
    crowds,
    sections: sectionsOf(environment).map(numbered),
    sheets: sheetsOf(environment).map(numbered),
    texts: texts.values,
  };
}

const hash = (text: string): string => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;

/** Users' text is only ever in the JSON, from which the script makes text nodes. */
export function* auditHtml({ project, stamp, environments }: Audit, { script, style }: Assets): Generator<string> {
  const data: PageData = { project, stamp: stampText(stamp), environments: environments.map(packed) };
  yield `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src ${hash(script)}; style-src ${hash(style)}; base-uri 'none'; form-action 'none'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Access audit</title>
<style>${style}</style>
</head>
<body>
<noscript>This page needs JavaScript. Without it, use lakeform audit --format csv or markdown.</noscript>
<script type="application/json" id="data">`;
  yield JSON.stringify(data).replaceAll('<', '\\u003c');
  yield `</script>\n<script>${script}</script>\n</body>\n</html>\n`;
}
