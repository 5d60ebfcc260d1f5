/** A timer queues its DPC with no call, and an insert may return late, so inserts are seen in messages. */
import { DISPATCH_LEVEL } from '../../machines/windows/irql.js';
import type { Observation } from '../../src/engine/events.js';
import { nameOf } from '../../src/engine/steps.js';
import type { Judge, Notes } from '../notes.js';
import {
  called,
  callOf,
  entered,
  exited,
  isRunning,
  returned,
  sent,
  trackRuns,
  type Handled,
  type Rule,
  type Sent,
} from '../rule.js';

const INSERT = /^KeInsertQueueDpc$/;

/** What an event does to the DPC `name`, which is noted as `queued` while it is. */
interface Change {
  readonly name: string;
  /** An insert, whether or not the DPC was queued before. */
  readonly offered?: Sent;
  readonly queued?: Sent;
  readonly removed?: boolean;
  /** A run from a queue; `unqueued` is set if the DPC was in none. */
  readonly started?: Handled;
  readonly unqueued?: boolean;
}

function trackQueued(event: Observation, notes: Notes): Change | undefined {
  const offered = sent(event, 'dpc', 'INSERT');
  if (offered) {
    const name = nameOf(offered.to);
    const queued = notes.get(`queued ${name}`) ? undefined : offered;
    notes.set(`queued ${name}`, true);
    return { name, offered, queued };
  }
  const removal = returned(event, /^KeRemoveQueueDpc$/);
  if (removal?.result) {
    notes.take(`queued ${removal.args[0]}`);
    return { name: `${removal.args[0]}`, removed: true };
  }
  // The clock may call a timer's DPC directly, which leaves a queued instance where it is.
  if (sent(event, 'cpu', 'CALL_DPC')) notes.set(`direct ${event.thread}`, true);
  const started = entered(event, 'DPC');
  if (!started || notes.take(`direct ${event.thread}`)) return undefined;
  const name = nameOf(started.object);
  return { name, started, unqueued: !notes.take(`queued ${name}`) };
}

/** Follows an instance through the lists under `instances`: it is `dpc`, and `dpc#thread` as it runs. */
function trackInstances(event: Observation, notes: Notes, change: Change | undefined): void {
  const end = exited(event, 'DPC');
  const leaves = change?.started ?? change?.removed;
  const gone = end ? `${nameOf(end.object)}#${end.thread}` : leaves && change!.name;
  for (const key of gone ? notes.keys('instances ') : [])
    if (notes.remove(`instances ${key}`, gone as string) && change?.started)
      notes.add(`instances ${key}`, `${gone}#${event.thread}`);
}

/** Holds the result of each insert to `wanted`, where that gives an answer. */
function expectResult(event: Observation, notes: Notes, wanted: boolean | undefined): void {
  const key = `insert ${event.thread}`;
  if (wanted !== undefined && notes.get(key)) notes.set(key, wanted ? 'TRUE' : 'FALSE');
  const call = callOf(event, INSERT);
  if (call?.type === 'call') notes.set(key, true);
  const expected = call?.type === 'return' && notes.take(key);
  if (typeof expected === 'string')
    notes.expect(
      Boolean(call!.result) === (expected === 'TRUE'),
      `KeInsertQueueDpc(${call!.args[0]}) should have returned ${expected}`,
    );
}

const once: Judge = (event, notes) => {
  const change = trackQueued(event, notes);
  expectResult(event, notes, change?.offered && change.queued !== undefined);
  if (change?.unqueued) notes.expect(false, `${change.name} runs, though it is not queued`);
  for (const name of event.type === 'end' ? notes.keys('queued ') : [])
    notes.expect(false, `${name} was queued, and never ran`);
};

const firstArguments: Judge = (event, notes) => {
  const call = callOf(event, INSERT);
  if (call)
    notes.set(`given ${call.thread}`, call.type === 'call' && `${call.args[1]}, ${call.args[2]}`);
  const change = trackQueued(event, notes);
  if (!change || (change.offered && !change.queued)) return;
  const given = notes.take(`arguments ${change.name}`);
  if (change.queued) notes.set(`arguments ${change.name}`, notes.get(`given ${event.thread}`));
  const got = change.started && `${change.started.args[2]}, ${change.started.args[3]}`;
  if (got && given) notes.expect(got === given, `${change.name} gets (${got}), not (${given})`);
};

const dequeued: Judge = (event, notes) => {
  trackRuns(event, notes, 'DPC');
  const change = trackQueued(event, notes);
  expectResult(event, notes, (change?.queued && isRunning(notes, change.name)) || undefined);
};

type Settings = { target?: number; importance?: string };

function trackSettings(event: Observation, notes: Notes): void {
  const message = sent(event, 'dpc', 'INIT', 'TARGET', 'IMPORTANCE');
  if (!message) return;
  const { type, cpu, importance } = message.event;
  const name = nameOf(message.to);
  if (type !== 'IMPORTANCE') notes.set(`target ${name}`, type === 'TARGET' && `${cpu}`);
  if (type !== 'TARGET') notes.set(`importance ${name}`, importance !== 'medium' && importance);
}

const settingsOf = (notes: Notes, name: string): Settings => ({
  target: notes.get(`target ${name}`) ? Number(notes.get(`target ${name}`)) : undefined,
  importance: notes.get<string>(`importance ${name}`),
});

const now: Judge = (event, notes) => {
  const { thread } = event;
  trackSettings(event, notes);
  const change = trackQueued(event, notes);
  trackInstances(event, notes, change);
  const call = callOf(event, INSERT);
  if (call) notes.set(`inserting ${thread}`, call.type === 'call');
  if (change?.queued && notes.get(`inserting ${thread}`)) {
    const { target, importance } = settingsOf(notes, change.name);
    if (target === undefined && !importance)
      notes.add(`instances on ${change.queued.event.cpu}`, change.name);
  }
  const lower = sent(event, 'cpu', 'LOWER');
  const owed = lower && notes.list(`instances on ${nameOf(lower.to)}`);
  if (owed?.length && Number(lower!.event.to) < DISPATCH_LEVEL) {
    notes.premise();
    notes.set(`instances before ${thread}`, owed);
  }
  const where = event.type === 'placed' ? `on ${event.cpu}` : `before ${thread}`;
  const [late] =
    event.type === 'placed' || event.type === 'return' ? notes.list(`instances ${where}`) : [];
  if (late) notes.expect(false, `${thread} goes on below DISPATCH_LEVEL before ${late} has run`);
};

const order: Judge = (event, notes) => {
  trackSettings(event, notes);
  const { name, queued, started, removed } = trackQueued(event, notes) ?? { name: '' };
  if (queued) {
    const { cpu, ahead } = queued.event;
    const { target = cpu, importance } = settingsOf(notes, name);
    const others = notes.list(`queue ${target}`);
    const first = importance === 'high' || (ahead && target === cpu);
    notes.set(`queue ${target}`, first ? [name, ...others] : [...others, name]);
  }
  if (started)
    notes.expect(
      notes.list(`queue ${started.cpu}`)[0] === name,
      `${name} runs on processor ${started.cpu}, where it is not first in the queue`,
    );
  for (const cpu of started || removed ? notes.keys('queue ') : [])
    notes.remove(`queue ${cpu}`, name);
};

const removal: Judge = (event, notes) => {
  const change = trackQueued(event, notes);
  if (change?.removed) notes.premise();
  if (change?.started && notes.get(`removed ${change.name}`))
    notes.expect(false, `${change.name} runs after KeRemoveQueueDpc() has returned TRUE`);
  if (change) notes.set(`removed ${change.name}`, change.removed);
};

const flush: Judge = (event, notes) => {
  const change = trackQueued(event, notes);
  trackInstances(event, notes, change);
  if (change?.queued) notes.add('instances anywhere', change.name);
  const direct = !change && entered(event, 'DPC');
  if (direct) notes.add('instances anywhere', `${nameOf(direct.object)}#${direct.thread}`);
  const awaited = `instances awaited by ${event.thread}`;
  if (called(event, /^KeFlushQueuedDpcs$/)) notes.set(awaited, notes.list('instances anywhere'));
  if (callOf(event, /^KeFlushQueuedDpcs$/) && notes.get(awaited))
    notes.expect(
      event.type === 'call',
      'KeFlushQueuedDpcs() returns before an earlier DPC has run',
    );
};

export const DPC_RULES = {
  'W-DPC-ONCE': {
    statement:
      'An insert returns TRUE exactly when the DPC was not queued, and each TRUE gives one run unless it is removed.',
    judge: once,
  },
  'W-DPC-ARGS': {
    statement: 'A run gets the arguments of the insert that returned TRUE.',
    judge: firstArguments,
  },
  'W-DPC-DEQUEUE': {
    statement: 'A DPC is dequeued before its routine starts, so an insert during the run succeeds.',
    judge: dequeued,
  },
  'W-DPC-NOW': {
    statement:
      'A default DPC has run, unless it is removed, before its processor goes on with a thread below DISPATCH_LEVEL.',
    judge: now,
  },
  'W-DPC-ORDER': {
    statement:
      'A DPC runs on the processor that it was queued to, in queue order, with `HighImportance` going first.',
    judge: order,
  },
  'W-DPC-REMOVE': {
    statement: 'If `KeRemoveQueueDpc` returns TRUE, that run never happens.',
    judge: removal,
  },
  'W-DPC-FLUSH': {
    statement:
      "`KeFlushQueuedDpcs` outlasts every DPC that was queued or running at the call, expired timers' included.",
    judge: flush,
  },
} satisfies Record<string, Rule>;
