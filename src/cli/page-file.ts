/** Where the viewer's page is written. */
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { InputError } from '../engine/errors.js';
import { openInBrowser } from './browser.js';

const CAUSES: Partial<Record<string, string>> = {
  ENOENT: 'its folder does not exist',
  ENOTDIR: 'its folder is a file',
  EACCES: 'permission is denied',
  ENOSPC: 'the disk is full',
};

function attempt<Result>(out: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new InputError(`cannot write ${out}: ${CAUSES[code] ?? message}`);
  }
}

/** Gives the file that `out` leads to, if it is new or a page. */
export function checkDestination(out: string): string {
  if (out === '') throw new InputError('--out needs the name of a file');
  return attempt(out, () => {
    const found = fs.statSync(out, { throwIfNoEntry: false });
    const target = found ? fs.realpathSync(out) : out;
    if (found?.isDirectory() || /[/\\]$/.test(out)) throw new Error('it is a folder');
    if (found && !(found.isFile() && /\.html?$/i.test(target)))
      throw new Error('it exists, and only an .html file is ever replaced');
    fs.accessSync(`${dirname(target)}/.`, fs.constants.W_OK);
    if (found) fs.accessSync(target, fs.constants.W_OK);
    return target;
  });
}

/** A write that fails leaves an earlier page as it was. */
export function savePage(out: string, page: string): void {
  const target = checkDestination(out);
  const draft = join(dirname(target), `.bottomhalf-${process.pid}.html`);
  attempt(out, () => {
    try {
      fs.writeFileSync(draft, page, { flag: 'wx' });
      fs.renameSync(draft, target);
    } finally {
      fs.rmSync(draft, { force: true });
    }
  });
}

export function openPage(page: string): void {
  const folder = attempt(tmpdir(), () => fs.mkdtempSync(join(tmpdir(), 'bottomhalf-')));
  const file = join(folder, 'schedule.html');
  savePage(file, page);
  const { href } = pathToFileURL(file);
  console.error(`The page is at ${href}`);
  openInBrowser(href);
}
