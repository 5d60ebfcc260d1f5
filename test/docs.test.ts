import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { start } from 'bottomhalf';
import { expect, test } from 'vitest';
import teardown from '../examples/teardown.js';
import { commandLine, ROOT } from './support/command-line.js';

const { run } = commandLine();
const read = (file) => readFileSync(join(ROOT, file), 'utf8');
const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const blocks = (page, language) =>
  [...read(page).matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms'))].map(
    ([, text]) => text,
  );
const withoutFigures = (text) => text.replace(/Explored .*/g, 'Explored');

const sessions = PAGES.flatMap((page) =>
  blocks(page, 'console').flatMap((text) => {
    const [, command, output] = /^\$ npx bottomhalf (.*?)\n(.*)/s.exec(text) ?? [];
    return command ? [[page, command, output]] : [];
  }),
);

test.each(sessions)('%s shows what `%s` prints', (_, command, output) => {
  expect(withoutFigures(run(command.split(' '), { NO_COLOR: '1' }).stdout)).toBe(
    withoutFigures(output),
  );
});

test("the README's code is that of the examples", () => {
  expect(read('examples/poll.c')).toContain(blocks('README.md', 'c')[0]);
  expect(blocks('README.md', 'ts')).toEqual([read('examples/teardown.ts')]);
});

test('the example of stepping by hand', () => {
  const live = start(teardown);
  const calls: string[] = [];
  live.events$.subscribe((event) => event.type === 'call' && calls.push(event.name));
  while (live.moves().length > 0) live.step(0);
  expect(calls).toContain('del_timer');

  const unindented = read('test/docs.test.ts').replace(/^ {2}/gm, '');
  expect(unindented).toContain(blocks('docs/cli.md', 'ts')[0]);
});

test('the page on the command line has every option of check', () => {
  const options = run(['check', '--help'])
    .stdout.match(/(?<=^ {2})--?[\w-]+/gm)
    .filter((option) => option !== '-h');
  expect(options.length).toBeGreaterThan(20);
  expect(options.filter((option) => !read('docs/cli.md').includes(`\`${option}`))).toEqual([]);
});

test.each(PAGES)('the links of %s lead somewhere', (page) => {
  const isBroken = ([, path, anchor]) => {
    const file = path ? join(dirname(page), path) : page;
    if (!existsSync(join(ROOT, file))) return true;
    const slug = (heading) =>
      heading
        .toLowerCase()
        .replace(/[^\w\s-]/g, '')
        .trim()
        .replaceAll(' ', '-');
    return (
      anchor !== undefined &&
      !read(file)
        .match(/^#+ .*/gm)
        .map(slug)
        .includes(anchor)
    );
  };
  const links = [
    ...read(page)
      .replace(/^```.*?^```/gms, '')
      .matchAll(/\]\((?!https?:)([\w./-]*)(?:#([\w-]+))?\)/g),
  ];
  expect(links.filter(isBroken).map(([link]) => link)).toEqual([]);
});
