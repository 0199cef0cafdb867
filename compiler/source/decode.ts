export interface Decoded {
  text: string;
  /** Set when the bytes are in no encoding that marks itself. */
  fault?: { offset: number; message: string };
}

function encodingOf(bytes: Uint8Array): 'utf-8' | 'utf-16le' | 'utf-16be' | 'utf-32' {
  const [a, b, c, d] = bytes;
  if ((a === 0 && b === 0) || (b !== undefined && c === 0 && d === 0)) return 'utf-32';
  if ((a === 0xff && b === 0xfe) || (a && b === 0)) return 'utf-16le';
  if ((a === 0xfe && b === 0xff) || (a === 0 && b)) return 'utf-16be';
  return 'utf-8';
}

/** One text for every way of saving it: no byte-order mark, LF line ends, composed accents. */
export function decode(bytes: Uint8Array): Decoded {
  const encoding = encodingOf(bytes);
  if (encoding === 'utf-32') return { text: '', fault: { offset: 0, message: 'this file is UTF-32, or not text' } };
  const clean = (text: string): string =>
    text
      .replace(/^\uFEFF/, '')
      .replace(/\r\n?/g, '\n')
      .normalize('NFC');
  try {
    return { text: clean(new TextDecoder(encoding, { fatal: true }).decode(bytes)) };
  } catch {
    const text = clean(new TextDecoder(encoding).decode(bytes));
    const message =
      encoding === 'utf-8'
        ? 'this file is not UTF-8: it looks saved in a legacy code page such as Windows-1252'
        : 'this file starts as UTF-16, but is damaged here';
    return { text, fault: { offset: Math.max(0, text.indexOf('\uFFFD')), message } };
  }
}
