import { readFileSync } from 'node:fs';

export const page = (name: string): string =>
  readFileSync(new URL(`../../docs/${name}`, import.meta.url), 'utf8');

const KERNELS = { Linux: ['6.12', '2.6.31'], Windows: ['windows'] };

/** The rows of the table in the page on guarantees. */
export function documentedRows() {
  const rows = page('guarantees.md').matchAll(
    /^\| `([A-Z-]+)` +\| (\S+) +\| (yes|no) +\| (.*?) +\|/gm,
  );
  return [...rows].map(([, name, kernel, holds, statement]) => ({
    name,
    kernels: (KERNELS[kernel] ?? [kernel]) as string[],
    holds: holds === 'yes',
    statement,
  }));
}
