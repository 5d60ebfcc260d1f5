import { check, format } from 'bottomhalf';
import { expect, test } from 'vitest';
import { CASES } from './support/cases.js';

const inRole = (wanted) => CASES.filter(({ role }) => role === wanted);
const checked = async ({ load, options }, more = {}) =>
  check(await load(), { ...options, all: true, ...more });
const verdictOf = ({ verdict, violations }) => [
  verdict,
  ...violations.map(({ message }) => message),
];

test.each(inRole('file'))('$path has exactly its allowed outcomes', async (each) => {
  const result = await checked(each, { outcomes: true });
  expect(verdictOf(result)).toEqual(['verified']);
  const results = result.outcomes
    .flat()
    .flatMap((line) => /RESULT: (.*)/.exec(line)?.[1].trim() ?? []);
  expect(new Set(results)).toEqual(new Set(each.allowed));
});

test.each(inRole('bug'))('$path has its bug found', async (each) => {
  const isExpected = ({ kind }) => each.kinds.includes(kind);
  // Most have it as their first violation, which is far sooner found than all of them.
  const { violations } = await checked(each, { all: false });
  expect(violations.some(isExpected) || (await checked(each)).violations.some(isExpected)).toBe(
    true,
  );
});

test.each(inRole('fixed'))('$path is verified', async (each) => {
  expect(verdictOf(await checked(each))).toEqual(['verified']);
});

test.each(inRole('undecided'))('$path is inconclusive', async (each) => {
  expect(verdictOf(await checked(each))).toEqual(['inconclusive']);
});

test.each(inRole('input'))('$path does not say "$never"', async (each) => {
  expect(await checked(each).then(format, ({ message }) => message)).not.toMatch(
    new RegExp(each.never),
  );
});
