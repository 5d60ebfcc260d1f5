/** Puts what went wrong in a live run into the driver's terms. */
import type { AnyMachineSnapshot } from 'xstate';
import type { ViolationKind } from '../../machines/core/protocol.js';
import type { Site } from '../engine/errors.js';
import type { Violation } from '../engine/events.js';
import { holdersIn } from '../engine/holders.js';
import type { Access, Fault, Pause } from '../engine/program.js';
import { race } from '../engine/race.js';
import type { Stack } from '../engine/stack.js';
import type { KernelEvent } from './events.js';
import type { LiveRun } from './live-run.js';

/** Where a thread stands at the end of a schedule that ends in a race or a hang. */
export interface Standing {
  readonly thread: string;
  readonly text: string;
  readonly site: Site | undefined;
}

export interface Diagnosis {
  readonly violation: Violation;
  readonly standings: readonly Standing[];
}

/** The handler that a thread was last seen to be in, at some point of the run. */
function handlerAt(events: readonly KernelEvent[], thread: string, index: number): string {
  let depth = 0;
  for (const event of events.slice(0, index).reverse()) {
    if (event.thread !== thread) continue;
    if (event.type === 'exit') depth++;
    if (event.type === 'enter' && depth-- === 0) return `${event.handler}()`;
  }
  return thread;
}

const stackOf = (run: LiveRun, thread: string): Stack | undefined => run.threads.get(thread)?.stack;

const who = (thread: string, stack: Stack | undefined): string =>
  stack?.handler ? `${stack.handler.name}()` : thread;

/** `stacks` are where the threads at fault stand. */
function violationOf(
  run: LiveRun,
  kind: ViolationKind,
  message: string,
  site: Site | undefined,
  stacks: readonly (Stack | undefined)[],
): Violation {
  const calls = run.events.flatMap((event) => (event.type === 'call' ? event.name : []));
  const waiting = [...run.threads.values()].flatMap(({ stack }) => stack?.call?.routine.name ?? []);
  const standsIn = stacks.flatMap((stack) => stack?.call?.routine.name ?? []);
  const named = run.events.flatMap((event) =>
    event.type === 'enter' && message.split(/[ ;]/).includes(`${event.handler}()`)
      ? event.kind
      : [],
  );
  return {
    kind,
    message,
    site,
    hint: run.world.platform.hint({
      kind,
      message,
      calls: [...calls, ...waiting],
      standsIn,
      handlers: named,
    }),
  };
}

export function explainFault(run: LiveRun, thread: string, stack: Stack, fault: Fault): Violation {
  let message = fault.whole ? fault.message : `${who(thread, stack)} ${fault.message}`;
  const other = fault.thread;
  if (other) message = message.replace(` ${other} `, () => ` ${who(other, stackOf(run, other))} `);
  if (fault.freed) {
    const at = run.events.findLastIndex(
      (event) => event.type === 'free' && event.block === fault.freed,
    );
    if (at < 0) message += `, which is not allocated`;
    else
      message += ` after ${handlerAt(run.events, run.events[at].thread, at)} freed ${fault.freed}`;
  }
  const violation = violationOf(run, fault.kind, message, stack.site, [stack]);
  return fault.property ? { ...violation, hint: undefined, property: fault.property } : violation;
}

const accessOf = (stack: Stack | undefined): Access | undefined =>
  (stack?.op as Pause | undefined)?.access;

/** A race between the next accesses of two of these threads, if there is one. */
export function explainRace(
  run: LiveRun,
  threads: Iterable<string> = run.threads.keys(),
): Diagnosis | undefined {
  const poised = [...threads].flatMap((thread) => {
    const stack = stackOf(run, thread);
    const access = accessOf(stack);
    return access ? { thread, stack: stack!, access } : [];
  });
  const pair = poised
    .flatMap((one, i) => poised.slice(i + 1).map((other) => [one, other]))
    .find(([one, other]) => race(one.access, other.access));
  if (!pair) return undefined;
  const [first, second] = pair.map(({ thread, stack, access: { address, size, write } }) => {
    const text = `${write ? 'writes' : 'reads'} ${run.world.space.nameOf(address, size)}`;
    return { thread, text, site: stack.site, name: who(thread, stack) };
  });
  const other = first.name === second.name ? `another ${second.name}` : second.name;
  const message = `${first.name} ${first.text} while ${other} ${second.text}`;
  return {
    violation: violationOf(run, 'data-race', message, second.site, []),
    standings: [first, second],
  };
}

/** The threads that keep one from moving; undefined if it can move. */
function blockersOf(run: LiveRun, id: string): string[] | undefined {
  const known = run.threads.get(id);
  if (!known?.stack) return undefined;
  const { options, obstacles } = run.rehearse(known.thread);
  if (options.length > 0) return undefined;
  const holders = obstacles.flatMap((actor) => {
    const found = holdersIn((run.actors.stateOf(actor) as AnyMachineSnapshot).context);
    // On a CPU, only the innermost thread is in the way.
    return actor.startsWith('cpu:') ? found.slice(-1).filter((holder) => holder !== id) : found;
  });
  return [...new Set(holders)];
}

/** Threads that each wait for the next, and the last for the first. */
export function waitCycle(run: LiveRun): string[] | undefined {
  const waits = new Map([...run.threads.keys()].map((id) => [id, blockersOf(run, id) ?? []]));
  const walk = (path: string[]): string[] | undefined => {
    for (const next of waits.get(path.at(-1)!) ?? []) {
      const cycle = path.includes(next) ? path.slice(path.indexOf(next)) : walk([...path, next]);
      if (cycle) return cycle;
    }
    return undefined;
  };
  for (const id of waits.keys()) {
    const cycle = walk([id]);
    if (cycle) return cycle;
  }
  return undefined;
}

function standingOf(run: LiveRun, thread: string, loops: boolean): Standing {
  const stack = stackOf(run, thread);
  const site = stack?.site;
  if (loops) return { thread, site, text: 'loops for ever' };
  const blockers = blockersOf(run, thread) ?? [];
  const names = blockers.map((other) =>
    other === thread ? 'itself' : who(other, stackOf(run, other)),
  );
  if (!run.rehearse(run.threads.get(thread)!.thread).hasCpu)
    return {
      thread,
      site,
      text: names.length > 0 ? `cannot go on until ${names[0]} ends` : 'never gets a CPU',
    };
  const { call } = stack!;
  const { space } = run.world;
  const objects = call?.args.filter((arg) => space.blockAt(arg)).map((arg) => space.show(arg));
  const place = call ? ` in ${call.routine.name}(${objects!.join(', ')})` : '';
  return {
    thread,
    site,
    text: `waits${place} for ${names.length > 0 ? names.join(' and ') : 'ever'}`,
  };
}

/** A cycle of waits is the cause of a hang, whatever else is caught up in it. */
export function explainHang(
  run: LiveRun,
  stuck: readonly string[],
  spinning: readonly string[],
): Diagnosis {
  const cycle = waitCycle(run);
  const loopers = cycle ? [] : spinning;
  const standings = [...loopers, ...(cycle ?? stuck)].map((id) =>
    standingOf(run, id, loopers.includes(id)),
  );
  const message = standings
    .map(({ thread, text }) => `${who(thread, stackOf(run, thread))} ${text}`)
    .join('; ');
  const kind = loopers.length > 0 ? 'livelock' : 'deadlock';
  const stacks = standings.map(({ thread }) => stackOf(run, thread));
  return { violation: violationOf(run, kind, message, standings[0]?.site, stacks), standings };
}

/** A property waits for something that no schedule will bring. */
export function explainUnanswered(property: string, reason: string): Diagnosis {
  const message = `${property}: ${reason}, however the run goes on`;
  return { violation: { kind: 'assertion', message, property }, standings: [] };
}
