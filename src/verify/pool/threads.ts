/** Node's worker threads, as `#threads`. In a browser, `no-threads.ts` takes its place. */
import { messageOf } from '../../support/errors.js';
import { workerEntry } from '../../worker-file.js';
import { stopSafely, stopSafelyOnExit } from './safe-stop.js';
import type { Threads } from './workers.js';

let warned = false;

export function cores(): number {
  return process.getBuiltinModule('node:os').availableParallelism();
}

/** Lets the event loop turn. */
export function turn(): Promise<void> {
  return new Promise((resolve) => process.getBuiltinModule('node:timers').setImmediate(resolve));
}

function warn(error: unknown): void {
  const problem = `gramsieve cannot start worker threads (${messageOf(error).split('\n')[0]}), so it works on the calling thread.`;
  const remedy = 'In a bundle, mark gramsieve as external and install it beside the bundle to get them back.';
  if (!warned) process.emitWarning(`${problem} ${remedy}`, { code: 'GRAMSIEVE_NO_THREADS' });
  warned = true;
}

/** Gives a bundle its warning without starting any, so that it does not come first with the largest input. */
export function checkThreadsStart(): void {
  try {
    workerEntry();
  } catch (error) {
    warn(error);
  }
}

/** Undefined where threads cannot start. `onLost` hears when one fails or ends. */
export function startThreads(count: number, argv: string[], onLost: () => void): Threads | undefined {
  try {
    const filename = workerEntry();
    // Not an import, so that bundlers leave piscina out: it works only beside its own files.
    const { Piscina }: typeof import('piscina') = process.getBuiltinModule('node:module').createRequire(filename)(
      'piscina',
    );
    // Flags such as --input-type and --eval describe the main script, and would stop a worker from starting.
    const piscina = new Piscina({ filename, minThreads: count, maxThreads: count, execArgv: [], argv });
    stopSafelyOnExit();
    // piscina does not replace a worker that dies while it starts, and its queue would then wait for ever.
    piscina.on('error', onLost);
    for (const thread of piscina.threads) thread.once('exit', onLost);
    return { run: (task) => piscina.run(task), stop: () => stopSafely(() => piscina.destroy()) };
  } catch (error) {
    warn(error);
    return undefined;
  }
}
