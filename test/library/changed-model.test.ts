// Two primitives with one interface stand for two releases of the model.
import { check, compileC, format, replay, run } from 'bottomhalf';
import { choose, fail, kernelCall, pause, primitive, warn } from 'bottomhalf/kernel';
import { expect, test } from 'vitest';
import { decodeToken, encodeToken } from '../../src/library/token.js';

const DRIVER = `
static struct { int first, second; struct timer_list timer; } *dev;
static void tick(struct timer_list *timer) {
  bus_poke();
  if (bus_mode() == 2) dev->first = 1;
  bus_poke();
  dev->second = 1;
}
static int start(void) {
  dev = kzalloc(sizeof(*dev), GFP_KERNEL);
  bus_poke();
  timer_setup(&dev->timer, tick, 0);
  mod_timer(&dev->timer, jiffies + HZ);
  return 0;
}
static void stop(void) { del_timer(&dev->timer); bus_poke(); kfree(dev); }
module_init(start);
module_exit(stop);`;

function model(modes, cycle, header = 'void bus_poke(void) { __k_bus_cycle(); }') {
  const calls = {
    bus_cycle: kernelCall('bus_cycle', { takes: [] }, cycle),
    bus_mode: kernelCall('bus_mode', { takes: [] }, () => choose(modes)),
  };
  const headers = [`int bus_mode(void);\n${header}`];
  const primitives = [primitive({ name: 'bus', system: 'linux', calls, headers })];
  return (source = DRIVER) => compileC(source, 'bus.c', { kernel: '6.12', primitives });
}

const before = model([1, 2], function* () {});
const after = model(
  [3, 2, 1],
  function* () {
    yield* pause();
    if (yield* choose([true, false])) yield* pause();
  },
  'static int __pokes;\nvoid bus_poke(void) { WRITE_ONCE(__pokes, 1); __k_bus_cycle(); __k_bus_cycle(); }',
);

const [old, changed] = [await before(), await after()];
const { violations } = check(old, { all: true });
const [{ replay: token }] = violations;
const essence = ({ kind, message, site }) => ({ kind, message, line: site?.line });

test('each violation outlives new pauses, choices, calls and accesses', () => {
  expect(violations.length).toBeGreaterThan(2);
  for (const violation of violations) {
    const result = replay(changed, violation.replay);
    expect(result.violations.map(essence)).toEqual([essence(violation)]);
    expect(result.partialMatch).toBeUndefined();
  }
});

test('and their removal', () => {
  const [violation] = check(changed).violations;
  const result = replay(old, violation.replay);
  expect(result.violations.map(({ kind }) => kind)).toEqual([violation.kind]);
});

test('a run keeps its outside choices, wherever they now are in the list', () => {
  const { events, status } = replay(changed, run(old).replay);
  const modes = events.filter(({ type, name }) => type === 'return' && name === 'bus_mode');
  expect([status, ...modes.map(({ result }) => result)]).toEqual(['completed', 1]);
});

test('observers see only the run that was found', () => {
  const seen = [];
  const { events } = replay(changed, token, {
    onStart: (live) => live.events$.subscribe((event) => seen.push(event)),
  });
  expect(seen).toEqual(events);
});

test('a changed model excuses a new comment, and not an edit', async () => {
  expect(replay(await after(`// New.\n${DRIVER}`), token).status).toBe('violation');
  const edited = await after(DRIVER.replace('+ HZ', '+ 2 * HZ'));
  expect(() => replay(edited, token)).toThrow(/does not fit.*this one has changed/);
});

test('a violation that can no longer happen is never swapped silently for another', async () => {
  const { replay: token } = violations.find(({ message }) => message.includes('dev.first'));
  const result = replay(await model([1], function* () {})(), token);
  expect(result.violations[0].message).not.toContain('dev.first');
  expect(format(result)).toMatch(/Matched only in part: .* not at the recorded place/s);
});

test('a new check does not hide the recorded violation, and is named', async () => {
  const strict = model([1, 2], () => warn('api-misuse', 'pokes a bus that is off'));
  expect(replay(await strict(), token)).toMatchObject({
    violations: [{ message: violations[0].message }],
    partialMatch: expect.stringContaining('finds api-misuse earlier'),
  });
});

test('one that no run gets past is shown, as what it is', async () => {
  const fatal = model([1, 2], () => fail('null-dereference', 'pokes a bus that is gone'));
  expect(replay(await fatal(), token)).toMatchObject({
    violations: [{ kind: 'null-dereference' }],
    partialMatch: expect.stringContaining('not the recorded one'),
  });
});

test('threads are known by name, whatever their numbers', () => {
  const recording = decodeToken(token);
  const shifted = encodeToken({
    ...recording,
    legs: recording.legs.map((leg) => ({ ...leg, thread: 20 - leg.thread })),
    names: new Map([...recording.names].map(([number, name]) => [20 - number, name])),
  });
  expect(replay(old, shifted).violations.map(essence)).toEqual([essence(violations[0])]);
});

test('a token with an option of a later version is refused by that name', () => {
  const recording = decodeToken(token);
  const later = encodeToken({ ...recording, config: { ...recording.config, memory: 'weak' } });
  expect(() => replay(old, later)).toThrow(/later bottomhalf, with the option memory/);
});
