import { afterEach, beforeEach } from 'vitest';
import { stopSafely } from '../../dist/src/verify/pool/safe-stop.js';

/** Ends a thread behind its pool's back. */
export const killThread = (thread) => stopSafely(() => thread.terminate());

/** Keeps a list of the worker threads that start during each test. */
export function watchThreads() {
  const watch = { threads: [], onStart: undefined };
  const listener = (thread) => {
    watch.threads.push(thread);
    watch.onStart?.(thread);
  };
  beforeEach(() => {
    Object.assign(watch, { threads: [], onStart: undefined });
    process.on('worker', listener);
  });
  afterEach(() => void process.off('worker', listener));
  return watch;
}
