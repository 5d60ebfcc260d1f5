/** Runs compiled code from one call of the kernel to the next. Its states are interned as places. */
import { InputError, type Site } from '../../engine/errors.js';
import { procedure } from '../../engine/procedure.js';
import type { Invocation, Op, Place, Routine } from '../../engine/program.js';
import { call } from '../../engine/steps.js';
import { keyOf, memo, type Value } from '../../engine/values.js';
import { importerTo } from '../compile/values.js';
import { inEndlessLoop, type Call, type CFunction, type Host, type Instruction } from '../ir.js';
import { LIMITS } from '../limits.js';
import { failing } from './actions.js';
import { excused } from './data-race.js';

interface Frame {
  readonly within: CFunction;
  /** In all but a running frame, the call that it is waiting for. */
  at: number;
  readonly registers: Value[];
}

/** Local loops are watched for a repeated state from this many instructions on. */
const FIRST_SNAPSHOT = 1024;

/** Forgets the registers that no longer matter. */
function suspended({ within, at, registers }: Frame): Frame {
  const kept: Value[] = [];
  for (const register of within.survivors[at]) kept[register] = registers[register];
  return { within, at, registers: kept };
}

const keyOfFrames = (frames: readonly Frame[]): string =>
  frames
    .map(
      ({ within, at, registers }) =>
        `${within.name} ${at} ${keyOf(within.survivors[at].map((r) => registers[r]))}`,
    )
    .join();

/** A busy wait as a turn of a loop that only the bound `repeats` may end. */
function polling(routine: Routine, turn: Routine): Routine {
  const { start } = procedure(routine.name, function* (_, ...args: Value[]) {
    yield* call(turn, []);
    return yield* call(routine, args);
  });
  const { name, entry, symmetric, show } = routine;
  return { name, entry, symmetric, show, start };
}

function deliver(frame: Frame, result: Value): void {
  frame.registers[frame.within.code[frame.at++].to!] = result;
}

export class Interpreter {
  /** The functions that have run. */
  readonly started = new Set<CFunction>();
  private readonly places = new Map<string, Place>();
  private readonly routines = new Map<CFunction, Routine>();
  private readonly routineIds = new Map<Routine, number>();

  /** `enter` is how built-in code calls the driver's. */
  constructor(
    private readonly host: Host,
    private readonly enter: Routine,
  ) {}

  routine(within: CFunction): Routine {
    return memo(this.routines, within, () => {
      const starts = new Map<string, Place>();
      const start = (args: readonly Value[]): Place =>
        memo(starts, keyOf(args), () =>
          this.run([this.frame(within, this.imported(within, args))]),
        );
      return { name: within.name, site: within.site, start };
    });
  }

  /** Arguments whose number and types the compiler could not check. */
  private imported({ type }: CFunction, args: readonly Value[]): Value[] {
    return type.parameters.map((parameter, index) => importerTo(parameter)(args[index]));
  }

  private frame(within: CFunction, registers: Value[]): Frame {
    this.started.add(within);
    return { within, at: 0, registers };
  }

  /** The line of the driver that is running. A user process has none between its calls. */
  private siteOf(frames: readonly Frame[]): Site | undefined {
    for (const { within, at } of frames.toReversed()) {
      const instruction = within.code[at];
      const site = ('site' in instruction ? instruction.site : undefined) ?? within.site;
      if (site) return site;
    }
    return undefined;
  }

  private pause(running: readonly Frame[], { routine, args }: Invocation): Place {
    const id = memo(this.routineIds, routine, () => this.routineIds.size);
    return memo(this.places, `${id}${keyOf(args)}${keyOfFrames(running)}`, () => {
      const frames = running.map(suspended);
      const counted = !frames.some(({ within, at }) => inEndlessLoop(within.code, at));
      const called = routine.turn && !counted ? polling(routine, routine.turn) : routine;
      const op: Op = {
        op: 'call',
        routine: frames.some(({ within, at }) => within.code[at].excused)
          ? excused(called)
          : called,
        args,
        site: this.siteOf(frames),
        counted,
      };
      const successors = new Map<string, Place>();
      const resume = (result: Value): Place => {
        const copy = frames.map((frame) => ({ ...frame, registers: frame.registers.slice() }));
        deliver(copy.at(-1)!, result);
        return this.run(copy);
      };
      return { op, next: (result) => memo(successors, keyOf(result), () => resume(result)) };
    });
  }

  private final(key: string, op: Op): Place {
    return memo(this.places, key, () => {
      const place: Place = { op, next: () => place };
      return place;
    });
  }

  /** Pushes a frame, unless the call is one that the runtime must make. */
  private call(frames: Frame[], { callee }: Call, values: Value[]): Invocation | undefined {
    const target = callee ?? this.host.functionAt(values[0]);
    if (!target && values[0] === 0)
      return {
        routine: failing,
        args: ['null-dereference', 'calls a function through a NULL pointer'],
      };
    if (!target)
      return {
        routine: failing,
        args: [
          'out-of-bounds',
          `calls ${this.host.space.show(values[0])}, which is not a function`,
        ],
      };
    const args = callee
      ? values.slice(0, callee.type.parameters.length)
      : this.imported(target, values.slice(1));
    // The runtime must see a thread enter the driver's code.
    if (target.site && !frames[0].within.site)
      return { routine: this.enter, args: [target.name, args] };
    if (frames.length >= LIMITS.callDepth)
      throw new InputError(`calls nest more than ${LIMITS.callDepth} deep`, this.siteOf(frames));
    frames.push(this.frame(target, args));
    return undefined;
  }

  private execute(frames: Frame[], frame: Frame, instruction: Instruction): Place | undefined {
    const { registers } = frame;
    const values = instruction.from.map(({ register, constant }) =>
      register === undefined
        ? constant
        : registers[register] === undefined
          ? 0
          : registers[register],
    );
    switch (instruction.op) {
      case 'compute':
        return void deliver(frame, instruction.evaluate(...(values as never[])));
      case 'jump':
      case 'branch':
        frame.at =
          instruction.op === 'jump' || values[0] === 0 ? instruction.target.at : frame.at + 1;
        return undefined;
      case 'return':
        frames.pop();
        if (frames.length > 0) return void deliver(frames.at(-1)!, values[0]);
        return this.final(`return ${keyOf(values[0])}`, { op: 'return', value: values[0] });
      case 'call': {
        const invocation = this.call(frames, instruction, values);
        return invocation && this.pause(frames, invocation);
      }
      case 'perform': {
        const outcome = instruction.action(values, this.host, instruction);
        return 'value' in outcome
          ? void deliver(frame, outcome.value)
          : this.pause(frames, outcome);
      }
    }
  }

  private run(frames: Frame[]): Place {
    let snapshot: { frame: Frame; at: number; key: string } | undefined;
    for (let steps = 1, due = FIRST_SNAPSHOT; steps <= LIMITS.localSteps; steps++) {
      const frame = frames[frames.length - 1];
      if (
        frame === snapshot?.frame &&
        frame.at === snapshot.at &&
        keyOf(frame.registers) === snapshot.key
      ) {
        const site = this.siteOf(frames);
        const args = ['livelock', 'loops for ever, on nothing that can change'];
        return this.final(`loop ${keyOf(site)}`, { op: 'call', routine: failing, args, site });
      }
      if (steps >= due && frame.within.code[frame.at].op === 'jump') {
        snapshot = { frame, at: frame.at, key: keyOf(frame.registers) };
        due *= 2;
      }
      const place = this.execute(frames, frame, frame.within.code[frame.at]);
      if (place) return place;
    }
    const reason = `a loop here runs over ${LIMITS.localSteps} steps without touching memory or the kernel`;
    throw new InputError(reason, this.siteOf(frames));
  }
}
