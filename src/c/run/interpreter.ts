/** Runs compiled code from one call of the kernel to the next. Its states are interned as places. */
import { InputError } from '../../engine/errors.js';
import { procedure } from '../../engine/procedure.js';
import type { Invocation, Op, Place, Routine } from '../../engine/program.js';
import { call } from '../../engine/steps.js';
import { keyOf, memo, type Value } from '../../engine/values.js';
import { importerTo } from '../compile/values.js';
import type { Call, CFunction, Host, Instruction } from '../ir.js';
import { LIMITS } from '../limits.js';
import { reachOf } from '../paths.js';
import { failing } from './actions.js';
import { excused } from './data-race.js';
import { Freezer, isCounted, isExcused, newFrame, siteOf, thawed } from './frames.js';
import type { Frame, Frozen } from './frames.js';

/** Local loops are watched for a repeated state from this many instructions on. */
const FIRST_SNAPSHOT = 1024;

/** A busy wait as a turn of a loop that only the bound `repeats` may end. */
function polling(routine: Routine, turn: Routine): Routine {
  const { start } = procedure(routine.name, function* (_, ...args: Value[]) {
    yield* call(turn, []);
    return yield* call(routine, args);
  });
  const { name, entry, symmetric, show } = routine;
  return { name, entry, symmetric, show, start };
}

function deliver(frame: Frame, result: Value): Frame {
  frame.registers[frame.within.code[frame.at++].to!] = result;
  return frame;
}

/** A call of the kernel. Most only ever get one result, so the first needs no table. */
class Waiting implements Place {
  private firstResult: Value;
  private first?: Place;
  private others?: Map<string, Place>;

  constructor(
    readonly op: Op,
    private readonly frame: Frozen,
    private readonly run: (frame: Frame) => Place,
  ) {}

  next(result: Value): Place {
    if (this.first && result === this.firstResult) return this.first;
    const resume = (): Place => this.run(deliver(thawed(this.frame), result));
    if (this.first) return memo((this.others ??= new Map()), keyOf(result), resume);
    this.firstResult = result;
    return (this.first = resume());
  }
}

export class Interpreter {
  /** The functions that have run. */
  readonly started = new Set<CFunction>();
  private readonly freezer = new Freezer();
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
        memo(starts, keyOf(args), () => this.run(this.frame(within, this.imported(within, args))));
      const nameArgument = (index: number, address: number): string | undefined => {
        const { space } = this.host;
        const parameter = within.type.parameters[index];
        const isOwn = parameter && space.blockAt(address)?.storage !== 'kernel';
        return isOwn ? space.nameOf(address, reachOf(parameter)) : undefined;
      };
      return { name: within.name, site: within.site, start, nameArgument };
    });
  }

  /** Arguments whose number and types the compiler could not check. */
  private imported({ type }: CFunction, args: readonly Value[]): Value[] {
    return type.parameters.map((parameter, index) => importerTo(parameter)(args[index]));
  }

  private frame(within: CFunction, registers: Value[], caller?: Frame): Frame {
    this.started.add(within);
    return newFrame(within, registers, caller);
  }

  private pause(running: Frame, { routine, args }: Invocation): Place {
    const id = memo(this.routineIds, routine, () => this.routineIds.size);
    const frame = this.freezer.freeze(running);
    return memo(this.places, [frame.id, id, keyOf(args)].join(), () => {
      const counted = isCounted(frame);
      const called = routine.turn && !counted ? polling(routine, routine.turn) : routine;
      const op: Op = {
        op: 'call',
        routine: isExcused(frame) ? excused(called) : called,
        args,
        site: siteOf(frame),
        counted,
      };
      return new Waiting(op, frame, this.run);
    });
  }

  private final(key: string, op: Op): Place {
    return memo(this.places, key, () => {
      const place: Place = { op, next: () => place };
      return place;
    });
  }

  /** Gives a new frame, unless the call is one that the runtime must make. */
  private call(frame: Frame, { callee }: Call, values: Value[]): Frame | Place {
    const target = callee ?? this.host.functionAt(values[0]);
    if (!target) {
      const args =
        values[0] === 0
          ? ['null-dereference', 'calls a function through a NULL pointer']
          : ['out-of-bounds', `calls ${this.host.space.show(values[0])}, which is not a function`];
      return this.pause(frame, { routine: failing, args });
    }
    const args = callee
      ? values.slice(0, callee.type.parameters.length)
      : this.imported(target, values.slice(1));
    // The runtime must see a thread enter the driver's code.
    if (target.site && !frame.forDriver)
      return this.pause(frame, { routine: this.enter, args: [target.name, args] });
    if (frame.depth >= LIMITS.callDepth)
      throw new InputError(`calls nest more than ${LIMITS.callDepth} deep`, siteOf(frame));
    return this.frame(target, args, frame);
  }

  /** Gives the frame that runs next, or the place to stop at. */
  private execute(frame: Frame, instruction: Instruction): Frame | Place {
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
        return deliver(frame, instruction.evaluate(...(values as never[])));
      case 'jump':
      case 'branch':
        frame.at =
          instruction.op === 'jump' || values[0] === 0 ? instruction.target.at : frame.at + 1;
        return frame;
      case 'return':
        if (frame.caller) return deliver(thawed(frame.caller), values[0]);
        return this.final(`return ${keyOf(values[0])}`, { op: 'return', value: values[0] });
      case 'call':
        return this.call(frame, instruction, values);
      case 'perform': {
        const outcome = instruction.action(values, this.host, instruction);
        return 'value' in outcome ? deliver(frame, outcome.value) : this.pause(frame, outcome);
      }
    }
  }

  private readonly run = (first: Frame): Place => {
    let frame = first;
    let snapshot: { frame: Frame; at: number; key: string } | undefined;
    for (let steps = 1, due = FIRST_SNAPSHOT; steps <= LIMITS.localSteps; steps++) {
      if (
        frame === snapshot?.frame &&
        frame.at === snapshot.at &&
        keyOf(frame.registers) === snapshot.key
      ) {
        const site = siteOf(frame);
        const args = ['livelock', 'loops for ever, on nothing that can change'];
        return this.final(`loop ${keyOf(site)}`, { op: 'call', routine: failing, args, site });
      }
      if (steps >= due && frame.within.code[frame.at].op === 'jump') {
        snapshot = { frame, at: frame.at, key: keyOf(frame.registers) };
        due *= 2;
      }
      const next = this.execute(frame, frame.within.code[frame.at]);
      if ('op' in next) return next;
      frame = next;
    }
    const reason = `a loop here runs over ${LIMITS.localSteps} steps without touching memory or the kernel`;
    throw new InputError(reason, siteOf(frame));
  };
}
