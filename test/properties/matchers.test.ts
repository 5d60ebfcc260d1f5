import { run } from 'bottomhalf';
import { property } from 'bottomhalf/properties';
import 'bottomhalf/vitest';
import { expect, test } from 'vitest';
import { chatter, teardown } from './drivers.js';

const [buggy, fixed] = [teardown('del_timer'), teardown('del_timer_sync')];

test('toVerify fails with the diagram and how to replay it', () => {
  expect(buggy).not.toVerify();
  expect(() => expect(buggy).toVerify()).toThrow(
    /to verify\n\nuse-after-free: .*kfree\(dev\).*<-- here.*Replay: replay\(scenario, '2\./s,
  );
  expect(() => expect(fixed).not.toVerify()).toThrow(/not to verify\n\nverified/);
});

test('toViolate wants that kind, and looks past other violations for it', () => {
  const silence = property('SILENCE', (event, notes) => {
    if (event.type === 'call') notes.expect(event.name !== 'kfree', 'memory is freed');
  });
  expect(buggy).not.toViolate('deadlock');
  expect(() => expect(fixed).toViolate('leak')).toThrow(/to have a leak violation\n\nverified/);
  expect(() => expect(fixed).toVerify({ properties: [silence] })).toThrow(
    /SILENCE: memory is freed.*Give replay\(\) the same properties/s,
  );
  const idle = property('IDLE', (event, notes) => {
    if (event.type === 'return' && event.name === 'del_timer')
      notes.expect(event.result === 0, 'the timer was pending');
  });
  for (const kind of ['assertion', 'use-after-free'] as const)
    expect(buggy).toViolate(kind, { properties: [idle] });
  expect(() => expect(buggy).not.toViolate('oops' as never)).toThrow(/must be one of/);
});

test('toHaveOutcomes names what is missing and what is unexpected', () => {
  expect(() => expect(chatter).toHaveOutcomes([['a1', 'a2', 'b1', 'b2'], 'c'])).toThrow(
    /Unexpected: \["a1","b1","a2","b2"\].*Missing: \["c"\]/s,
  );
  expect(() => expect(buggy).toHaveOutcomes([[]])).toThrow(/use-after-free/);
});

test('an inconclusive search fails a matcher and its negation', () => {
  const options = { strategy: 'random', runs: 5 } as const;
  for (const assertion of [expect(fixed), expect(fixed).not])
    expect(() => assertion.toVerify(options)).toThrow(/could not tell/);
  expect(() => expect(fixed).not.toViolate('leak', options)).toThrow(/could not tell/);
  expect(() => expect(fixed).toHaveOutcomes([[]], options)).toThrow(/could not tell/);
});

test('toHaveNoViolation takes a result, and not a scenario', () => {
  expect(run(fixed)).toHaveNoViolation();
  expect(() => expect(fixed).toHaveNoViolation()).toThrow(/use toVerify/);
});
