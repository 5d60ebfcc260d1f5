export const PASSIVE_LEVEL = 0;
export const APC_LEVEL = 1;
export const DISPATCH_LEVEL = 2;
export const CLOCK_LEVEL = 13;
export const HIGH_LEVEL = 15;

const NAMES: Readonly<Record<number, string>> = {
  [PASSIVE_LEVEL]: 'PASSIVE_LEVEL',
  [APC_LEVEL]: 'APC_LEVEL',
  [DISPATCH_LEVEL]: 'DISPATCH_LEVEL',
  [HIGH_LEVEL]: 'HIGH_LEVEL',
};

export const irqlName = (irql: number): string =>
  NAMES[irql] ?? `${irql < CLOCK_LEVEL ? 'DIRQL' : 'IRQL'} ${irql}`;
