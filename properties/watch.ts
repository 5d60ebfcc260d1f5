/** Properties beside a run, where they report and do not end it. */
import type { Observable } from 'rxjs';
import type { KernelEvent } from '../src/runtime/events.js';
import { rx } from '../src/host/index.js';
import { Broken, type Observation, type Property, type Violation } from '../src/engine/events.js';

const isObservation = (event: KernelEvent): event is Observation =>
  event.type !== 'step' && event.type !== 'forward' && event.type !== 'violation';

/** Emits a violation for each property that a live run's events break, once, as it happens. */
export function watch(
  events$: Observable<KernelEvent>,
  properties: readonly Property[],
): Observable<Violation> {
  const { defer, filter, mergeMap } = rx();
  return defer(() => {
    const states = new Map(properties.map((property) => [property, property.initial]));
    const judge = (event: Observation): Violation[] =>
      [...states].flatMap(([property, state]) => {
        const next = property.observe(state, event);
        states.set(property, next);
        if (!(next instanceof Broken)) return [];
        states.delete(property);
        const { name } = property;
        return { kind: 'assertion', message: `${name}: ${next.reason}`, property: name } as const;
      });
    return events$.pipe(filter(isObservation), mergeMap(judge));
  });
}

export interface Coverage {
  /** Use these in place of the properties given, in any number of checks and runs. */
  readonly properties: readonly Property[];
  /** The names of those whose premise has not been met yet. */
  unmet(): string[];
}

/** Tells a property that held from one that was never put to the test. */
export function coverage(properties: readonly Property[]): Coverage {
  const unmet = new Set(properties.filter((property) => property.premise));
  return {
    properties: properties.map((property) => ({
      name: property.name,
      initial: property.initial,
      awaits: property.awaits?.bind(property),
      ignores: (event) => property.ignores?.(event) ?? false,
      observe(state, event) {
        if (unmet.has(property) && property.premise!(state, event)) unmet.delete(property);
        return property.observe(state, event);
      },
    })),
    unmet: () => [...unmet].map(({ name }) => name),
  };
}
