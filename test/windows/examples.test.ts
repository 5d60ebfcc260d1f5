import { join } from 'node:path';
import { check, load, run, type Scenario } from 'bottomhalf';
import { describe, expect, test } from 'vitest';

const SET_THEN_ALLOC = 'ioctl MY_IOCTL_TIMER_SET 1; sleep 2000; ioctl MY_IOCTL_TIMER_ALLOC 1';

const EXERCISES: [name: string, user: string | null, log: string[]][] = [
  ['1-timer', null, [1, 2, 3].map((n) => `${n}: ${n} s since the load, at DISPATCH_LEVEL`)],
  ['2-ioctl', 'ioctl MY_IOCTL_TIMER_SET 1', ['1: timer: the process is Idle']],
  [
    '3-work',
    SET_THEN_ALLOC,
    ['1: timer: the process is Idle', '3: work item: the process is System'],
  ],
  ['4-thread', null, ['0: thread: the process is System']],
];

async function example(
  name: string,
  language: string,
  user: string | null = null,
): Promise<Scenario> {
  const path = join(import.meta.dirname, '../../examples/windows', `${name}.${language}`);
  if (language === 'c') return load(path, user === null ? {} : { user: [user] });
  return ((await import(path)) as { default: Scenario }).default;
}

describe.each(['c', 'ts'])('in %s', (language) => {
  test.each(EXERCISES)(
    '%s logs what the exercise asks, and verifies on 1, 2 and 3 CPUs',
    async (name, user, log) => {
      const [scripted, free] = [await example(name, language, user), await example(name, language)];
      for (const cpus of [1, 2, 3]) {
        expect(
          run(scripted, { cpus }).log.map(({ seconds, text }) => `${seconds}: ${text}`),
        ).toEqual(log);
        // Any two calls are tried on two CPUs, and the exercise's own on the others.
        const { verdict, unreached } = check(cpus === 2 ? free : scripted, {
          cpus,
          bounds: { repeats: 3 },
        });
        expect([verdict, cpus === 2 ? unreached : []]).toEqual(['verified', []]);
      }
    },
  );
});
