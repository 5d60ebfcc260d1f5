/** `npm run bench [-- parts|memory|spin|start|steps|scale]`: the figures of docs/performance.md. */
import { register } from 'node:module';

// The parts import the sources, and those import headers, so the loader comes first.
register('./header-loader.js', import.meta.url);
const { againstSpin, startUp } = await import('./spin.js');
const { againstLiveActors, scaling } = await import('./search.js');

const { independentParts, memory } = await import('./growth.js');

const PARTS = {
  parts: independentParts,
  memory,
  spin: againstSpin,
  start: startUp,
  steps: againstLiveActors,
  scale: scaling,
};

const chosen = process.argv.slice(2);
for (const name of chosen.length > 0 ? chosen : Object.keys(PARTS)) {
  if (!(name in PARTS)) throw new Error(`the parts are ${Object.keys(PARTS).join(', ')}`);
  await PARTS[name]();
}
