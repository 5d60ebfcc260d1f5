/** `bottomhalf/machines`: the charts, and each kernel's by the kind that begins an actor's id. */
export * from '../machines/index.js';
export { linuxMachines } from './linux/platform.js';
export { windowsMachines } from './windows/platform.js';
