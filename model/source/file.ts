export interface Location {
  file: string;
  line: number;
  column: number;
}

export function place({ file, line, column }: Location): string {
  return `${file}:${line}:${column}`;
}

/** The text of one file, and the way from an offset to a line and column. */
export class SourceFile {
  private lineStarts?: number[];

  /**
   * @param name the path as messages show it
   * @param folder where the files that it names are looked up
   * @param fixed the one position of a source that has no text, such as a construct in a program
   */
  constructor(
    readonly name: string,
    readonly text: string,
    readonly folder: string,
    private readonly fixed?: { line: number; column: number },
  ) {}

  locate(offset: number): Location {
    if (this.fixed) return { file: this.name, ...this.fixed };
    const starts = this.starts();
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if ((starts[middle] ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    return { file: this.name, line: low + 1, column: offset - (starts[low] ?? 0) + 1 };
  }

  line(number: number): string {
    const starts = this.starts();
    const start = starts[number - 1];
    return start === undefined ? '' : this.text.slice(start, starts[number]).replace(/\n$/, '');
  }

  private starts(): number[] {
    if (!this.lineStarts) {
      this.lineStarts = [0];
      for (let at = this.text.indexOf('\n'); at >= 0; at = this.text.indexOf('\n', at + 1)) {
        this.lineStarts.push(at + 1);
      }
    }
    return this.lineStarts;
  }
}
