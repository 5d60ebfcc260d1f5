/** The flags of an allocation. */

export const GFP_MAY_SLEEP = 0x400;
export const GFP_ZERO = 0x100;
export const GFP_KERNEL = 0xcc0;
export const GFP_NOFS = 0xc40;
export const GFP_NOIO = 0xc00;
export const GFP_ATOMIC = 0x820;
export const GFP_NOWAIT = 0x2800;
export const __GFP_NOWARN = 0x2000;
export const __GFP_NOFAIL = 0x8000;
