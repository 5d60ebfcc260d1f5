export type { Emitted } from './core/protocol.js';
export { linuxMachines } from './linux/index.js';
export { windowsMachines } from './windows/index.js';
