/** All that the compiler needs to know about one kernel. */
import type { Kernel } from '../../machines/core/protocol.js';
import type { Platform, Routine } from '../engine/program.js';
import type { Process, Surface } from './compile/processes.js';
import type { Action } from './ir.js';
import type { Library } from './syntax/library.js';

export interface Dialect {
  readonly kernel: Kernel;
  readonly platform: Platform;
  /** `sizeof(long)`. */
  readonly longSize: 4 | 8;
  /** The built-in headers. docs/c.md lists the types and functions that only they can use. */
  readonly library: Library;
  /** Whether the library stands in for this `#include`. */
  isBuiltinHeader(header: string): boolean;
  /** The kernel's routines, which the library calls by declaring `name` or calling `__k_name`. */
  readonly api: Readonly<Record<string, unknown>>;
  /** Work that is easier done in TypeScript than in C. The library reaches it like the API. */
  readonly actions: Readonly<Record<string, Action>>;
  /** Calls one of the driver's functions from a user process. Takes its name and its arguments. */
  readonly enter: Routine;
  /** Names that read as variables but ask the kernel, more cheaply if only a delay depends on it. */
  readonly clocks: Readonly<
    Record<string, { readonly observed: Routine; readonly unobserved: Routine }>
  >;
  /** Fields of the library's structs that hold a time, and are read only by their name. */
  readonly timeFields: readonly string[];
  /** Names to look for, in order: each is a function, or a global initialised with one. */
  readonly init: readonly string[];
  readonly exit: readonly string[];
  /** The library's globals whose addresses the init function is given. */
  readonly initArguments?: readonly string[];
  /** The members in which a driver stores its exit and its device's routines, if it has any. */
  readonly hooks?: { readonly exit: string; readonly device: string };
  /** The error for a file that has no init. */
  readonly noInit: string;
  /** A driver that can reach this routine of the API gets user processes. */
  readonly deviceRegistration: string;
  /** The processes that call into the driver. */
  processes(surface: Surface): readonly Process[];
  /** The C statements that set what `--param` gave, before init. Absent where there is no such thing. */
  setParameters?(surface: Surface, given: readonly string[]): string;
}
