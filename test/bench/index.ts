/** `npm run bench [-- spin|start|steps|scale]`: the figures of docs/performance.md. */
import { againstSpin, startUp } from './spin.js';
import { againstLiveActors, scaling } from './search.js';

const PARTS = { spin: againstSpin, start: startUp, steps: againstLiveActors, scale: scaling };

const chosen = process.argv.slice(2);
for (const name of chosen.length > 0 ? chosen : Object.keys(PARTS)) {
  if (!(name in PARTS)) throw new Error(`the parts are ${Object.keys(PARTS).join(', ')}`);
  await PARTS[name]();
}
