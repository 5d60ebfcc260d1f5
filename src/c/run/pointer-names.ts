/** Shows a call of the kernel with each pointer named by the type that the driver gave it. */
import type { Routine } from '../../engine/program.js';

/** `reaches` has `reachOf` for each argument that may point at more than a kernel object. */
export function namingPointers(
  routine: Routine,
  reaches: readonly (number | undefined)[],
): Routine {
  if (routine.show || reaches.every((reach) => reach === undefined)) return routine;
  const { name } = routine;
  const show: Routine['show'] = (args, result, space) => {
    const listed = args.map((arg, at) => {
      const storage = space.blockAt(arg)?.storage;
      return storage && storage !== 'kernel'
        ? space.nameOf(arg as number, reaches[at])
        : space.show(arg);
    });
    return `${name}(${listed.join(', ')})${result === undefined ? '' : ` = ${space.showData(result)}`}`;
  };
  return { ...routine, name, show };
}
