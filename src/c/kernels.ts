/** Which kernel a source is for. */
import type { Kernel } from '../../machines/core/protocol.js';
import { memo } from '../engine/values.js';
import type { Primitive } from '../primitive/primitive.js';
import type { Dialect } from './dialect.js';

const COMMENTS = /\/\*[^]*?(\*\/|$)|\/\/.*/g;
const WINDOWS = /include\s*[<"](ntddk|wdm|ntifs)\.h|\bDriverEntry\b/i;
const OLD_LINUX =
  /\b(setup_timer|init_timer|DECLARE_MUTEX|init_MUTEX)\b|\.ioctl\s*=|DECLARE_TASKLET\w*\s*\([^,;]*,[^,;]*,/;
const NEW_LINUX = /\b(timer_setup|tasklet_setup|DECLARE_TASKLET_OLD|LINUX_VERSION_CODE)\b/;

/** The kernels worth trying, the likeliest first. */
export function likelyKernels(source: string): Kernel[] {
  const code = source.replace(COMMENTS, ' ');
  if (WINDOWS.test(code)) return ['windows'];
  return OLD_LINUX.test(code) && !NEW_LINUX.test(code) ? ['2.6.31', '6.12'] : ['6.12', '2.6.31'];
}

const builtIn = new Map<Kernel, Promise<Dialect>>();

/** Each system's model takes longer to load than a small search takes, so only one is loaded. */
const create = async (kernel: Kernel, added: readonly Primitive[]): Promise<Dialect> =>
  kernel === 'windows'
    ? (await import('./windows/dialect.js')).windowsDialect(added)
    : (await import('./linux/dialect.js')).linuxDialect(kernel, added);

/** Of the further `primitives`, it takes those of its own system. */
export function dialectFor(
  kernel: Kernel,
  primitives: readonly Primitive[] = [],
): Promise<Dialect> {
  const added = primitives.filter(
    ({ system }) => (system === 'windows') === (kernel === 'windows'),
  );
  return added.length > 0 ? create(kernel, added) : memo(builtIn, kernel, () => create(kernel, []));
}
