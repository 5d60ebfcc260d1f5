/** What the statements of a random Linux driver are written with. */
import type { LinuxApi } from '../../../src/linux/scenario.js';
import type { Call } from '../../../src/scenario/calls.js';
import type { Operations } from '../grammar.js';
import { vocabulary, type Declared, type Run as RunOf } from '../vocabulary.js';

export interface Where {
  readonly isNew: boolean;
  readonly racy: boolean;
  readonly level: 'task' | 'thread' | 'softirq' | 'hardirq';
  readonly atomic?: boolean;
  readonly irqsOff?: boolean;
  readonly spinning?: boolean;
  /** Something is held or disabled that others may wait for. */
  readonly holding?: boolean;
}

export interface Driver extends Declared<LinuxApi> {
  readonly queue: LinuxApi['system_wq'];
}

/** What an object is declared with. */
export interface Declaring {
  readonly k: LinuxApi;
  /** The options that put it in the device, if the program frees that. */
  readonly placed: { readonly in?: Driver['device'] };
  /** Whether its handler may go on asking for more runs. */
  readonly endless: boolean;
  /** The body that the program gives its handler. */
  handler(): () => Call;
  /** Keeps something that goes with the object, as `NAME ROLE`. */
  keep<T>(role: string, value: T): T;
  /** Declares something that several objects share, unless it is there already. */
  once<T>(name: string, declare: (name: string) => T): T;
}

/** One family of primitives in random drivers. */
export interface Statements {
  readonly operations: Operations<Where, Driver>;
  /** By kind: how to declare an object. */
  readonly objects?: Readonly<Record<string, (name: string, using: Declaring) => unknown>>;
  /** By kind: where an object's handler runs, given what work items are queued on. */
  handlers?(queue: string): Readonly<Record<string, Pick<Where, 'level' | 'atomic'>>>;
}

type Rule = (where: Where) => boolean;
export type Run = RunOf<LinuxApi, Driver>;

export const { all, around, family, bracket, plain, pair } = vocabulary<LinuxApi, Where, Driver>();

export const anywhere: Rule = () => true;
const inProcess: Rule = ({ level }) => level === 'task' || level === 'thread';
export const maySleep: Rule = (where) => inProcess(where) && !where.atomic;
export const mayLock: Rule = (where) => maySleep(where) && (where.racy || !where.holding);
export const mayWait: Rule = (where) => mayLock(where) && (where.racy || where.level === 'task');
export const inTask: Rule = (where) => mayLock(where) && where.level === 'task';
export const maySpin: Rule = ({ racy, spinning }) => racy || !spinning;
export const irqsOn: Rule = ({ level, irqsOff }) => level !== 'hardirq' && !irqsOff;
export const isNew: Rule = (where) => where.isNew;
export const racy: Rule = (where) => where.racy;

export const SPINNING = around({ atomic: true, spinning: true });
export const HOLDING = around({ holding: true });
