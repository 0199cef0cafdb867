import fc from 'fast-check';

/** What means something to YAML, Terraform, cdktf, SQL, a shell, HTML, Markdown or a spreadsheet. */
const PIECES = [
  ...['$', '$$', '{', '}', '${', '$${', '${x}', '%', '%{', '%%{', '~}', '{{a}}'],
  ...[
    '${TfToken[TOKEN.0]}',
    '#{TfToken[TOKEN.1]}',
    '&{TfToken[TOKEN.2]}',
    '-1.888154589708759e+289',
    '1e5',
    '1.e',
    '__proto__',
  ],
  ...["'", "''", '"', '`', '\\', '\\\\', "\\'", '\\u0041', '\\%', '--', '/*', ';', '$(id)'],
  ...['\n', '\r', '\t', ' ', ': ', '#', '- ', '*', '&', '[', ']', ',', '|', '=', '</script>'],
  ...['é', 'e\u0301', '😀', '日本', '\u2028', '\0', '\ud800'],
];

export const awkwardText = fc
  .array(
    fc.oneof(
      { weight: 5, arbitrary: fc.constantFrom(...PIECES) },
      { weight: 1, arbitrary: fc.string({ unit: 'grapheme', maxLength: 2 }) },
    ),
    { maxLength: 6 },
  )
  .map((pieces) => pieces.join(''));
