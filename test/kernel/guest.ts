/** Builds modules, and loads them into a real Linux 6.12 under QEMU. The host loads nothing. */
import { execFile, spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { basename, delimiter, join } from 'node:path';
import { promisify } from 'node:util';

const PACKAGES =
  'qemu-system-x86 busybox-static cpio make gcc-12 binutils linux-image-6.12-amd64 linux-headers-6.12-amd64';

export interface KernelLine {
  readonly module: string;
  readonly preempt: string;
  readonly text: string;
}

const execute = promisify(execFile);
const headersOf = (release: string) => `/usr/src/linux-headers-${release}`;

function missing(what: string): never {
  throw new Error(`${what} is missing. On Debian 12: apt-get install ${PACKAGES}`);
}

function program(name: string): string {
  const paths = (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name));
  return paths.find(fs.existsSync) ?? missing(name);
}

export function installedRelease(): string {
  const releases = (fs.existsSync('/boot') ? fs.readdirSync('/boot') : [])
    .flatMap((file) => /^vmlinuz-(6\.12\..*-amd64)$/.exec(file)?.[1] ?? [])
    .filter((release) => !/-(rt|cloud)-/.test(release) && fs.existsSync(headersOf(release)))
    .sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
  return releases.at(-1) ?? missing('A Linux 6.12 image with its headers');
}

/** Gives the built modules. */
async function build(sources: readonly string[], folder: string): Promise<string[]> {
  const names = sources.map((source) => basename(source, '.c'));
  fs.mkdirSync(folder);
  for (const source of sources) fs.copyFileSync(source, join(folder, basename(source)));
  fs.writeFileSync(join(folder, 'Kbuild'), names.map((name) => `obj-m += ${name}.o\n`).join(''));
  await execute(program('make'), [
    ...['-s', `-j${availableParallelism()}`, '-C', headersOf(installedRelease())],
    ...[`M=${folder}`, 'CONFIG_DEBUG_INFO_BTF_MODULES=', 'modules'],
  ]);
  const modules = names.map((name) => join(folder, `${name}.ko`));
  await execute(program('strip'), ['--strip-debug', ...modules]);
  return modules;
}

function initramfs(modules: readonly string[], root: string): Buffer {
  for (const folder of ['bin', 'dev', 'modules', 'proc', 'sys'])
    fs.mkdirSync(join(root, folder), { recursive: true });
  for (const module of modules) fs.copyFileSync(module, join(root, 'modules', basename(module)));
  fs.copyFileSync(program('busybox'), join(root, 'bin/busybox'));
  fs.copyFileSync(join(import.meta.dirname, 'init.sh'), join(root, 'init'));
  fs.chmodSync(join(root, 'init'), 0o755);
  const cpio = spawnSync(program('cpio'), ['--quiet', '-o', '-H', 'newc'], {
    cwd: root,
    input: fs.readdirSync(root, { recursive: true }).sort().join('\n'),
    maxBuffer: Infinity,
  });
  if (cpio.status !== 0) throw new Error(`cpio failed: ${cpio.stderr}`);
  return cpio.stdout;
}

/** Gives what the guest wrote to its console, through a file: QEMU drops what a full pipe refuses. */
async function boot(initrd: string, loads: number, seconds: number): Promise<string> {
  const commandLine = [
    'console=ttyS0 loglevel=3 log_buf_len=4M panic=-1 oops=panic',
    `mitigations=off rcupdate.rcu_expedited=1 loads=${loads}`,
  ].join(' ');
  const serial = `${initrd}.console`;
  await execute(
    program('qemu-system-x86_64'),
    [
      ...'-accel tcg,thread=multi -smp 2 -m 512 -nic none -display none -no-reboot'.split(' '),
      ...['-kernel', `/boot/vmlinuz-${installedRelease()}`, '-initrd', initrd],
      ...['-append', commandLine, '-serial', `file:${serial}`],
    ],
    { timeout: 1000 * seconds },
  );
  return fs.readFileSync(serial, 'utf8').replaceAll('\r', '');
}

/** Loads and unloads each module `loads` times under each pre-emption model, on two CPUs. */
export async function runOnKernel(sources: readonly string[], loads: number) {
  for (const name of ['qemu-system-x86_64', 'busybox', 'cpio']) program(name);
  const folder = fs.mkdtempSync(join(tmpdir(), 'bottomhalf-kernel-'));
  try {
    const modules = await build(sources, join(folder, 'build'));
    const initrd = join(folder, 'initrd');
    fs.writeFileSync(initrd, initramfs(modules, join(folder, 'root')));
    const output = await boot(initrd, loads, 600 + 2 * loads * sources.length);
    if (!/^@done$/m.test(output))
      throw new Error(`The guest did not finish. It ended with:\n${output.slice(-3000)}`);
    return [...output.matchAll(/^@ (\S+) (\S+) (.*)$/gm)].map(
      ([, module, preempt, text]): KernelLine => ({ module, preempt, text }),
    );
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}
