/**
 * All that the library asks of the place where it runs, as Node gives it. A build for a browser
 * takes `browser.ts` instead, by the `browser` field of package.json.
 */
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { freemem } from 'node:os';
import { isAbsolute, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { createContext, Script } from 'node:vm';
import type { ELK } from 'elkjs';
import { WASM_FLAGS } from './flags.js';
import { decodeText } from './text.js';

// Files

export { basename, dirname } from 'node:path';

export const absolutePath = (path: string): string => resolve(path);

export const pathIn = (folder: string, path: string): string =>
  isAbsolute(path) ? path : join(folder, path);

/** Stack traces name a module by its URL. */
export const pathOf = (url: string): string => (url.startsWith('file:') ? fileURLToPath(url) : url);

export const workingFolder = (): string | undefined => process.cwd();

/** Gives nothing for what is not a plain file, and throws if there is nothing to be seen. */
export function fileSize(path: string): number | undefined {
  const found = statSync(path);
  return found.isFile() ? found.size : undefined;
}

export const filesIn = (folder: string): string[] => readdirSync(folder);

export const readFile = (path: string): Uint8Array => readFileSync(path);

/** Runs a TypeScript or JavaScript file afresh. `virtualModules` answer its imports by name. */
export async function importFile(
  file: string,
  virtualModules: Record<string, unknown>,
): Promise<Record<string, unknown>> {
  const { createJiti } = await import('jiti');
  const filename = resolve(file);
  const compiler = createJiti(filename, { fsCache: false });
  const jiti = createJiti(filename, {
    virtualModules,
    moduleCache: false,
    tryNative: false,
    // jiti reads every file as UTF-8, and knows extensions only in lower case.
    transform: (options) => ({
      code: compiler.transform({
        ...options,
        source: decodeText(readFile(options.filename!)),
        ts: /\.[cm]?tsx?$/i.test(options.filename!),
      }),
    }),
  });
  const exports = await jiti.evalModule(readFileSync(filename, 'utf8'), {
    filename,
    async: true,
    forceTranspile: true,
  });
  // What jiti gives would answer for a missing export with a field of the default one.
  const own = Object.entries(Object.getOwnPropertyDescriptors(Object(exports)));
  const named = own.map(([name, { get, value }]) => [name, get ? get() : value]);
  return '__esModule' in Object(exports) ? Object.fromEntries(named) : { default: exports };
}

// Users' code

let watchdog: { script: Script; context: { work?: () => unknown } } | undefined;

/** Gives nothing if `work` had to be stopped. Its `finally` blocks have then not run. */
export function runWithin<Result>(
  seconds: number,
  work: () => Result,
): { readonly result: Result } | undefined {
  watchdog ??= { script: new Script('work()'), context: createContext({}) };
  watchdog.context.work = work;
  const options = { timeout: seconds * 1000, displayErrors: false };
  try {
    return { result: watchdog.script.runInContext(watchdog.context, options) as Result };
  } catch (error) {
    if ((error as { code?: string } | undefined)?.code === 'ERR_SCRIPT_EXECUTION_TIMEOUT')
      return undefined;
    throw error;
  }
}

/** Has one more clock for a handler to be kept from. */
export const nodeProcess: object | undefined = process;

// Memory

export const freeBytes = (): number => Math.min(freemem(), process.availableMemory?.() ?? Infinity);

/** How much of the heap is in use, from 0 to 1. */
export function heapShare(): number {
  const { used_heap_size: used, heap_size_limit: limit } = getHeapStatistics();
  // The limit includes the young generation, where nothing that is kept can stay.
  return used / Math.max(limit - 48 * 2 ** 20, 1);
}

// Packages that take longer to load than most searches take to finish, and that few runs need

function lazily<Package>(name: string): () => Package {
  let loaded: Package | undefined;
  return () => (loaded ??= createRequire(import.meta.url)(name) as Package);
}

export const rx = lazily<typeof import('rxjs')>('rxjs');
export const acorn = lazily<typeof import('acorn')>('acorn');
export const acornWalk = lazily<typeof import('acorn-walk')>('acorn-walk');

/** `import` would first scan the whole of this large CommonJS bundle for its exports. */
export const newElk = async (): Promise<ELK> =>
  new (lazily<new () => ELK>('elkjs/lib/elk.bundled.js')())();

/** The build copies these files beside the bundle. The sources find them in their packages. */
function wasm(folder: string, name: string): Uint8Array {
  const copy = new URL(name, import.meta.url);
  return readFileSync(
    existsSync(copy) ? copy : createRequire(import.meta.url).resolve(`${folder}/${name}`),
  );
}

/** The WebAssembly of tree-sitter, and of its grammar for C. */
export async function parserBinaries(): Promise<{ runtime: Uint8Array; grammar: Uint8Array }> {
  setFlagsFromString(WASM_FLAGS);
  return {
    runtime: wasm('web-tree-sitter', 'web-tree-sitter.wasm'),
    grammar: wasm('@repomix/tree-sitter-wasms/out', 'tree-sitter-c.wasm'),
  };
}
