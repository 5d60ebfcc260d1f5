/** `--plugin FILE`: a module that exports primitives, variants of machines, and properties. */
import { realpathSync } from 'node:fs';
import type { AnyStateMachine } from 'xstate';
import { InputError } from '../engine/errors.js';
import type { Property } from '../engine/events.js';
import { nearest } from '../engine/options.js';
import { importModule } from '../library/modules.js';
import { extensionOf, MODULES } from '../library/files.js';
import { linuxCatalogue } from '../linux/platform.js';
import { checkMachine, isMachine } from '../primitive/checks.js';
import { primitive, type Primitive } from '../primitive/primitive.js';
import { windowsCatalogue } from '../windows/platform.js';

/** As options of the library. What no plugin has is left out. */
export interface Plugins {
  primitives?: Primitive[];
  machines?: Record<string, AnyStateMachine>;
  properties?: Property[];
}

type Exports = Readonly<Record<string, unknown>>;

const PARTS = ['primitives', 'machines', 'properties'] as const;
const USAGE = 'a plugin exports a primitive by default, or primitives, machines or properties';

const isRecord = (value: unknown): value is Exports =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
const isPrimitive = (value: unknown): boolean => isRecord(value) && 'system' in value;
const isProperty = (value: unknown): value is Property =>
  isRecord(value) && typeof value.name === 'string' && typeof value.observe === 'function';

/** The default export may be a primitive, a list of them, or an object with the three parts. */
function partsOf({ default: main, ...named }: Exports): Exports {
  if (main === undefined) return named;
  if (isPrimitive(main) || Array.isArray(main))
    return { ...named, primitives: [...new Set([main, named.primitives ?? []].flat())] };
  if (!isRecord(main) || isProperty(main) || isMachine(main) || 'instantiate' in main)
    throw new InputError(`its default export is not a primitive; ${USAGE}`);
  const stray = Object.keys(main).find((name) => !PARTS.some((part) => part === name));
  if (stray) throw new InputError(`its default export has a field ${stray}; ${USAGE}`);
  return { ...named, ...main };
}

/** A property under a misspelt name would never be checked, and the driver would verify. */
function refuseLeftOut(exports: Exports, used: readonly unknown[]): void {
  for (const [name, value] of Object.entries(exports)) {
    const isPart = (item: unknown): boolean => isProperty(item) || isPrimitive(item);
    const variants = isRecord(value) && !isMachine(value) ? Object.values(value) : [];
    const meant = [...[value].flat().filter(isPart), ...variants.filter(isMachine)];
    const unused = meant.find((item) => !used.includes(item));
    if (!unused) continue;
    const part = isProperty(unused) ? 'properties' : isMachine(unused) ? 'machines' : 'primitives';
    throw new InputError(`its export ${name} would be ignored: put that in the export ${part}`);
  }
}

function pluginFrom(exports: Exports): Required<Plugins> {
  const parts = partsOf(exports);
  const { primitives = [], machines = {}, properties = [] } = parts;
  if (!Array.isArray(primitives) || !primitives.every(isRecord))
    throw new InputError('primitives must be a list of primitives, from primitive()');
  if (!isRecord(machines) || !Object.values(machines).every(isMachine))
    throw new InputError('machines must be XState machines by kind, such as { tasklet: variant }');
  if (!Array.isArray(properties) || !properties.every(isProperty))
    throw new InputError('properties must be a list of properties, from property()');
  const plugin = {
    primitives: primitives.map((each) => primitive(each as unknown as Primitive)),
    machines: machines as Record<string, AnyStateMachine>,
    properties,
  };
  const charts = [plugin, ...plugin.primitives].flatMap((each) =>
    Object.values(each.machines ?? {}),
  );
  refuseLeftOut(parts, [...primitives, ...properties, ...charts]);
  if (primitives.length + properties.length + charts.length === 0)
    throw new InputError(`it adds nothing; ${USAGE}`);
  return plugin;
}

/** Adds a plugin to those before it, unless they clash with each other or with a kernel. */
function add(all: Required<Plugins>, plugin: Required<Plugins>): void {
  all.primitives.push(...plugin.primitives);
  all.properties.push(...plugin.properties);
  const kinds = [linuxCatalogue, windowsCatalogue].flatMap((builtIn) =>
    Object.keys(
      builtIn.with(all.primitives.filter(({ system }) => system === builtIn.system)).machines,
    ),
  );
  for (const [kind, machine] of Object.entries(plugin.machines)) {
    if (!kinds.includes(kind))
      throw new InputError(`no machine is called ${kind}; the nearest is ${nearest(kind, kinds)}`);
    if (Object.hasOwn(all.machines, kind))
      throw new InputError(`another plugin has a variant of the machine ${kind} already`);
    checkMachine(kind, machine);
    all.machines[kind] = machine;
  }
}

export async function loadPlugins(files: readonly string[]): Promise<Plugins> {
  const all: Required<Plugins> = { primitives: [], machines: {}, properties: [] };
  const loaded = new Set<string>();
  for (const file of files) {
    if (!MODULES.includes(extensionOf(file)))
      throw new InputError(`${file}: a plugin must be a module: ${MODULES.join(', ')}`);
    if (loaded.has(realpathSync(file))) continue;
    loaded.add(realpathSync(file));
    const exports = await importModule(file);
    try {
      add(all, pluginFrom(exports));
    } catch (error) {
      throw error instanceof InputError ? new InputError(`${file}: ${error.reason}`) : error;
    }
  }
  return Object.fromEntries(Object.entries(all).filter(([, part]) => Object.keys(part).length > 0));
}
