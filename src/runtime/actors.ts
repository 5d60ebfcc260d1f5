/** Real XState actors in one system. Every event reaches its actor over an RxJS stream. */
import type { Subject } from 'rxjs';
import {
  createActor,
  createMachine,
  type AnyActorRef,
  type AnyMachineSnapshot,
  type InspectionEvent,
  type Observer,
} from 'xstate';
import type { Emitted, Message } from '../../machines/core/protocol.js';
import { keyOf, memo } from '../engine/values.js';
import type { Reaction, World } from '../engine/world.js';
import { rx } from '../host/index.js';

export type Inspect = Observer<InspectionEvent> | ((event: InspectionEvent) => void);

interface Envelope {
  readonly from: string;
  readonly event: Message;
}

/** XState has no public way to send from outside an actor in the name of another. */
interface Relay {
  _relay(source: AnyActorRef, target: AnyActorRef, event: Message): void;
}

const kernelMachine = createMachine({ id: 'kernel' });

export class Actors {
  private readonly root: AnyActorRef;
  private readonly running = new Map<string, { actor: AnyActorRef; inbox: Subject<Envelope> }>();
  private readonly stores = new Map<string, unknown>();
  private readonly emitted$ = new (rx().Subject)<Emitted>();
  private readonly foreseen = new WeakMap<object, Map<string, Reaction>>();

  constructor(
    private readonly world: World,
    inspect?: Inspect,
  ) {
    this.root = createActor(kernelMachine, { id: 'kernel', inspect }).start();
  }

  get ids(): string[] {
    return [...this.running.keys()];
  }

  stateOf(id: string): unknown {
    const live = this.running.get(id);
    if (live) return live.actor.getSnapshot();
    return this.stores.has(id) ? this.stores.get(id) : this.world.behaviourOf(id).initial;
  }

  /** What an event would do to a state, without doing it. */
  foresee(id: string, state: unknown, event: Message): Reaction {
    const behaviour = this.world.behaviourOf(id);
    if (!behaviour.machine) return behaviour.react(state, event);
    if (!this.foreseen.has(state as object)) this.foreseen.set(state as object, new Map());
    return memo(this.foreseen.get(state as object)!, keyOf(event), () =>
      behaviour.react(state, event),
    );
  }

  /** Gives what the actor emits, or null if it refuses. */
  deliver(from: string, to: string, event: Message): readonly Emitted[] | null {
    const state = this.stateOf(to);
    const isMachine = this.world.behaviourOf(to).machine !== undefined;
    // A question changes nothing, and would only crowd an inspector's diagram.
    if (!isMachine || event.type.endsWith('?')) {
      const reaction = this.foresee(to, state, event);
      if (reaction && !isMachine) this.stores.set(to, reaction[0]);
      return reaction && (reaction.slice(1) as Emitted[]);
    }
    if (!(state as AnyMachineSnapshot).can(event)) return null;
    const emitted: Emitted[] = [];
    const listening = this.emitted$.subscribe((item) => emitted.push(item));
    this.start(to).inbox.next({ from, event });
    listening.unsubscribe();
    return emitted;
  }

  start(id: string): { actor: AnyActorRef; inbox: Subject<Envelope> } {
    return memo(this.running, id, () => {
      const input = { kernel: this.world.config.kernel };
      const actor = createActor(this.world.behaviourOf(id).machine!, {
        id,
        input,
        parent: this.root,
      });
      const inbox = new (rx().Subject)<Envelope>();
      const system = actor.system as unknown as Relay;
      inbox.subscribe(({ from, event }) => system._relay(this.start(from).actor, actor, event));
      actor.on('*', (item: Emitted) => this.emitted$.next(item));
      return { actor: actor.start(), inbox };
    });
  }
}
