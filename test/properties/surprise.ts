import { linux, windows } from 'bottomhalf';
import type { Call, Kernel, LinuxApi, Scenario, ViolationKind, WindowsApi } from 'bottomhalf';

/** A driver that rests on a false belief, and the violation that must come of it. */
export interface Surprise {
  readonly scenario: Scenario;
  readonly kernels: readonly Kernel[];
  readonly kind: ViolationKind;
  readonly message: RegExp;
  /** The kernel on which the same driver is right. */
  readonly rightOn?: Kernel;
}

type Expected = Partial<Omit<Surprise, 'scenario'>>;

/** Unless told otherwise, the driver asserts its belief. */
const ASSERTED = { kind: 'assertion', message: /fails: / } as const;

export const onLinux = (build: (k: LinuxApi) => void, expected: Expected = {}): Surprise => ({
  scenario: linux.scenario('a false belief', build),
  kernels: (['6.12', '2.6.31'] as const).filter((kernel) => kernel !== expected.rightOn),
  ...ASSERTED,
  ...expected,
});

export const onWindows = (build: (k: WindowsApi) => void, expected: Expected = {}): Surprise => ({
  scenario: windows.scenario('a false belief', build),
  kernels: ['windows'],
  ...ASSERTED,
  ...expected,
});

/** A flag whose accesses do not race, with a handler body that needs it clear. */
export function flag(k: LinuxApi | WindowsApi, name: string) {
  const variable = k.shared(name, false);
  return {
    set: () => variable.writeOnce(true),
    clear: () => variable.writeOnce(false),
    *expect(wanted: boolean, belief: string): Call {
      yield* k.assert((yield* variable.readOnce()) === wanted, belief);
    },
    /** A handler that believes that it is over before the flag is set. */
    *before(): Call {
      yield* k.assert(!(yield* variable.readOnce()), `nothing runs once ${name} is set`);
    },
    /** A handler that believes that no other user of the flag runs beside it. */
    *alone(): Call {
      yield* k.assert(!(yield* variable.readOnce()), `only one is ${name}`);
      yield* variable.writeOnce(true);
      yield* variable.writeOnce(false);
    },
  };
}
