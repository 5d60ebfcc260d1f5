/** An error in one line, which says whose fault it is. */
import { dirname, isAbsolute, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { formatSite, InputError, type Site } from '../engine/errors.js';
import { sitesIn } from '../scenario/sites.js';

const OUR_FOLDER = dirname(fileURLToPath(import.meta.url)) + sep;

const isUsers = ({ file }: Site): boolean =>
  isAbsolute(file) && !file.startsWith(OUR_FOLDER) && !file.includes(`${sep}node_modules${sep}`);

export function messageOf(error: unknown, file?: string): string {
  const { message = String(error), stack } = Object(error) as Partial<Error>;
  if (error instanceof InputError)
    return file && !error.site && !message.includes(file) ? `${file}: ${message}` : message;
  // A plugin's machines, hints and properties are called from many places, none of which catches.
  const site = sitesIn(stack).find(isUsers);
  if (site) return `${formatSite(site)}: this throws: ${message}`;
  // XState keeps only the message of what a guard throws.
  if (message.startsWith('Unable to evaluate guard'))
    return `a machine throws: ${message.replaceAll('\n', ' ')}`;
  return `${file ? `${file}: ` : ''}internal error, please report it: ${message}`;
}
