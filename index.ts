export type { Problem } from './compiler/problems';
export * from './constructs/library';
export { type SpecOptions, stacksFromSpecs, synthApp } from './constructs/stack';
export { SpecError } from './formats/problems';
