/** The build's last step: checks the drivers that it is given, and saves the bytecode that this took. */
import { rmSync, writeFileSync } from 'node:fs';
import { BYTECODE, loadSearch } from './precompiled.js';

rmSync(BYTECODE, { force: true });
const { search, script } = loadSearch();
for (const file of process.argv.slice(2)) {
  const [stop, states] = [new Int32Array(1), new Int32Array(1)];
  const answer = await search.answer({ file, flags: {}, began: Date.now(), stop, states });
  if (typeof answer === 'string') throw new Error(answer);
}
writeFileSync(BYTECODE, script.createCachedData());
