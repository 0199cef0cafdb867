/** The part of the library that is used here. It ships no types. */
declare module 'commonmark' {
  export interface Node {
    type: string;
    literal: string | null;
    destination: string | null;
    level: number;
    listType: 'bullet' | 'ordered';
    listStart: number | null;
    firstChild: Node | null;
    next: Node | null;
  }

  export class Parser {
    parse(text: string): Node;
  }
}
