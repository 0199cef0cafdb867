import { type Node, Parser } from 'commonmark';
import { lookup } from '../../model/common/text';
import { plainColor } from './colors';
import { alignmentOf, type Content, markup, Markup, style } from './html';

/** The Markdown of a text widget. Of its HTML only what the dashboard editor writes is kept; the rest shows as text. */

const TAGS: Record<string, string> = {
  paragraph: 'p',
  emph: 'em',
  strong: 'strong',
  block_quote: 'blockquote',
  item: 'li',
};
const DEEPEST = 50;

const image = (text: Content): Markup => markup`<span class="image">image${text && ': '}${text}</span>`;

function span(tag: string): Markup {
  const property = (name: string): string => new RegExp(`["';\\s]${name}:([^;"']*)`, 'i').exec(tag)?.[1]?.trim() ?? '';
  return markup`<span${style({
    color: plainColor(property('color')),
    'background-color': plainColor(property('background-color')),
    'font-size': /^\d{1,2}px$/.exec(property('font-size'))?.[0],
    'text-align': alignmentOf(property('text-align')),
    display: property('display') === 'block' && 'block',
  })}>`;
}

function rawHtml(text: string): Content {
  return text.split(/(<[^<>]*>)/).map((part) => {
    if (/^<(\/span|\/?u|br ?\/?)>$/i.test(part)) return new Markup(part);
    if (/^<span\b.*>$/is.test(part)) return span(part);
    return /^<img\b.*>$/is.test(part) ? image(/\balt="([^"]*)"/.exec(part)?.[1]) : part;
  });
}

function childrenOf(node: Node, depth: number): Content[] {
  const children: Content[] = [];
  for (let child = node.firstChild; child; child = child.next) children.push(rendered(child, depth + 1));
  return children;
}

function rendered(node: Node, depth: number): Content {
  if (depth > DEEPEST) return '…';
  const [inner, literal] = [childrenOf(node, depth), node.literal ?? ''];
  switch (node.type) {
    case 'softbreak':
      return '\n';
    case 'linebreak':
      return markup`<br>`;
    case 'thematic_break':
      return markup`<hr>`;
    case 'heading':
      return markup`<h${node.level}>${inner}</h${node.level}>`;
    case 'code':
      return markup`<code>${literal}</code>`;
    case 'code_block':
      return markup`<pre>${literal}</pre>`;
    case 'html_inline':
    case 'html_block':
      return rawHtml(literal);
    case 'image':
      return image(inner.length > 0 && inner);
    case 'list':
      return node.listType === 'bullet'
        ? markup`<ul>${inner}</ul>`
        : markup`<ol start="${node.listStart ?? 1}">${inner}</ol>`;
    case 'link':
      return /^(https?:\/\/|mailto:)/i.test(node.destination ?? '')
        ? markup`<a href="${node.destination ?? ''}" rel="noreferrer">${inner}</a>`
        : markup`<u>${inner}</u>`;
    default: {
      const tag = lookup(TAGS, node.type);
      return tag ? markup`<${tag}>${inner}</${tag}>` : [literal, inner];
    }
  }
}

export function markdown(text: string): Markup {
  return markup`<div class="markdown">${rendered(new Parser().parse(text), 0)}</div>`;
}
