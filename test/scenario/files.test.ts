import { check, load } from 'bottomhalf';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';

const folder = mkdtempSync(join(tmpdir(), 'bottomhalf-'));
afterAll(() => rmSync(folder, { recursive: true }));

function saved(name, bytes) {
  writeFileSync(join(folder, name), bytes);
  return join(folder, name);
}

const SCENARIO = `import { linux } from 'bottomhalf';
const word: string = 'café';
export default linux.scenario('s', (k) => {
  k.task('a', function* () {
    yield* k.assert(false, word);
  });
});
`;
const utf16 = (text) => Buffer.from(text, 'utf16le');

test.each([
  ['UPPER.TS', SCENARIO],
  ['UPPER.MJS', SCENARIO.replace(': string', '')],
  ['marked.ts', `\uFEFF${SCENARIO}`],
  ['little.ts', utf16(`\uFEFF${SCENARIO.replaceAll('\n', '\r\n')}`)],
  ['big.ts', utf16(`\uFEFF${SCENARIO}`).swap16()],
  ['unmarked.mjs', utf16(SCENARIO.replace(': string', ''))],
  ['latin.ts', Buffer.from(SCENARIO, 'latin1')],
])('%s is read as it was meant', async (name, bytes) => {
  const [violation] = check(await load(saved(name, bytes))).violations;
  expect(violation).toMatchObject({ message: expect.stringMatching(/café$/), site: { line: 5 } });
});

test('so is a module that a scenario imports', async () => {
  saved('inner.ts', utf16(`\uFEFF${SCENARIO}`));
  const scenario = await load(saved('outer.ts', "export { default } from './inner.js';"));
  expect(check(scenario).verdict).toBe('violation');
});

test('a syntax error in an imported module names that module', async () => {
  saved('broken.ts', '\n\nconst = ;');
  await expect(load(saved('imports.ts', "import './broken.js';"))).rejects.toThrow(
    /broken\.ts:3: /,
  );
});
