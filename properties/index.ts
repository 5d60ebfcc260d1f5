export type { Statement } from './programs/grammar.js';
export {
  linuxPrograms,
  linuxScenario,
  type LinuxProgram,
  type LinuxProgramOptions,
} from './programs/linux.js';
