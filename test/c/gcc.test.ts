/** With RECORD_GCC=1 this asks gcc again, and rewrites gcc.json. */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { evaluate } from './evaluate.js';
import { generate } from './generate.js';

const RECORD = join(import.meta.dirname, 'gcc.json');
const PROGRAMS = join(import.meta.dirname, 'programs');
const SEEDS = Number(process.env.GCC_SEEDS ?? 60);

const programs = [
  ...readdirSync(PROGRAMS).map((name) => [name, readFileSync(join(PROGRAMS, name), 'utf8')]),
  ...Array.from({ length: SEEDS }, (_, seed) => [`seed ${seed}`, generate(seed)]),
];

function record(): void {
  const folder = mkdtempSync(join(tmpdir(), 'bottomhalf-'));
  const binary = join(folder, 'program');
  const outputs = programs.map(([name, input]) => {
    execFileSync('gcc', ['-w', '-fwrapv', '-x', 'c', '-o', binary, '-'], { input });
    return [name, execFileSync(binary, { encoding: 'utf8' })];
  });
  writeFileSync(RECORD, `${JSON.stringify(Object.fromEntries(outputs), null, 2)}\n`);
  rmSync(folder, { recursive: true });
}

if (process.env.RECORD_GCC) record();
const recorded: Record<string, string> = JSON.parse(readFileSync(RECORD, 'utf8'));

test.each(programs)('%s prints what it prints under gcc', async (name, source) => {
  expect(await evaluate(source)).toBe(recorded[name]);
});
