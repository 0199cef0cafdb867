/** What stands below each owner's sheet, on the page and in the Markdown. */

export const STATEMENT = 'I have reviewed this access. It is needed, except where I have noted otherwise.';

export const BLANKS = ['Name', 'Date', 'Signature', 'Exceptions'];
