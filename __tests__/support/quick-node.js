// Loaded into each run of the runner. V8 would optimise the WebAssembly behind `fetch` for a process that makes a few calls.
require('node:v8').setFlagsFromString('--liftoff-only');
