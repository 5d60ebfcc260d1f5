/** The threads that searches run on. An idle one does not keep the process alive. */
import { Worker } from 'node:worker_threads';

const idle = new Set<Worker>();

export function takeThread(): Worker {
  const [thread = newThread()] = idle;
  idle.delete(thread);
  thread.ref();
  return thread;
}

export function releaseThread(thread: Worker): void {
  thread.unref();
  idle.add(thread);
}

function newThread(): Worker {
  const thread = new Worker(new URL('worker.js', import.meta.url));
  return thread.on('error', () => idle.delete(thread)).on('exit', () => idle.delete(thread));
}
