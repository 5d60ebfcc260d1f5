import type { CheckResult } from '../report/results.js';
import { headingOf } from './heading.js';
import { html } from './html.js';
import type { Recording } from './record.js';
import { tell } from './tell.js';

export { record } from './record.js';

/** `words` are the file and the options that loading it needs. `search` is what chose the run. */
export async function viewerPage(
  recording: Recording,
  words: readonly string[],
  search?: CheckResult,
): Promise<string> {
  return html('viewer', await tell(recording, headingOf(recording.result, words, search)));
}
