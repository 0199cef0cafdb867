/** The folder of `package.json`, whether this runs from source, from `dist` or from the bundle in `dist/cli`. */
export const PACKAGE_ROOT = __dirname.replace(/[\\/]dist([\\/]cli)?$/, '');
