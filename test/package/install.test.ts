// Installs the committed project as a stranger would. It needs the npm registry.
import { execFileSync, spawnSync } from 'node:child_process';
import {
  copyFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import ts from 'typescript';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { checkPage, savePageFiles } from '../support/plugins-page.js';

const ROOT = join(import.meta.dirname, '../..');
const scratch = mkdtempSync(join(tmpdir(), 'bottomhalf-'));
afterAll(() => rmSync(scratch, { recursive: true }));

const SOURCES = {
  'npm pack'() {
    execFileSync('npm', ['pack', '--pack-destination', scratch], { cwd: ROOT, stdio: 'pipe' });
    return join(
      scratch,
      `bottomhalf-${JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).version}.tgz`,
    );
  },
  'a git URL': () => `git+${pathToFileURL(ROOT)}`,
};

describe.each(Object.keys(SOURCES))('from %s', (source) => {
  const cwd = join(scratch, `user of ${source}`);
  function expectStatus(status, ...command) {
    const result = spawnSync(command[0], command.slice(1), { cwd, encoding: 'utf8' });
    expect(result.status, result.stdout + result.stderr).toBe(status);
    return result.stdout;
  }
  const bottomhalf = (status, ...args) =>
    expectStatus(status, 'npx', '--no', 'bottomhalf', ...args);

  beforeAll(() => {
    mkdirSync(cwd);
    writeFileSync(join(cwd, 'package.json'), '{ "type": "module" }');
    expectStatus(0, 'npm', 'install', SOURCES[source]());
    for (const file of ['poll.c', 'poll-fixed.c', 'teardown.ts'])
      copyFileSync(join(ROOT, 'examples', file), join(cwd, file));
  });

  test('with its dependencies it takes at most 40 MB of disk', () => {
    const kilobytes = parseInt(expectStatus(0, 'du', '-sk', 'node_modules'));
    expect(kilobytes * 1024).toBeLessThanOrEqual(40e6);
  });

  test('the command and the core work without the optional peers', () => {
    expect(
      ['vitest', 'fast-check'].filter((name) => existsSync(join(cwd, 'node_modules', name))),
    ).toEqual([]);
    expect(bottomhalf(1, 'check', 'poll.c')).toMatch(/^use-after-free/);
    expect(bottomhalf(1, 'check', 'teardown.ts', 'poll-fixed.c', '--jobs', '2')).toMatch(
      /^use-after-free.*\nverified/s,
    );
    bottomhalf(1, 'view', 'poll.c', '--out', 'race.html');
    expect(readFileSync(join(cwd, 'race.html'), 'utf8')).toContain('del_timer');
    expectStatus(
      0,
      'node',
      '--input-type=module',
      '-e',
      "import 'bottomhalf'; import 'bottomhalf/kernel'; import 'bottomhalf/machines';",
    );
  });

  test('the page on plugins shows what happens', () => {
    savePageFiles(cwd);
    const npx = (...args) =>
      spawnSync('npx', ['--no', 'bottomhalf', ...args], { cwd, encoding: 'utf8' });
    checkPage(expect, npx);
  });

  test('a strict consumer compiles against every entry point, and its matchers run', () => {
    expectStatus(
      0,
      'npm',
      'install',
      'typescript@6.0',
      'vitest@4',
      'fast-check@4',
      '@types/node@20',
    );
    copyFileSync(join(import.meta.dirname, 'consumer.ts.txt'), join(cwd, 'consumer.test.ts'));
    cpSync(join(ROOT, 'examples'), join(cwd, 'examples'), { recursive: true });
    savePageFiles(cwd);
    const compilerOptions = {
      strict: true,
      module: 'NodeNext',
      target: 'ES2023',
      types: ['node'],
      noEmit: true,
    };
    writeFileSync(join(cwd, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
    expectStatus(0, 'npx', '--no', '--', 'tsc');
    expectStatus(0, 'npx', '--no', 'vitest', 'run');
  });

  test.each([
    ['mod_timer', 'linux/timer/calls.d.ts'],
    ['mutex', 'linux/mutex/index.d.ts'],
    ['KeInsertQueueDpc', 'windows/dpc/calls.d.ts'],
  ])('an editor finds the comment and the declaration of k.%s', (name, declaredIn) => {
    const system = declaredIn.split('/')[0];
    const text = `import { ${system} } from 'bottomhalf';\n${system}.scenario('s', (k) => k.${name});`;
    const file = join(cwd, 'editor.ts');
    const editor = ts.createLanguageService({
      ...ts.sys,
      useCaseSensitiveFileNames: () => true,
      getCompilationSettings: () => ({ strict: true, module: ts.ModuleKind.NodeNext }),
      getScriptFileNames: () => [file],
      getScriptVersion: () => '1',
      getScriptSnapshot: (path) =>
        ts.ScriptSnapshot.fromString(path === file ? text : readFileSync(path, 'utf8')),
      getDefaultLibFileName: ts.getDefaultLibFilePath,
    });
    const at = text.lastIndexOf(name);
    const [{ fileName }] = editor.getDefinitionAtPosition(file, at);
    const comment = ts.displayPartsToString(editor.getQuickInfoAtPosition(file, at).documentation);
    expect(fileName).toContain(declaredIn);
    expect(comment).toMatch(/^[A-Z].*\.$/s);
    expect(readFileSync(fileName, 'utf8')).toContain(comment.split('\n')[0]);
  });
});
