export type { Emitted } from './core/protocol.js';
export { linuxMachines } from './linux/index.js';
