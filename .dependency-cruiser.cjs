/** The rules on who may import whom. `npm run lint` holds every import to them, those of types too. */

/** A folder imports only from those before it. */
const FOLDERS = ['model', 'formats', 'compiler', 'governance', 'workspace', 'constructs', 'authoring', 'cli'];
/** What stands outside the product's folders, and may use them all. */
const USERS = '(bench|scripts|__tests__)/|(index|main)\\.ts$';

const forbid = (name, from, to) => ({ name, severity: 'error', from, to });

module.exports = {
  forbidden: [
    forbid('no-import-circle', {}, { circular: true }),
    // An import that cannot be followed would escape the other rules.
    forbid('no-unknown-file', {}, { couldNotResolve: true, path: '^\\.' }),
    ...FOLDERS.map((folder, index) => {
      const later = [...FOLDERS.slice(index + 1).map((name) => `${name}/`), USERS];
      return forbid(
        `${folder}-imports-only-earlier-folders`,
        { path: `^${folder}/` },
        { path: `^(${later.join('|')})` },
      );
    }),
    forbid('model-imports-nothing-of-ours', { path: '^model/' }, { path: '^package-root' }),
    forbid(
      'the-compiler-has-one-entry',
      { pathNot: '^(compiler|__tests__)/' },
      { path: '^compiler/', pathNot: '^compiler/index\\.ts$' },
    ),
    forbid(
      'no-folder-without-a-place-in-the-order',
      { path: '/', pathNot: `^(${FOLDERS.join('|')})/|^(${USERS})` },
      {},
    ),
  ],
  options: {
    tsPreCompilationDeps: true,
    exclude: '^(node_modules|dist|cdktf\\.out|coverage|templates|\\.venv[^/]*)/',
  },
};
