/** The race diagram: time runs down, and each CPU has a column. */
import { range } from '../engine/values.js';
import { basename } from '../host/index.js';
import { printable, WIDTH, wrap, type Paint } from './text.js';
import type { Row, Trace } from './trace.js';

const GAP = '  ';
const MARKS = { here: '  <-- here', other: '  <--' };
const MAX_ROWS = 200;

/** Leaves out the kernel's own steps, and the middle of a very long trace. */
function visible({ rows }: Trace, verbose: boolean): Row[] {
  if (verbose) return [...rows];
  const shown = rows.filter(({ type, mark }) => type !== 'inner' || mark);
  if (shown.length <= MAX_ROWS) return shown;
  const [head, tail] = [shown.slice(0, MAX_ROWS / 2), shown.slice(-MAX_ROWS / 2)];
  const text = `(${shown.length - MAX_ROWS} rows are left out; --verbose shows them)`;
  return [...head, { ...head.at(-1)!, text, site: undefined, mark: undefined }, ...tail];
}

export function diagram(trace: Trace, paint: Paint, verbose: boolean): string[] {
  const rows = visible(trace, verbose);
  if (rows.length === 0) return [];
  const used = range(trace.cpus).filter((cpu) => rows.some((row) => row.cpu === cpu));
  const mainFile = rows.find(({ site }) => site)?.site?.file;
  const where = ({ site }: Row): string =>
    site ? `${site.file === mainFile ? '' : printable(basename(site.file))}:${site.line}` : '';
  const threads = (cpu: number): string[] => [
    ...new Set(rows.filter((row) => row.cpu === cpu).map(({ thread }) => thread)),
  ];
  const last = new Map<number, string>();
  const cells = rows.map((row) => {
    const resumes = last.has(row.cpu) && last.get(row.cpu) !== row.thread && row.type !== 'enter';
    last.set(row.cpu, row.thread);
    const indent = '  '.repeat(row.depth) + (row.type === 'inner' ? '. ' : '');
    return {
      row,
      indent,
      text: `${resumes ? `[${row.thread}] ` : ''}${row.text}${row.mark ? MARKS[row.mark] : ''}`,
    };
  });
  const widest = Math.max(
    30,
    ...cells.map(
      ({ row, indent, text }) => indent.length + printable(text).length + where(row).length + 2,
    ),
  );
  const width = Math.min(widest, Math.floor(WIDTH / used.length) - GAP.length);
  const blank = ' '.repeat(width) + GAP;

  const headers = used.map((cpu) => wrap(`CPU ${cpu}: ${threads(cpu).join(', ')}`, width));
  const lines = range(Math.max(...headers.map(({ length }) => length))).map((at) =>
    paint(
      'bold',
      headers
        .map((header) => (header[at] ?? '').padEnd(width))
        .join(GAP)
        .trimEnd(),
    ),
  );
  lines.push(used.map(() => '-'.repeat(width)).join(GAP));
  for (const { row, indent, text } of cells) {
    const site = where(row).length < width / 2 ? where(row) : `:${row.site!.line}`;
    const pad = indent.slice(0, width / 4);
    const room = width - pad.length - (site ? site.length + 1 : 0);
    wrap(text, room, room > 10 ? '  ' : '').forEach((part, at) => {
      const cell = pad + part;
      const painted = row.mark
        ? paint(row.mark === 'here' ? 'red' : 'yellow', cell)
        : row.type === 'inner'
          ? paint('dim', cell)
          : cell;
      const tail =
        at === 0 && site ? ' '.repeat(width - cell.length - site.length) + paint('dim', site) : '';
      lines.push(blank.repeat(used.indexOf(row.cpu)) + painted + tail);
    });
  }
  return lines.map((line) => GAP + line);
}
