/** Finds lines of the user's source in stack traces. */
import type { Site } from '../engine/errors.js';
import { pathOf } from '../host/index.js';

const V8_FRAME = /^\s+at (?:[^/]*? \()?(?:async )?(.+?):(\d+):\d+\)?$/;
/** As Firefox and Safari write it. */
const OTHER_FRAME = /^[^@\n]*@(.+?):(\d+):\d+$/;

/** The innermost comes first. */
export const sitesIn = (stack = ''): Site[] =>
  stack.split('\n').flatMap((frame) => {
    const match = V8_FRAME.exec(frame) ?? OTHER_FRAME.exec(frame);
    return match ? { file: pathOf(match[1]), line: Number(match[2]) } : [];
  });

/** The line of `near`'s file that an error came from, or else `near` itself. */
export const siteOf = (error: unknown, near: Site): Site =>
  sitesIn((Object(error) as Partial<Error>).stack).find(({ file }) => file === near.file) ?? near;

/** Where a function was called from. */
export function callerOf(callee: (...args: never[]) => unknown): Site {
  const holder: { stack?: string } = {};
  Error.captureStackTrace(holder, callee);
  return sitesIn(holder.stack)[0] ?? { file: '<unknown>', line: 0 };
}
