export type { Statement } from './programs/grammar.js';
export {
  linuxPrograms,
  linuxScenario,
  type LinuxProgram,
  type LinuxProgramOptions,
} from './programs/linux.js';
export { Broken, type Observation, type Property } from '../src/engine/events.js';
export { guarantees, guaranteesOf, type Guarantee } from './guarantees.js';
export { leadsTo } from './leads-to.js';
export { property, type Judge, type Notes } from './notes.js';
export { coverage, watch, type Coverage } from './watch.js';
export {
  windowsPrograms,
  windowsScenario,
  type WindowsProgram,
  type WindowsProgramOptions,
} from './programs/windows.js';
export { runSchedule, schedules, type Schedule, type ScheduleOptions } from './schedules.js';
