/** Bounds on what a spec may cost to read. Specs arrive in pull requests, so none may exhaust the machine. */
export const LIMITS = {
  fileBytes: 16 * 1024 * 1024,
  /** Lines, commas, colons and brackets in one file: what the parser's memory grows with. */
  fileMarks: 1_500_000,
  nesting: 64,
  /** Values that aliases and `<<` add to one file. */
  aliasValues: 1_000_000,
  /** Values in one object, once aliases and variables are filled in. */
  objectValues: 250_000,
  /** Characters in one value, once variables are filled in. */
  valueLength: 1_000_000,
  environmentValues: 5_000_000,
  environmentLength: 200_000_000,
  sqlLength: 256 * 1024,
  sqlSeconds: 10,
} as const;
