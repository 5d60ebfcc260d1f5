/** The user processes of a Linux module. include/user_process.h has what they call. */
import type { Process, Surface } from '../compile/processes.js';
import { statementsFor } from '../script.js';
import { parameterFiles } from './parameters.js';

const MORE_CALLS = {
  poll: '__poll(&__s);',
  mmap: '__mmap(&__s);',
  lseek: '__seek(&__s, 0, SEEK_SET);',
  fsync: '__sync(&__s);',
};

const onAnyFile = (calls: string): string => `__value __file = __ask("open_any");
  if (!__k_is_given(__file)) return;
  struct __session __s;
  __prepare(&__s, __file);
  ${calls}`;

const scripted = (script: string): string =>
  onAnyFile(`if (__open(&__s, __file)) { ${statementsFor(script, 'msleep', MORE_CALLS)} __close(&__s); }
    __end(&__s, __file);`);

export function processes(surface: Surface): Process[] {
  const { scripts, hasDevice } = surface;
  const parameters = parameterFiles(surface);
  if (!hasDevice && parameters === 'never') return [];
  const thorough = !hasDevice && parameters === 'thorough';
  return scripts.length > 0
    ? scripts.map((script) => ({ script, thorough, statements: scripted(script) }))
    : [{ thorough, statements: onAnyFile('__first_process(&__s, __file);') }];
}
