import { check } from 'bottomhalf';
import { expect, test } from 'vitest';
import { CASES } from '../support/cases.js';

const checked = async (name) => check(await CASES.find((each) => each.name === name).load());

test('an init that always fails is the reason why nothing is verified', async () => {
  expect((await checked('init_always_fails')).reason).toMatch(/init function fails in every run/);
});

test('a bit operation on an int is told how much it takes', async () => {
  const [{ message }] = (await checked('bitop_on_int')).violations;
  expect(message).toMatch(/has 4 bytes; it takes a whole unsigned long of 8/);
});
