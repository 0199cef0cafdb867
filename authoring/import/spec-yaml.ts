import { Document, isMap, isScalar, visit } from 'yaml';
import { isRecord } from '../../model/common/text';
import { escapeVariables } from '../../model/source/variables';

/** Writes specs as a person would. */

const WIDTH = 110;

export interface YamlOptions {
  /** A comment for the top of the file. */
  header?: string;
  /** Variables by name. Each value is replaced by `${name}` where it is the first part of a dotted name, or a whole one. */
  catalogVariables?: Record<string, string>;
  /** Variables whose `${name}` in the input is meant as one. Any other `${` is written as a literal. */
  keptVariables?: readonly string[];
}

/** Keys under which a bare word is a catalog's name. */
const NAMES_A_CATALOG = ['scope', 'catalog', 'catalogs'];
const HOLDS_SQL = ['sql', 'on', 'expression', 'where'];

function textWriter({ catalogVariables = {}, keptVariables = [] }: YamlOptions): (text: string, key: string) => string {
  const catalogs = Object.entries(catalogVariables).map(([name, catalog]) => {
    const word = catalog.replace(/[^\p{L}\p{N}_]/gu, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);
    const start = `(?<![\\p{L}\\p{N}_.@/$-]|\\.\`)${word}`;
    const part = '\\.(?:`[^`]+`|[\\p{L}\\p{N}_*?-]+)';
    const patternFor = (parts: number): RegExp => new RegExp(`${start}(?=\`?(?:${part}){${parts - 1}})`, 'giu');
    return { name, catalog, inNames: patternFor(2), inText: patternFor(3) };
  });
  return (text, key) => {
    const escaped = escapeVariables(text).replace(/\$\$\{(\w+)\}/g, (all, name: string) =>
      keptVariables.includes(name) ? all.slice(1) : all,
    );
    // In SQL, two parts are a table and its column, even when the table is called like the catalog.
    const isName = !HOLDS_SQL.includes(key) && !/[\s(]/.test(text);
    return catalogs.reduce(
      (result, { name, catalog, inNames, inText }) =>
        result === catalog && NAMES_A_CATALOG.includes(key)
          ? `\${${name}}`
          : result.replace(isName ? inNames : inText, () => `\${${name}}`),
      escaped,
    );
  };
}

export function specYaml(spec: object, options: YamlOptions = {}): string {
  const write = textWriter(options);
  const prepared = (value: unknown, key: string): unknown => {
    if (typeof value === 'string') return write(value, key);
    if (Array.isArray(value)) return value.map((item) => prepared(item, key));
    const entries =
      value instanceof Map ? ([...value] as [string, unknown][]) : isRecord(value) ? Object.entries(value) : undefined;
    return entries
      ? new Map(
          entries.flatMap(([name, item]) =>
            item === undefined ? [] : [[write(name, key), prepared(item, name)] as const],
          ),
        )
      : value;
  };
  const document = new Document(prepared(spec, ''), { aliasDuplicateObjects: false });
  visit(document, {
    Collection(_key, node, ancestors) {
      const depth = ancestors.length;
      const text = JSON.stringify(node.toJSON());
      // Short things stay on one line, below the level of the named objects.
      if ((depth > 5 || !isMap(node)) && depth > 3 && !text.includes('\\n') && text.length + depth < WIDTH) {
        node.flow = true;
      }
      if (isMap(node) && depth <= 3 && !node.items.every(({ value }) => isScalar(value) && value.value === null)) {
        for (const { key } of node.items.slice(1)) if (isScalar(key)) key.spaceBefore = true;
      }
    },
    Scalar(key, node) {
      // A block that starts with a blank line cannot say how far it is indented.
      const startsBlank = typeof node.value === 'string' && /^[ \t\n]*\n[ \t\n]*$|^\n*[ \t]+\n/.test(node.value);
      if (startsBlank || (key === 'key' && node.value === '<<')) node.type = 'QUOTE_DOUBLE';
      if (typeof node.value === 'string' && node.value !== node.value.normalize('NFC')) {
        node.value = node.value.normalize('NFC');
      }
    },
  });
  if (options.header) document.commentBefore = options.header.replace(/^/gm, ' ');
  return document.toString({
    lineWidth: 0,
    flowCollectionPadding: false,
    blockQuote: 'literal',
    doubleQuotedAsJSON: true,
  });
}
