import { place } from '../../model/source/file';
import type { Explanation } from '../objects/explain';
import { printable } from './problems';

function section(title: string, lines: string[]): string[] {
  return lines.length === 0 ? [] : ['', title, ...lines.map((line) => `  ${line}`)];
}

export function explanationText({ env, kind, name, at, values, lineage, reads, readBy }: Explanation): string {
  const valueLines = values.flatMap(({ key, value, from, layer, variables }) => {
    const origin = [
      `${from === 'default' ? from : place(from)}${layer ? ` of layer ${layer}` : ''}`,
      ...variables.map((variable) => `\${${variable.name}} from ${place(variable.from)}`),
    ].join('; ');
    return value.includes('\n')
      ? [`${key}:  [${origin}]`, ...value.split('\n').map((line) => `    ${line}`)]
      : [`${key}: ${value}  [${origin}]`];
  });
  const lineageLines = lineage.map(
    ({ column, sources, unknown }) =>
      `${column} <- ${[...sources, ...(unknown ? ['unknown'] : [])].join(', ') || 'no column'}`,
  );
  const readLines = [
    ...reads.tables.map((table) => `table ${table}`),
    ...reads.functions.map((called) => `function ${called}`),
    ...reads.columns.map((column) => `column ${column}`),
    ...(reads.unknown ? ['and possibly more: some of its SQL cannot be seen into'] : []),
  ];
  const readerLines = readBy.map(
    (reader) =>
      `${reader.kind} ${reader.name}${reader.certain ? '' : ', possibly'}: ${reader.parts.join(', ')}${reader.through ? `, through ${reader.through}` : ''}  [${place(reader.at)}]`,
  );
  const lines = [
    `${kind} ${name} in ${env}  [${place(at)}]`,
    ...section('Values', valueLines),
    ...section('Lineage', lineageLines),
    ...section('Reads', readLines),
    ...section('Read by', readerLines.length > 0 ? readerLines : ['nothing in the specs']),
  ];
  return `${lines.map(printable).join('\n')}\n`;
}
