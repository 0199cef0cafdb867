import path from 'node:path';

/** The folder of `package.json`, whether this runs from source or from `dist`. */
export const PACKAGE_ROOT = path.basename(__dirname) === 'dist' ? path.dirname(__dirname) : __dirname;
