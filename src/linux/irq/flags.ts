/** What a handler returns, and the flags of a request. */

export const IRQ_NONE = 0;
export const IRQ_HANDLED = 1;
export const IRQ_WAKE_THREAD = 2;
export const IRQF_DISABLED = 0x20;
export const IRQF_TRIGGER_RISING = 1;
export const IRQF_TRIGGER_FALLING = 2;
export const IRQF_NO_AUTOEN = 0x80000;

export { IRQF_ONESHOT, IRQF_SHARED } from '../../../machines/linux/irq.js';
