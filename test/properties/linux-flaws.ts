/** Short ways to put a flaw into one of Linux's machines. */
import { linuxMachines } from 'bottomhalf/machines';
import { linuxCatalogue } from '../../src/linux/platform.js';
import { rewired } from './mutation.js';

export { linuxDriver as driver } from './mutation.js';

export const api = linuxCatalogue.routines;

type Kind = keyof typeof linuxMachines;

export const guards = (kind: Kind, guards: object) => ({
  [kind]: linuxMachines[kind].provide({ guards } as never),
});
export const actions = (kind: Kind, actions: object) => ({
  [kind]: linuxMachines[kind].provide({ actions } as never),
});
export const wiring = (kind: Kind, changes: Record<string, object>) => ({
  [kind]: rewired(linuxMachines[kind], changes),
});
export const [always, never] = [() => true, () => false];
export const isRunning = ({ context }) => context.holders.length > 0;
