import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

export const ROOT = join(import.meta.dirname, '../..');

/** Runs a shell command under GNU time, for its whole wall time and its largest process. */
export function measure(command, cwd = ROOT) {
  const started = performance.now();
  const { stdout, stderr } = spawnSync('time', ['-f', 'peak %M', 'sh', '-c', command], {
    cwd,
    encoding: 'utf8',
  });
  const seconds = (performance.now() - started) / 1000;
  const peak = /peak (\d+)/.exec(stderr ?? '');
  if (!peak) throw new Error('the benchmarks need GNU time (Debian: time)');
  return { stdout, stderr, seconds, megabytes: Number(peak[1]) / 1024 };
}

export const median = (items, by = (item) => item) =>
  items.toSorted((a, b) => by(a) - by(b))[items.length >> 1];

export function ours(file, flags, nodeFlags = '') {
  const run = measure(`node ${nodeFlags} dist/bin.js check ${file} --json ${flags}`);
  if (!run.stdout) throw new Error(run.stderr);
  return { ...run, ...JSON.parse(run.stdout) };
}

export const count = (number) => Math.round(number).toLocaleString('en-US');

export function printTable(title, rows) {
  const columns = Object.keys(rows[0]);
  const line = (cells) => `| ${cells.join(' | ')} |`;
  const lines = [columns, columns.map(() => '---'), ...rows.map(Object.values)].map(line);
  console.log(`\n${title}\n\n${lines.join('\n')}`);
}
