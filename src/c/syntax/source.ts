/** Reads source files as editors save them. */
import { InputError, type Site } from '../../engine/errors.js';
import { filesIn, fileSize, pathIn, readFile } from '../../host/index.js';
import { decodeText } from '../../host/text.js';
import { LIMITS } from '../limits.js';

export function isFile(path: string): boolean {
  try {
    return fileSize(path) !== undefined;
  } catch {
    return false;
  }
}

/** The path as the folders on the way spell it. */
function respelt(folder: string, header: string): string {
  return header.split('/').reduce((path, part) => {
    try {
      const found = filesIn(path || '.').find((name) => name.toLowerCase() === part.toLowerCase());
      return pathIn(path, found ?? part);
    } catch {
      return pathIn(path, part);
    }
  }, folder);
}

/** `anyCase` is for sources from Windows, where the names of files ignore case. */
export function findHeader(
  header: string,
  folders: readonly string[],
  anyCase: boolean,
): string | undefined {
  const exact = folders.map((folder) => pathIn(folder, header)).find(isFile);
  return exact || !anyCase ? exact : folders.map((folder) => respelt(folder, header)).find(isFile);
}

export function checkSize(file: string, size: number, site?: Site): void {
  if (size > LIMITS.fileBytes)
    throw new InputError(`${file} has ${size} bytes; the limit is ${LIMITS.fileBytes}`, site);
}

/** `site` is where the file is included from. */
export function readSource(file: string, site?: Site): string {
  try {
    const size = fileSize(file);
    if (size === undefined) throw new InputError(`cannot read ${file}: it is not a file`, site);
    checkSize(file, size, site);
    return decodeText(readFile(file));
  } catch (error) {
    if (error instanceof InputError) throw error;
    const { code, message } = error as Error & { code?: string };
    const cause = code === 'ENOENT' ? 'there is no such file' : message;
    throw new InputError(`cannot read ${file}: ${cause}`, site);
  }
}
