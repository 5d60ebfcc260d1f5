export type { Kernel, ViolationKind } from '../machines/core/protocol.js';
export { check, type CheckOptions } from './library/check.js';
export { compileC, load, type LoadOptions } from './library/load.js';
export { replay } from './library/replay.js';
export { run, start, type LiveOptions } from './library/run.js';
export { linux, type LinuxApi } from './linux/scenario.js';
export { format, type FormatOptions } from './report/format.js';
export type { Cause, CheckResult, ReportedViolation, RunResult } from './report/results.js';
export type { KernelEvent } from './runtime/events.js';
export type { LiveRun, Option } from './runtime/live-run.js';
export { InputError } from './engine/errors.js';
export type { Scenario } from './engine/program.js';
export type { Call } from './scenario/calls.js';
export type { Code } from './scenario/common.js';
export type {
  Data,
  KernelObject,
  Pointer,
  Shared,
  SharedArray,
  Struct,
  StructType,
} from './scenario/handles.js';
export type { Callback } from './primitive/parameters.js';
export { windows, type WindowsApi } from './windows/scenario.js';
export type { Irp } from './windows/irp/calls.js';
export type { WorkItem } from './windows/work-item/calls.js';
