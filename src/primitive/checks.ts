/** What is asked of a user's machine, so that a mistake in it is an error and not a wrong verdict. */
import { initialTransition, type AnyStateMachine, type AnyStateNode } from 'xstate';
import { InputError } from '../engine/errors.js';

export const isMachine = (value: unknown): value is AnyStateMachine =>
  typeof (value as AnyStateMachine | undefined)?.getInitialSnapshot === 'function';

const nodesIn = (node: AnyStateNode): AnyStateNode[] => [
  node,
  ...Object.values(node.states).flatMap(nodesIn),
];

/** A guard or an action is a name, an object with a name, or a function, which may join others. */
function namesIn(given: unknown): string[] {
  if (typeof given === 'string') return [given];
  const { type, guards = [] } = Object(given) as { type?: string; guards?: unknown[] };
  return typeof given === 'object' && type ? [type] : guards.flatMap(namesIn);
}

/** The search sees only what `assign`, `emit`, `raise` and `enqueueActions` do. */
const PURE = /^xstate\.(assign|emit|raise|enqueueActions|log)$/;

function faultIn(node: AnyStateNode, { implementations }: AnyStateMachine): string | undefined {
  const codeOf = (action: unknown): { type?: string } | undefined => {
    const [name] = namesIn(action);
    return (name === undefined ? action : implementations.actions[name]) as object | undefined;
  };
  const assigns = (action: unknown): boolean => codeOf(action)?.type === 'xstate.assign';
  if (node.invoke.length > 0 || node.after.length > 0)
    return 'uses invoke or after, which a search cannot follow; give that work to a thread';
  if (node.type === 'final' && node.parent === node.machine.root)
    return 'is final, so the machine would refuse every later event; make it a plain state';
  for (const [event, ways] of node.transitions)
    if (event.endsWith('?') && ways.some(({ target, actions }) => target || actions.some(assigns)))
      return `changes on ${event}, but an event that ends in ? may only ask`;
  const transitions = [...[...node.transitions.values()].flat(), ...(node.always ?? [])];
  for (const name of transitions.flatMap(({ guard }) => namesIn(guard)))
    if (!implementations.guards[name]) return `names the guard ${name}, which is not defined`;
  for (const action of [...node.entry, ...node.exit, ...transitions.flatMap((t) => t.actions)]) {
    const [[name], code] = [namesIn(action), codeOf(action)];
    if (!code) return `names the action ${name}, which is not defined`;
    if (code.type ? !PURE.test(code.type) : !('resolve' in code))
      return `has an action${name ? `, ${name},` : ''} that a search would not run; use assign() or emit()`;
  }
  return undefined;
}

export function checkMachine(kind: string, machine: AnyStateMachine): void {
  for (const node of nodesIn(machine.root)) {
    const fault = faultIn(node, machine);
    const state = node.parent ? `the state ${node.path.join('.')} of ` : '';
    if (fault) throw new InputError(`${state}the machine ${kind} ${fault}`);
  }
  const [{ status, error }] = initialTransition(machine, { kernel: '6.12' });
  if (status === 'error') throw error;
}

/** A state that refused `FREE` would make `kfree()` wait, which would read as the driver's deadlock. */
export function checkFreeable(kind: string, machine: AnyStateMachine): void {
  const takesFree = (node: AnyStateNode): boolean => {
    const children = Object.values(node.states).filter(({ type }) => type !== 'history');
    const own = node.transitions.get('FREE') ?? node.transitions.get('*') ?? [];
    // XState takes a transition with no target and no action to forbid the event.
    if (own.some(({ target, actions }) => target !== undefined || actions.length > 0)) return true;
    if (node.type === 'parallel') return children.some(takesFree);
    return children.length > 0 && children.every(takesFree);
  };
  if (!takesFree(machine.root))
    throw new InputError(
      `the machine ${kind} must take FREE in every state, with a target or an action, for its memory may be freed`,
    );
}
