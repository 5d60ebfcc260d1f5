/** Finds lines of the user's source in stack traces. */
import type { Site } from '../engine/errors.js';
import { pathOf } from '../host/index.js';

const V8_FRAME = /^\s+at (?:.*?\()?(?:async )?(.+?):(\d+):\d+\)?$/m;
/** As Firefox and Safari write it. */
const OTHER_FRAME = /^[^@\n]*@(.+?):(\d+):\d+$/m;

export function siteIn(stack = ''): Site | undefined {
  const match = V8_FRAME.exec(stack) ?? OTHER_FRAME.exec(stack);
  return match ? { file: pathOf(match[1]), line: Number(match[2]) } : undefined;
}

/** Where a function was called from. */
export function callerOf(callee: (...args: never[]) => unknown): Site {
  const holder: { stack?: string } = {};
  Error.captureStackTrace(holder, callee);
  return siteIn(holder.stack) ?? { file: '<unknown>', line: 0 };
}
