/** Which pauses a reduced search runs straight through. `Pause.merge` says what each kind means. */
import { conflict } from '../engine/race.js';
import type { Contention, Touch } from './contention.js';
import type { Agent, Linker, Node } from './linker.js';
import type { StateVector } from './state-vector.js';

export const MUST_STOP = -1;

export const leads = (pause: Node): boolean => pause.merge === 'lead' && !pause.resource?.shared;

/** A thread's shadow once it has run through a pause. `lead` is whether its step so far leads. */
export function shadowPast(
  pause: Node,
  shadow: number,
  lead: boolean,
  contention: Contention,
): number {
  const { merge, touch } = pause;
  if (merge === 'never' || (merge !== 'lead' && pause.resource?.shared)) return MUST_STOP;
  if (merge === 'eager') return shadow;
  if (merge !== 'private') return shadow === 0 && (lead || merge === 'soft') ? 0 : MUST_STOP;
  if (touch === undefined || touch.solitary) return shadow;
  return touch.contended ? MUST_STOP : contention.extend(shadow, touch);
}

/** Holds an access against what other threads have just done, or are about to do. */
export function declare(
  touch: Touch,
  by: Agent,
  state: StateVector,
  { agents, contention }: Linker,
): void {
  for (let i = 0; i < agents.length; i++) {
    const other = agents[i];
    if (other === by) continue;
    const shadow = state.vector[other.shadowSlot];
    if (shadow !== 0) contention.meet(touch, shadow);
    if (touch.contended) continue;
    const poised = state.placeOf(other)?.touch;
    if (poised !== undefined && conflict(touch, poised)) contention.demote(touch);
  }
}
