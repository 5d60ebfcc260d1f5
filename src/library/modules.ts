/** Runs a scenario or a plugin. A build for a browser leaves this file out. */
import { InputError, type Site } from '../engine/errors.js';
import { absolutePath, importFile } from '../host/index.js';
import { sitesIn } from '../scenario/sites.js';

/** fast-check is optional. Without it there are no arbitraries, but there are still properties. */
export const propertiesAlone = async (): Promise<object> => ({
  ...(await import('../../properties/guarantees.js')),
  ...(await import('../../properties/leads-to.js')),
  ...(await import('../../properties/notes.js')),
  ...(await import('../../properties/watch.js')),
  ...(await import('../engine/events.js')),
});

/** Users' modules get this very copy of the library, wherever they live. */
const packages = async (): Promise<Record<string, unknown>> => ({
  xstate: await import('xstate'),
  bottomhalf: await import('../index.js'),
  'bottomhalf/kernel': await import('../kernel/index.js'),
  'bottomhalf/machines': await import('../machines.js'),
  get 'bottomhalf/properties'() {
    return import('../../properties/index.js').catch(propertiesAlone);
  },
});

/** The compiler ends its message with the place. */
function siteOf({ message = '', stack }: Partial<Error>, file: string): Site {
  const [, path, line] =
    /^\s*(.+):(\d+):\d+\s*$/.exec(message.split('\n').slice(1).at(-1) ?? '') ?? [];
  const site = path
    ? { file: path, line: Number(line) }
    : sitesIn(stack).find((frame) => frame.file === absolutePath(file));
  return site && site.file !== absolutePath(file) ? site : { file, line: site?.line ?? 1 };
}

export async function importModule(file: string): Promise<Readonly<Record<string, unknown>>> {
  try {
    return await importFile(file, await packages());
  } catch (error) {
    if (error instanceof InputError && error.site) throw error;
    const { message = String(error) } = Object(error) as Partial<Error>;
    const reason =
      error instanceof InputError ? message : `cannot be loaded: ${message.split('\n')[0].trim()}`;
    throw new InputError(reason, siteOf(Object(error) as Partial<Error>, file));
  }
}
