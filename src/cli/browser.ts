import { spawn } from 'node:child_process';

const OPENERS: Partial<Record<NodeJS.Platform, string[]>> = {
  darwin: ['open'],
  win32: ['rundll32', 'url.dll,FileProtocolHandler'],
};

/** `BROWSER` names the program to use, or is `none`. No shell sees the address. */
export function openInBrowser(url: string): void {
  const { BROWSER } = process.env;
  if (BROWSER === 'none') return;
  const [program, ...args] = BROWSER ? [BROWSER] : (OPENERS[process.platform] ?? ['xdg-open']);
  spawn(program, [...args, url], { detached: true, stdio: 'ignore' })
    .on('error', () => console.error('No browser could be started: open it yourself.'))
    .unref();
}
