/** The drivers in test/cases, each with what its folder's cases.json expects of it. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { load } from 'bottomhalf';

const ROOT = join(import.meta.dirname, '../cases');
const ROLES = ['file', 'bug', 'fixed', 'undecided', 'input'];

export const CASES = readdirSync(ROOT).flatMap((folder) =>
  JSON.parse(readFileSync(join(ROOT, folder, 'cases.json'), 'utf8')).flatMap((entry) => {
    const { kernel, flags = [] } = entry;
    const given = (flag) => flags.filter((_, at) => flags[at - 1] === flag);
    const options = {
      kernel,
      stub: given('--stub'),
      param: given('--param'),
      thorough: flags.includes('--thorough'),
    };
    return ROLES.filter((role) => entry[role]).map((role) => {
      const path = `${folder}/${entry[role]}`;
      return { ...entry, folder, role, path, options, load: () => load(join(ROOT, path), options) };
    });
  }),
);
