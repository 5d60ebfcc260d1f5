/** Runs a single-threaded C program with no kernel behind it, and gives what it prints. */
import type { Emitted } from '../../machines/core/protocol.js';
import { compileDriver, type CompileOptions } from '../../src/c/compile/driver.js';
import type { Dialect } from '../../src/c/dialect.js';
import { instantiate } from '../../src/c/run/program.js';
import { Library } from '../../src/c/syntax/library.js';
import { loadParser } from '../../src/c/syntax/parser.js';
import { blockStore } from '../../src/engine/block-store.js';
import type { Config } from '../../src/engine/config.js';
import { procedure } from '../../src/engine/procedure.js';
import type { Context, Place, Platform } from '../../src/engine/program.js';
import { nameOf, note } from '../../src/engine/steps.js';
import type { Value } from '../../src/engine/values.js';

const print = procedure('print', (_, text: string) => note({ type: 'log', text, time: 0 }));

const hosted: Dialect = {
  kernel: '6.12',
  platform: {} as Platform,
  longSize: 8,
  library: new Library(['#define printf(...) __k_print(__format(__VA_ARGS__))']),
  isBuiltinHeader: (header) => header === 'stdio.h',
  api: { print },
  actions: {},
  enter: print,
  clocks: {},
  timeFields: [],
  init: ['main'],
  exit: [],
  noInit: 'there is no main',
  deviceRegistration: '',
  processes: () => [],
};

export async function start(
  source: string,
  options: CompileOptions = {},
): Promise<[Place, Context]> {
  const config = { cpus: 1 } as Config;
  const program = instantiate(
    compileDriver(await loadParser(), hosted, source, 'test.c', options),
    config,
  );
  const k = { self: { id: 'main' }, config, space: program.space, program } as Context;
  return [program.init!.routine.start([], k), k];
}

/** A violation ends the output with `!kind`; more than `budget` operations end it with `...`. */
export async function evaluate(
  source: string,
  options?: CompileOptions,
  budget = 1e7,
): Promise<string> {
  const [first, k] = await start(source, options);
  const store = blockStore();
  const memory = new Map<string, ReturnType<typeof store.initial>>();
  const callers: Place[] = [];
  let [place, output] = [first, ''];
  while (budget-- > 0) {
    const { op } = place;
    let result: Value;
    if (op.op === 'fail') return `${output}!${op.fault.kind}`;
    if (op.op === 'note' && op.note.type === 'log') output += op.note.text;
    if (op.op === 'call') {
      callers.push(place);
      place = op.routine.start(op.args, k);
      continue;
    }
    if (op.op === 'return') {
      if (callers.length === 0) return output;
      [place, result] = [callers.pop()!, op.value];
    }
    if (op.op === 'send') {
      const before = memory.get(op.to) ?? store.initial(nameOf(op.to), k.space);
      const [after, reply] = store.reduce(before, op.event)!;
      memory.set(op.to, after);
      result = (reply as Emitted & { type: 'reply' }).value;
    }
    place = place.next(result);
  }
  return `${output}...`;
}
