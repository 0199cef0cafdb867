export type { Problem } from './compiler/problems';
export * from './constructs/lakehouse';
export * from './constructs/library';
export type { SpecOptions } from './constructs/check';
export { stacksFromSpecs, synthApp } from './constructs/stack';
export { SpecError } from './formats/problems';
export { defineRule, type Finding, type Rule, type RuleInput } from './governance/rules/rule';
