/**
 * Compiling the search takes V8 longer than a small check takes, so the build saves its bytecode.
 * Another version of Node, or other flags, make V8 ignore that and compile the script afresh.
 */
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import { WASM_FLAGS } from '../host/flags.js';

type Search = typeof import('./search.js');
type Wrapper = (module: { exports: unknown }, require: NodeJS.Require, url: string) => void;

const SOURCE = new URL('search.cjs', import.meta.url);
export const BYTECODE = new URL('search.bytecode', import.meta.url);

export function loadSearch(): { search: Search; script: Script } {
  // Bytecode is tied to the flags, so those that the C front end sets are set first.
  setFlagsFromString(WASM_FLAGS);
  const script = new Script(
    `(function (module, require, bundleUrl) {${readFileSync(SOURCE, 'utf8')}\n})`,
    {
      filename: fileURLToPath(SOURCE),
      cachedData: existsSync(BYTECODE) ? readFileSync(BYTECODE) : undefined,
    },
  );
  const module = { exports: {} };
  (script.runInThisContext() as Wrapper)(module, createRequire(SOURCE), SOURCE.href);
  return { search: module.exports as Search, script };
}
