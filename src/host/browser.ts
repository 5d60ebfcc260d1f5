/** What `index.ts` gives, for a page or a worker. */
import * as acornPackage from 'acorn';
import * as acornWalkPackage from 'acorn-walk';
import type { ELK } from 'elkjs';
import * as rxjs from 'rxjs';
import type * as Host from './index.js';

function noFiles(): never {
  throw new Error('a browser has no files; give the text of a driver to compileC()');
}

export const basename: typeof Host.basename = (path) => path.slice(path.lastIndexOf('/') + 1);
export const dirname: typeof Host.dirname = (path) => path.slice(0, path.lastIndexOf('/') + 1);
export const absolutePath: typeof Host.absolutePath = (path) => path;
export const pathIn: typeof Host.pathIn = (folder, path) => folder + path;
export const pathOf: typeof Host.pathOf = (url) => url;
export const workingFolder: typeof Host.workingFolder = () => undefined;
export const fileSize: typeof Host.fileSize = noFiles;
export const filesIn: typeof Host.filesIn = noFiles;
export const readFile: typeof Host.readFile = noFiles;
export const importFile: typeof Host.importFile = noFiles;

/** Nothing here can stop a script but the end of its worker, which is up to the page. */
export const runWithin: typeof Host.runWithin = (_seconds, work) => ({ result: work() });
export const nodeProcess: typeof Host.nodeProcess = undefined;

/** A browser does not say how much memory is left, so a search keeps to what any tab may have. */
export const freeBytes: typeof Host.freeBytes = () => 2 ** 30;
export const heapShare: typeof Host.heapShare = () => 0;

export const rx: typeof Host.rx = () => rxjs;
export const acorn: typeof Host.acorn = () => acornPackage;
export const acornWalk: typeof Host.acornWalk = () => acornWalkPackage;

export const newElk: typeof Host.newElk = async () =>
  new ((await import('elkjs/lib/elk.bundled.js')).default as unknown as new () => ELK)();

export const parserBinaries: typeof Host.parserBinaries = async () => ({
  runtime: (await import('web-tree-sitter/web-tree-sitter.wasm')).default,
  grammar: (await import('@repomix/tree-sitter-wasms/out/tree-sitter-c.wasm')).default,
});
