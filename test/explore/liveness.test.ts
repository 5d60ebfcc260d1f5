import { check, linux, replay } from 'bottomhalf';
import { coverage, leadsTo, property } from 'bottomhalf/properties';
import { describe, expect, test } from 'vitest';

const scheduledRuns = leadsTo(
  'SCHEDULED-RUNS',
  (event) => event.type === 'call' && event.name === 'tasklet_schedule' && event.args[0],
  (event) => event.type === 'enter' && event.kind === 'tasklet' && event.handler,
);

/** A driver that stays loaded. Its timer schedules a tasklet, once or for ever. */
const ticking = ({ disabled = false, endless = true, counts = false }) =>
  linux.scenario('ticking', (k) => {
    const ticks = k.shared('ticks', 0);
    const tasklet = k.tasklet('receive', function* () {}, { disabled });
    const timer = k.timer('tick', function* () {
      if (counts) yield* ticks.write((yield* ticks.read()) + 1);
      yield* k.tasklet_schedule(tasklet);
      if (endless) yield* k.mod_timer(timer, 1);
    });
    k.module_init(function* () {
      yield* k.mod_timer(timer, 1);
    });
  });

const judged = (scenario, ...properties) =>
  check(scenario, { cpus: 1, properties, bounds: { repeats: 2, overrun: 4 } });

describe('leadsTo', () => {
  test.each([{}, { endless: false }, { counts: true }])(
    'holds where the response comes: %j',
    (how) => {
      const covered = coverage([scheduledRuns]);
      expect(judged(ticking(how), ...covered.properties).verdict).toBe('verified');
      expect(covered.unmet()).toEqual([]);
    },
  );

  test.each([true, false])(
    'is broken where it cannot come, in a run that is endless: %s',
    (endless) => {
      const scenario = ticking({ disabled: true, endless });
      const [violation] = judged(scenario, scheduledRuns).violations;
      expect(violation).toMatchObject({ kind: 'assertion', property: 'SCHEDULED-RUNS' });
      expect(violation.message).toContain('receive never gets its response');
      const again = replay(scenario, violation.replay, { properties: [scheduledRuns] });
      expect(again.violations[0].message).toBe(violation.message);
    },
  );

  test('is inconclusive where a run is cut while it waits', () => {
    const result = judged(ticking({ disabled: true, counts: true }), scheduledRuns);
    expect([result.verdict, result.reason]).toEqual([
      'inconclusive',
      expect.stringContaining('SCHEDULED-RUNS was still waiting'),
    ]);
  });

  test('takes a response and the next request in one step for progress', () => {
    const starts = (event) => event.type === 'enter' && event.kind === 'timer';
    const expires = (event) => event.type === 'message' && event.event.type === 'EXPIRE';
    expect(judged(ticking({}), leadsTo('TICKS', starts, expires)).verdict).toBe('verified');
  });
});

test('a property that is judged at an end which never comes is not verified', () => {
  const atEnd = property('AT-END', (event, notes) => {
    if (event.type === 'end') notes.expect(false, 'the run ends');
  });
  const result = judged(ticking({}), atEnd);
  expect([result.verdict, result.reason]).toEqual([
    'inconclusive',
    expect.stringContaining('AT-END was never judged'),
  ]);
  expect(judged(ticking({ endless: false }), atEnd).verdict).toBe('violation');
});
