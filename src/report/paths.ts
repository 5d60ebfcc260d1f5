import { workingFolder } from '../host/index.js';

/** Paths in the working folder are given from there. */
export function shortPaths(text: string): string {
  const folder = workingFolder();
  return folder ? text.replaceAll(`${folder}/`, '') : text;
}
