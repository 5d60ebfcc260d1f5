/** V8 would optimise the C grammar in the background, and hold up the exit for longer than a check. */
export const WASM_FLAGS = '--wasm-tiering-budget=2000000000';
