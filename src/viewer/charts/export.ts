/** The kernels' machines as text. */
import { initialTransition, type AnyStateMachine } from 'xstate';
import type { Kernel } from '../../../machines/core/protocol.js';
import { linuxMachines, windowsMachines } from '../../machines.js';
import { InputError } from '../../engine/errors.js';
import type { Primitive } from '../../primitive/primitive.js';
import { mermaidOf } from './mermaid.js';
import { guardName, statechartOf, statesIn, type Statechart } from './statechart.js';

/** What plugins add. */
interface Added {
  readonly primitives?: readonly Primitive[];
  readonly machines?: Machines;
}

type Machines = Readonly<Record<string, AnyStateMachine>>;

export interface ChartOptions extends Added {
  readonly kernel?: Kernel;
  readonly format: 'markdown' | 'mermaid' | 'json';
}

interface Entry {
  /** Such as `linux/tasklet`. */
  readonly name: string;
  readonly machine: AnyStateMachine;
  readonly kernel: Kernel;
}

const INTRODUCTION = `# State charts

\`bottomhalf charts\` makes this page from the machines that the checker runs.

An arrow is labelled \`EVENT [guard]\`. The table under a chart lists the events that each state
handles without being left. An event that a state does not handle is refused, and its sender waits.
Events that end in \`?\` only ask a question, and are left out. Outermost boxes with no arrow
between them are parallel: the machine is in a state of each at once.
`;

export function catalogue(
  kernel?: Kernel,
  { primitives = [], machines: variants }: Added = {},
): Entry[] {
  const entriesOf = (system: string, builtIn: Machines, profile: Kernel): Entry[] =>
    [builtIn, ...primitives.map((each) => (each.system === system && each.machines) || {})]
      .flatMap((machines) => Object.entries(machines))
      .map(([kind, machine]) => ({
        name: `${system}/${kind}`,
        machine: variants?.[kind] ?? machine,
        kernel: profile,
      }));
  return [
    ...(kernel === 'windows' ? [] : entriesOf('linux', linuxMachines, kernel ?? '6.12')),
    ...(kernel && kernel !== 'windows' ? [] : entriesOf('windows', windowsMachines, 'windows')),
  ];
}

function select(wanted: string, entries: readonly Entry[]): Entry[] {
  const found = entries.filter(({ name }) => name === wanted || name.split('/').includes(wanted));
  if (found.length > 0) return found;
  const known = entries.map(({ name }) => name).join(', ');
  throw new InputError(`no machine is called ${wanted}; there are ${known}`);
}

/** What `createMachine` takes. Guards and actions are names, and the context is the initial one. */
function definitionOf({ machine, kernel }: Entry): unknown {
  const { context } = initialTransition(machine, { kernel })[0];
  const text = JSON.stringify({ ...machine.config, context }, (field, value: unknown) => {
    if (typeof value === 'bigint') return String(value);
    if (typeof value !== 'function') return value;
    return field === 'guard' ? guardName(value) : value.name;
  });
  return JSON.parse(text);
}

function tableOf({ root }: Statechart): string[] {
  const rows = statesIn(root)
    .filter(({ stays, description }) => stays.length > 0 || description)
    .map(({ id, stays, description = '' }) => {
      const path = id === root.id ? 'any' : `\`${id.replace(`${root.id}.`, '')}\``;
      const events = stays.map(({ text }) => `\`${text}\``).join(', ');
      return `| ${path} | ${events} | ${description.replaceAll('|', '\\|')} |`;
    });
  return rows.length > 0 ? ['', '| State | Stays on | Note |', '| --- | --- | --- |', ...rows] : [];
}

function sectionOf({ name, machine }: Entry): string {
  const chart = statechartOf(machine);
  return [`## ${name}`, '', '```mermaid', mermaidOf(chart), '```', ...tableOf(chart), ''].join(
    '\n',
  );
}

const diagramOf = ({ name, machine }: Entry): string =>
  `---\ntitle: ${name}\n---\n${mermaidOf(statechartOf(machine))}\n`;

/** With no names, it gives every machine. */
export function exportCharts(
  names: readonly string[],
  { kernel, format, ...added }: ChartOptions,
): string {
  const all = catalogue(kernel, added);
  const entries = names.length > 0 ? [...new Set(names.flatMap((name) => select(name, all)))] : all;
  if (format === 'mermaid') return entries.map(diagramOf).join('\n');
  if (format === 'markdown') {
    const index = entries.map(({ name }) => `[${name}](#${name.replace('/', '')})`).join(',\n');
    const front = names.length > 0 ? [] : [INTRODUCTION, `${index}.\n`];
    return [...front, ...entries.map(sectionOf)].join('\n');
  }
  const definitions = entries.map((entry) => [entry.name, definitionOf(entry)]);
  return `${JSON.stringify(Object.fromEntries(definitions), null, 2)}\n`;
}
