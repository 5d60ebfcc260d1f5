import type { CheckResult } from '../report/results.js';
import { headingOf } from '../viewer/heading.js';
import type { Recording } from '../viewer/record.js';
import { tell } from '../viewer/tell.js';
import { html } from './html.js';

export { record } from '../viewer/record.js';

/** `words` are the file and the options that loading it needs. `search` is what chose the run. */
export async function viewerPage(
  recording: Recording,
  words: readonly string[],
  search?: CheckResult,
): Promise<string> {
  return html('viewer', await tell(recording, headingOf(recording.result, words, search)));
}
