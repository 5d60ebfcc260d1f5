/** The errors that the model's calls return, negated. */

export const EINTR = 4;
export const ENOMEM = 12;
export const EBUSY = 16;
export const EINVAL = 22;
export const ETIME = 62;
export const ERESTARTSYS = 512;
