/** Reads source files as editors save them. */
import { InputError, type Site } from '../../engine/errors.js';
import { filesIn, fileSize, pathIn, readFile } from '../../host/index.js';
import { byteString } from '../bytes.js';
import { LIMITS } from '../limits.js';

function encodingOf(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // Without a mark, UTF-16 shows in the first character, which in C is ASCII.
  if (bytes[0] !== 0 && bytes[1] === 0) return 'utf-16le';
  if (bytes[0] === 0 && bytes[1] > 0) return 'utf-16be';
  return 'utf-8';
}

export function decode(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  try {
    return new TextDecoder(encoding, { fatal: encoding === 'utf-8' }).decode(bytes);
  } catch {
    // Code pages agree on ASCII, and only comments and strings hold anything else.
    return byteString(bytes);
  }
}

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
    return decode(readFile(file));
  } catch (error) {
    if (error instanceof InputError) throw error;
    const { code, message } = error as Error & { code?: string };
    const cause = code === 'ENOENT' ? 'there is no such file' : message;
    throw new InputError(`cannot read ${file}: ${cause}`, site);
  }
}
