import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compileC } from '../../src/c/index.js';
import { InputError } from '../../src/engine/errors.js';
import { evaluate } from './evaluate.js';
import { generate } from './generate.js';
import { Random } from './random.js';

const ROUNDS = Number(process.env.MANGLE_ROUNDS ?? 300);
const SPARE_PARTS =
  '( ) { } [ ] ; , * & . -> = ? : # ## ... " \' /* \\ \n 0 -1 0x 1e9 99999999999 x void int struct union enum typedef static extern const sizeof typeof goto case default return __proto__ constructor \0 é'.split(
    ' ',
  );

function mangle(source: string, random: Random): string {
  const parts = source.match(/\w+|\s+|[^]/g)!;
  const anywhere = (): number => random.below(parts.length);
  const words = parts.flatMap((part, at) => (/\w/.test(part) ? at : []));
  const edits = [
    () => parts.splice(anywhere(), 1 + random.below(3)),
    () => parts.splice(anywhere(), 0, ` ${random.pick(SPARE_PARTS)} `),
    () => parts.splice(anywhere(), 0, ...parts.slice(anywhere()).slice(0, 6)),
    // Swapping one word for another often leaves the syntax whole, and so gets to the compiler.
    () => (parts[random.pick(words)] = parts[random.pick(words)] ?? ''),
    () => (parts[random.pick(words)] = parts[random.pick(words)] ?? ''),
    () => (parts[random.pick(words)] = random.pick(SPARE_PARTS)),
  ];
  for (let count = 1 + random.below(2); count > 0; count--) random.pick(edits)();
  return parts.join('');
}

const sourcesIn = (folder: string): string[] =>
  readdirSync(join(import.meta.dirname, folder))
    .filter((name) => name.endsWith('.c'))
    .map((name) => readFileSync(join(import.meta.dirname, folder, name), 'utf8'));

/** Gives the share of the mangled sources that were accepted. */
async function survivors(
  sources: string[],
  use: (source: string) => Promise<unknown>,
): Promise<number> {
  let accepted = 0;
  for (let seed = 0; seed < ROUNDS; seed++) {
    const random = new Random(seed);
    try {
      await use(mangle(random.pick(sources), random));
      accepted++;
    } catch (error) {
      if (!(error instanceof InputError)) throw new Error(`seed ${seed} crashed`, { cause: error });
    }
  }
  return accepted / ROUNDS;
}

test('a mangled program runs or is refused', async () => {
  const programs = sourcesIn('programs');
  const share = await survivors([...programs, ...programs, generate(1)], (source) =>
    evaluate(source, {}, 20_000),
  );
  expect(share).toBeGreaterThan(0.05);
  expect(share).toBeLessThan(0.95);
});

test('a mangled driver compiles or is refused', async () => {
  const share = await survivors(sourcesIn('../cases/linux'), (source) =>
    compileC(source, 'test.c', { kernel: '6.12' }),
  );
  expect(share).toBeGreaterThan(0.05);
  expect(share).toBeLessThan(0.95);
});
