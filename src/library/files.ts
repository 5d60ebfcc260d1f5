/** The files that users name. */
import { InputError } from '../engine/errors.js';
import { basename, fileSize } from '../host/index.js';

export const MODULES = ['.ts', '.mts', '.js', '.mjs'];

/** In lower case. It refuses what is not a file. */
export function extensionOf(file: string): string {
  let isFile: boolean;
  try {
    isFile = fileSize(file) !== undefined;
  } catch (error) {
    const { code, message } = error as Error & { code?: string };
    throw new InputError(
      `${file}: ${code === 'ENOENT' ? 'there is no such file' : `cannot be read (${code ?? message})`}`,
    );
  }
  if (!isFile) throw new InputError(`${file}: this is not a file`);
  return /(?<=.)\.[^.]*$/.exec(basename(file))?.[0].toLowerCase() ?? '';
}
