/** Finds lines of the user's source in stack traces. */
import { fileURLToPath } from 'node:url';
import type { Site } from '../engine/errors.js';

export function siteIn(stack: string | undefined): Site | undefined {
  const match = /^\s+at (?:.*?\()?(?:async )?(.+?):(\d+):\d+\)?$/m.exec(stack ?? '');
  if (!match) return undefined;
  return {
    file: match[1].startsWith('file:') ? fileURLToPath(match[1]) : match[1],
    line: Number(match[2]),
  };
}

/** Where a function was called from. */
export function callerOf(callee: (...args: never[]) => unknown): Site {
  const holder: { stack?: string } = {};
  Error.captureStackTrace(holder, callee);
  return siteIn(holder.stack) ?? { file: '<unknown>', line: 0 };
}
