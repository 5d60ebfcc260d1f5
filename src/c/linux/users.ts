/** The statements of a user process. */
import type { Process, Surface } from '../compile/processes.js';
import { statementsFor } from '../script.js';

function userProcess(script: string | undefined): string {
  const calls =
    script === undefined
      ? `__k_assume(__text("one process opens a device, makes up to two calls and closes it"));
         __k_be_expendable();
         if (__any_call(&__s)) __any_call(&__s);`
      : statementsFor(script, 'msleep');
  return `__value __device = __ask("open_any");
    if (!__k_is_given(__device)) return;
    struct __session __s;
    if (__open(&__s, __device)) { ${calls} __close(&__s); }
    __k_close_any(__device);`;
}

export function processes({ scripts, hasDevice }: Surface): Process[] {
  const each = hasDevice && scripts.length === 0 ? [undefined] : scripts;
  return each.map((script) => ({ script, statements: userProcess(script) }));
}
