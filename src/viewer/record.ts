/** Watches a live run through XState's inspection events, and keeps what each actor did. */
import type { AnyActorRef, AnyMachineSnapshot, AnyStateMachine, InspectionEvent } from 'xstate';
import type { LiveOptions } from '../library/run.js';
import type { RunResult } from '../report/results.js';
import type { LiveRun } from '../runtime/live-run.js';
import type { AddressSpace } from '../engine/address-space.js';
import type { Thread } from '../engine/program.js';
import { keyOf, memo } from '../engine/values.js';
import { labelKey } from './charts/statechart.js';
import type { Change } from './story.js';

export interface Delivery extends Omit<Change, 'row'> {
  readonly actor: string;
  /** The index of the run's event that tells of it, or -1 during the boot. */
  readonly eventIndex: number;
  /** Whether the active states are others than before. */
  readonly moved: boolean;
  /** Whether the context is another than before. */
  readonly changed: boolean;
  /** Whether the active states are those in which it started. */
  readonly atStart: boolean;
}

export interface Recording {
  readonly result: RunResult;
  readonly deliveries: readonly Delivery[];
  /** By actor, in the order of their starting. */
  readonly machines: ReadonlyMap<string, AnyStateMachine>;
  readonly threads: ReadonlyMap<string, Thread>;
  readonly ticksPerSecond: number;
}

function fieldsOf(object: object, space: AddressSpace): string {
  const fields = Object.entries(object).filter(([name]) => name !== 'kernel');
  return fields.map(([name, value]) => `${name}: ${space.show(value)}`).join(', ');
}

type Raw = Omit<Delivery, 'context'> & { readonly context: object };

export function record(
  play: (watching: Pick<LiveOptions, 'inspect' | 'onStart'>) => RunResult,
): Recording {
  const raw: Raw[] = [];
  const machines = new Map<string, AnyStateMachine>();
  const latest = new Map<string, Raw>();
  const starts = new Map<string, string>();
  let live: LiveRun | undefined;
  let sender: string | undefined;
  let taken: string[] = [];

  function inspect(seen: InspectionEvent): void {
    if (seen.type === '@xstate.event') sender = (seen.sourceRef as AnyActorRef | undefined)?.id;
    if (seen.type === '@xstate.microstep') taken.push(...seen._transitions.map(labelKey));
    if (seen.type !== '@xstate.snapshot' || seen.actorRef.sessionId === seen.rootId) return;
    const { id } = seen.actorRef as AnyActorRef;
    const { machine, context, _nodes } = seen.snapshot as AnyMachineSnapshot;
    const active = _nodes.map((node) => node.id).sort();
    const before = latest.get(id);
    const delivery: Raw = {
      actor: id,
      eventIndex: before && live ? live.events.length : -1,
      ...(before && { event: seen.event.type, sender }),
      active,
      taken,
      context: context ?? {},
      moved: before !== undefined && before.active.join() !== active.join(),
      changed: before !== undefined && keyOf(before.context) !== keyOf(context),
      atStart: memo(starts, id, () => active.join()) === active.join(),
    };
    machines.set(id, machine);
    latest.set(id, delivery);
    raw.push(delivery);
    taken = [];
  }

  const result = play({ inspect, onStart: (started) => (live = started) });
  const threads = new Map([...live!.threads].map(([id, { thread }]) => [id, thread]));
  const { platform, space } = live!.world;
  const deliveries = raw.map((each) => ({ ...each, context: fieldsOf(each.context, space) }));
  return { result, deliveries, machines, threads, ticksPerSecond: platform.ticksPerSecond };
}
