/** Ways to break a kernel on purpose, and a short notation for the drivers that show it. */
import type { CheckOptions, Scenario } from 'bottomhalf';
import {
  linuxScenario,
  windowsScenario,
  type LinuxProgram,
  type Statement,
} from 'bottomhalf/properties';
import { setup, type AnyStateMachine } from 'xstate';
import type { Op, Place, Program, Routine } from '../../src/engine/program.js';
import { memo } from '../../src/engine/values.js';

export interface Mutant {
  /** What is wrong with it. */
  readonly flaw: string;
  readonly driver: Scenario;
  readonly machines?: CheckOptions['machines'];
  readonly api?: (scenario: Scenario) => Scenario;
}

/** A machine with other transitions: `{ 'SCHED.idle': { START: ... } }`; the root is `''`. */
export function rewired(machine: AnyStateMachine, changes: Record<string, object>) {
  const rewire = (node, path: string[]) => ({
    ...node,
    on: { ...node.on, ...changes[path.join('.')] },
    ...(node.states && {
      states: Object.fromEntries(
        Object.entries(node.states).map(([name, state]) => [name, rewire(state, [...path, name])]),
      ),
    }),
  });
  return setup(machine.implementations as never).createMachine(rewire(machine.config, []));
}

/** Gives a function that makes a routine yield `change(op)` in place of each operation. */
function changing(change: (op: Op) => Op): (routine: Routine) => Routine {
  const [routines, places] = [new Map<Routine, Routine>(), new Map<Place, Place>()];
  const wrap = (place: Place): Place =>
    memo(places, place, () => ({
      op: change(place.op),
      next: (result) => wrap(place.next(result)),
    }));
  return (routine) =>
    memo(routines, routine, () => ({
      name: routine.name,
      site: routine.site,
      start: (args, k) => wrap(routine.start(args, k)),
    }));
}

/** The driver's calls of `name` keep that name, and do what `impostor` does. */
export const replacingCall =
  (name: string, impostor: Routine) =>
  (scenario: Scenario): Scenario => ({
    ...scenario,
    instantiate(config) {
      const { platform, program } = scenario.instantiate(config);
      const routine = { name, entry: impostor.entry, start: impostor.start };
      const wrap = changing((op) =>
        op.op === 'call' && op.routine.name === name ? { ...op, routine } : op,
      );
      const changed: Program = Object.assign(Object.create(program), {
        routine: (handler: string) => wrap(program.routine(handler)),
        tasks: program.tasks.map((task) => ({ ...task, routine: wrap(task.routine) })),
      });
      return { platform, program: changed };
    },
  });

/** The softirq loop takes the vectors of a pass from the last to the first. */
export const reversingPasses = (scenario: Scenario): Scenario => ({
  ...scenario,
  instantiate(config) {
    const { platform, program } = scenario.instantiate(config);
    const loop = changing((op) =>
      op.op === 'jump' ? { ...op, args: op.args.with(0, (op.args[0] as []).toReversed()) } : op,
    );
    const boot = changing((op) =>
      op.op === 'spawn' && op.thread.level === 'softirq'
        ? { ...op, thread: { ...op.thread, body: loop(op.thread.body) } }
        : op,
    );
    return { platform: { ...platform, boot: boot(platform.boot) }, program };
  },
});

/** `call object { body }; call` */
function parse(text: string): Statement[] {
  const tokens = text.match(/\w+|[{};]/g) ?? [];
  const block = (): Statement[] => {
    const statements: Statement[] = [];
    for (let call = tokens.shift(); call && call !== '}'; call = tokens.shift()) {
      if (call === ';') continue;
      const on = /\w/.test(tokens[0] ?? '') ? tokens.shift() : undefined;
      statements.push({ call, on, body: tokens[0] === '{' && tokens.shift() ? block() : [] });
    }
    return statements;
  };
  return block();
}

/** Tasks are set apart by `|`. */
const programOf = (tasks: string, handlers: Record<string, string>) => ({
  endless: false,
  tasks: tasks.split('|').map(parse),
  handlers: Object.fromEntries(Object.entries(handlers).map(([name, text]) => [name, parse(text)])),
});

export const linuxDriver = (tasks: string, handlers = {}, more: Partial<LinuxProgram> = {}) =>
  linuxScenario({ kernel: '6.12', queue: 'system', ...programOf(tasks, handlers), ...more });

export const windowsDriver = (tasks: string, handlers = {}) =>
  windowsScenario({ kernel: 'windows', ...programOf(tasks, handlers) });
