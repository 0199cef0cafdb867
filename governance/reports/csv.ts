/** Without it, Excel reads the file in the machine's own code page. */
export const BYTE_ORDER_MARK = '\ufeff';

/**
 * A field that a spreadsheet shows as text: what would start a formula gets an apostrophe first. So does what follows a
 * semicolon, tab or line end, where a spreadsheet that splits at semicolons or tabs starts a new cell.
 */
export function csvField(text: string): string {
  return `"${text.replace(/(?<=^|[;\t\r\n])(?=[\s"\0]*[-=+@－＝＋＠])/g, "'").replaceAll('"', '""')}"`;
}
