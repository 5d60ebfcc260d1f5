import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export const PAGE = readFileSync(join(import.meta.dirname, '../../docs/plugins.md'), 'utf8');

/** The page's files, by the name in their first line. */
export const FILES = Object.fromEntries(
  [...PAGE.matchAll(/^```(?:ts|c)\n(\/\/ (\S+)\n.*?)^```/gms)].map(([, text, name]) => [
    name,
    text,
  ]),
);

export function savePageFiles(folder) {
  mkdirSync(folder, { recursive: true });
  for (const [name, text] of Object.entries(FILES)) writeFileSync(join(folder, name), text);
}

/** A token changes with the model, and the figures with the machine. */
const steady = (text) => text.replace(/^Replay: (.*?) \\?\s*\d\.[\w\\\n-]+\n\n.*/ms, 'Replay: $1');

/** Holds the page to what `bottomhalf(...args)` prints in the folder that has its files. */
export function checkPage(expect, bottomhalf) {
  const [, command, output] = /^\$ bottomhalf (check .*?)\n(.*?)^```/ms.exec(PAGE);
  const found = bottomhalf(...command.split(' '));
  expect([found.status, steady(found.stdout)]).toEqual([1, steady(output)]);

  const chart = bottomhalf(.../^bottomhalf (charts .*)/m.exec(PAGE)[1].split(' ')).stdout;
  expect(chart).toBe(`---\ntitle: linux/bell\n---\n${/^```mermaid\n(.*?)^```/ms.exec(PAGE)[1]}`);

  const fixed = bottomhalf('check', 'door.c', '-D', 'FIXED', '--plugin', 'bell.ts');
  expect([fixed.status, bottomhalf('check', 'door.ts').status]).toEqual([0, 0]);
  expect(bottomhalf('check', 'door.ts', '--plugin', 'once.ts').stdout).toMatch(
    /^assertion: RINGS-ONCE: front\(\) runs a second time/,
  );
}
