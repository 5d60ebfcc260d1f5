/** What there is to draw of a machine, read from its own definition. */
import type { AnyStateMachine, AnyStateNode, AnyTransitionDefinition } from 'xstate';

/** One way to take an edge, or to stay in a state. */
export interface Label {
  /** The `labelKey` of the transitions that it stands for. */
  readonly key: string;
  readonly text: string;
}

export interface ChartState {
  readonly id: string;
  readonly name: string;
  /** `any` is no state of the machine: it carries what a parent does in all of its children. */
  readonly kind: AnyStateNode['type'] | 'any';
  readonly description?: string;
  /** The id of the child that is entered first. */
  readonly initial?: string;
  /** The events that it handles without being left. */
  readonly stays: readonly Label[];
  readonly children: readonly ChartState[];
}

export interface ChartEdge {
  readonly from: string;
  readonly to: string;
  readonly labels: Label[];
}

export interface Statechart {
  readonly root: ChartState;
  readonly edges: readonly ChartEdge[];
}

/** How XState keeps `and()`, `or()` and `not()`. */
type Combinator = { readonly name: string; readonly guards?: readonly unknown[] };

export function guardName(guard: unknown): string {
  if (typeof guard === 'string') return guard;
  if (typeof guard !== 'function') return (guard as { type: string }).type;
  const { name, guards } = guard as Combinator;
  if (!guards) return name;
  const parts = guards.map((part) =>
    ['and', 'or'].includes((part as Combinator).name) ? `(${guardName(part)})` : guardName(part),
  );
  return name === 'not' ? `not ${parts[0]}` : parts.join(` ${name} `);
}

const targetsOf = ({ source, target = [] }: AnyTransitionDefinition): AnyStateNode[] =>
  target.filter((node) => node !== source);

export function labelKey(transition: AnyTransitionDefinition): string {
  const { source, eventType, guard } = transition;
  const targets = targetsOf(transition).map(({ id }) => id);
  const way = targets.length > 0 ? [...targets, guard ? guardName(guard) : ''] : [];
  return [source.id, eventType, ...way].join(' ');
}

function labelText({ eventType, guard }: AnyTransitionDefinition, isFallback: boolean): string {
  const condition = guard ? `[${guardName(guard)}]` : isFallback ? '[else]' : '';
  return `${eventType} ${condition}`.trim() || 'always';
}

const isInside = (node: AnyStateNode, ancestor: AnyStateNode): boolean =>
  node.parent !== undefined && (node.parent === ancestor || isInside(node.parent, ancestor));

/** An event that ends in `?` only asks, so it is left out. */
function alternativesIn(node: AnyStateNode): (readonly AnyTransitionDefinition[])[] {
  const changing = [...node.transitions].filter(([event]) => !event.endsWith('?'));
  return [...changing.map(([, alternatives]) => alternatives), node.always ?? []];
}

export function statechartOf(machine: AnyStateMachine): Statechart {
  const edges: ChartEdge[] = [];

  function connect(from: string, to: string, label: Label): void {
    const edge = edges.find((other) => other.from === from && other.to === to);
    if (edge) edge.labels.push(label);
    else edges.push({ from, to, labels: [label] });
  }

  function describe(node: AnyStateNode): ChartState {
    const { id, key: name, type: kind, description } = node;
    const anyId = `${id}.*`;
    const staying = new Map<string, Label>();
    for (const alternatives of alternativesIn(node))
      for (const [index, transition] of alternatives.entries()) {
        const key = labelKey(transition);
        const targets = targetsOf(transition);
        if (targets.length === 0) staying.set(key, { key, text: transition.eventType || 'always' });
        for (const target of targets)
          connect(isInside(target, node) ? anyId : id, target.id, {
            key,
            text: labelText(transition, index > 0),
          });
      }
    const children = Object.values(node.states).map(describe);
    const initial = kind === 'compound' ? node.initial.target[0].id : undefined;
    const stays = [...staying.values()];
    const inherited = node.parent && children.length > 0 ? stays.splice(0) : [];
    if (inherited.length > 0 || edges.some(({ from }) => from === anyId))
      children.push({ id: anyId, name: 'any state', kind: 'any', stays: inherited, children: [] });
    return { id, name, kind, description, initial, stays, children };
  }

  return { root: describe(machine.root), edges };
}

export const statesIn = (state: ChartState): ChartState[] => [
  state,
  ...state.children.flatMap(statesIn),
];
