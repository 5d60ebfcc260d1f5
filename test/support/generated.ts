import {
  linuxPrograms,
  linuxScenario,
  windowsPrograms,
  windowsScenario,
} from 'bottomhalf/properties';
import fc from 'fast-check';

/** `FUZZ=20 SEED=7 npm test` tries twenty times as many programs, and other ones. */
export const runs = (count) => ({
  numRuns: count * Number(process.env.FUZZ ?? 1),
  seed: Number(process.env.SEED ?? 1),
});

const linux = (options) =>
  fc
    .record({
      program: linuxPrograms(options),
      preempt: fc.noBias(fc.constantFrom('full', 'full', 'voluntary', 'none')),
    })
    .map(({ program, preempt }) => ({ program, preempt, scenario: linuxScenario(program) }));

const windows = (options) =>
  windowsPrograms(options).map((program) => ({ program, scenario: windowsScenario(program) }));

export const PLATFORMS = [
  ['Linux', linux],
  ['Windows', windows],
];

export const cpuCounts = (...counts) => fc.noBias(fc.constantFrom(...counts));

export const kindsOf = (result) => [...new Set(result.violations.map(({ kind }) => kind))].sort();
