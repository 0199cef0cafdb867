import { compile, type Compiled, type CompileOptions } from '../compiler';
import type { Sources } from '../compiler/load';

/** Compiles the specs, and reviews the access that they give. */
export function check(sources: Sources, options: CompileOptions): Compiled {
  return compile(sources, options);
}
