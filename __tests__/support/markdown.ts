import * as fs from 'node:fs';
import { join } from 'node:path';
import { Parser } from 'commonmark';
import { ROOT } from './project';

function descendants(node) {
  const found = [];
  for (let child = node.firstChild; child; child = child.next) found.push(child, ...descendants(child));
  return found;
}

/** The nodes of a Markdown file of this repository that have one of these types, in reading order. */
export function nodesOf(page: string, ...types: string[]) {
  const document = new Parser().parse(fs.readFileSync(join(ROOT, page), 'utf8'));
  return descendants(document).filter(({ type }) => types.includes(type));
}

/** A node's words, without markup. */
export const textOf = (node): string =>
  descendants(node)
    .map(({ literal }) => literal ?? '')
    .join('');
