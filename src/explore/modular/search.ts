/**
 * The modular search: it verifies a driver at the cost of the sum of its parts, not their product.
 *
 * The threads that load, unload and call the driver are the centre. The others fall into parts that
 * share no slot. For each state of the centre it keeps the set of states that each part can be in,
 * and so never orders the steps of one part against another's. This is thread-modular model checking
 * (Flanagan and Qadeer, 2003) on the star topology of decoupled search (Gnad and Hoffmann, 2018).
 *
 * It covers every real run, and maybe others, so it can verify and can report nothing.
 */
import { NeedsRealCpus } from '../../engine/dedicated.js';
import { InputError } from '../../engine/errors.js';
import { World } from '../../engine/world.js';
import { ClockObserved } from '../../engine/clock.js';
import { Tabled } from '../tabled.js';
import { Partition } from './partition.js';
import { Pass } from './pass.js';
import { scout } from './scout.js';
import { giveUp, Stepper } from './stepper.js';

export class ModularSearch {
  /** Set once it has verified the driver. */
  verified = false;
  /** Set once it has given up: why. */
  obstacle: string | undefined;
  stepper!: Stepper;
  private pass: Pass | undefined;
  private readonly work: Generator<number, void>;

  /** One that `scouts` is sooner, and gives up at once on a driver that is all one part. */
  constructor(real: Tabled, scouts: boolean) {
    this.work = this.search(real, scouts);
  }

  /** Whether it is worth trying. The other kinds of violation change what the kernel goes on to do. */
  static suits({ platform, config, watchers }: World): boolean {
    return (
      platform.dedication?.(config) !== undefined &&
      watchers.length === 0 &&
      !config.timed &&
      !config.outcomes &&
      config.allow.every((kind) => kind === 'data-race' || kind === 'leak')
    );
  }

  get states(): number {
    return this.pass?.states ?? 0;
  }

  get bytes(): number {
    return this.pass?.bytes ?? 0;
  }

  /** Takes about that many steps. Gives true when there is nothing more to do. */
  advance(steps: number): boolean {
    try {
      for (let left = steps; left > 0;) {
        const step = this.work.next();
        if (step.done) return true;
        left -= step.value;
      }
      return false;
    } catch (error) {
      // A run that is not real may meet a limit, or read the clock, where no real one does.
      if (![NeedsRealCpus, InputError, ClockObserved].some((kind) => error instanceof kind))
        throw error;
      [this.obstacle, this.pass] = [(error as Error).message, undefined];
      return true;
    }
  }

  private *search(real: Tabled, scouts: boolean): Generator<number, void> {
    const { scenario, config, platform } = real.world;
    const tabled = new Tabled(new World(scenario, { ...config, dedicated: true }));
    if (tabled.bootFault) giveUp('a violation');
    tabled.linker.checkpoint = real.linker.checkpoint;
    this.stepper = new Stepper(tabled, platform.dedication!(config)!);
    const partition = new Partition();
    if (scouts) yield* scout(this.stepper, partition);
    do this.pass = new Pass(this.stepper, partition);
    while (!(yield* this.pass.run()));
    this.verified = true;
  }
}
