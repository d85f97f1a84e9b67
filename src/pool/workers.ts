import { availableParallelism } from 'node:os';
import type { Piscina } from 'piscina';
import { checkInteger } from '../checks.js';
import { type ErrorCode, GramsieveError, messageOf } from '../errors.js';
import { workerEntry } from '../worker-file.js';
import type { Job } from './job.js';
import { stopSafely, stopSafelyOnExit } from './safe-stop.js';

export interface Task {
  name: string;
  input: unknown;
}

/** An error of ours loses its class between threads, so it travels as its parts. */
export type Reply =
  { result: unknown } | { refusal: { code: string; problem: string; remedy: string; details: object } };

const MAX_THREADS = 256;
/** A task that three workers in a row die on is the cause, or the machine is. */
const ATTEMPTS = 3;

export function checkThreads(threads: unknown): number {
  return threads === undefined ? availableParallelism() : checkInteger('threads', threads, 1, MAX_THREADS);
}

export function closedError(): GramsieveError {
  return new GramsieveError('POOL_CLOSED', 'The pool has been closed.', 'Make a new one with createPool.');
}

/**
 * Worker threads, started when the first task comes. Tasks only read shared memory, so one that a worker died on can
 * simply be run again.
 */
export class Workers {
  readonly threads: number;
  private current: Promise<Piscina> | undefined;
  private stopping: Promise<unknown> = Promise.resolve();
  private closed = false;

  constructor(threads: number) {
    this.threads = threads;
  }

  async run<Input, Output>({ name }: Job<Input, Output>, input: Input): Promise<Output> {
    for (let attempt = 1; ; attempt++) {
      if (this.closed) throw closedError();
      this.current ??= this.start();
      const started = this.current;
      let reply: Reply;
      try {
        const piscina = await started;
        if (this.current !== started) throw new Error('the workers stopped as they started');
        reply = await piscina.run({ name, input } satisfies Task);
      } catch (error) {
        this.abandon(started);
        if (this.closed || attempt < ATTEMPTS) continue;
        const problem = `A worker thread failed ${ATTEMPTS} times on the same task: ${messageOf(error)}.`;
        throw new GramsieveError('WORKER_FAILED', problem, 'Check the free memory, or use fewer threads.', {
          cause: error,
        });
      }
      if ('result' in reply) return reply.result as Output;
      const { code, problem, remedy, details } = reply.refusal;
      throw new GramsieveError(code as ErrorCode, problem, remedy, { ...details });
    }
  }

  /** Returns once the threads are on their way, and they load the job at once. What goes wrong does so again in the first task. */
  async preload({ name }: Job<never, unknown>): Promise<void> {
    if (this.closed) return;
    this.current ??= this.start([name]);
    await this.current.catch(() => {});
  }

  async close(): Promise<void> {
    this.closed = true;
    if (this.current !== undefined) this.abandon(this.current);
    await this.stopping;
  }

  private start(argv: string[] = []): Promise<Piscina> {
    stopSafelyOnExit();
    const started = import('piscina').then(({ Piscina }) => {
      const filename = workerEntry();
      // Flags such as --input-type and --eval describe the main script, and would stop a worker from starting.
      const piscina = new Piscina({ filename, minThreads: this.threads, maxThreads: this.threads, execArgv: [], argv });
      // piscina does not replace a worker that dies while it starts, and its queue would then wait for ever.
      piscina.on('error', () => this.abandon(started));
      for (const thread of piscina.threads) thread.once('exit', () => this.abandon(started));
      return piscina;
    });
    return started;
  }

  /** Stops a set of workers, which fails their tasks. The next task starts a new set. */
  private abandon(started: Promise<Piscina>): void {
    if (this.current !== started) return;
    this.current = undefined;
    const stopped = started.then((piscina) => stopSafely(() => piscina.destroy()));
    this.stopping = Promise.allSettled([this.stopping, stopped]);
  }
}
