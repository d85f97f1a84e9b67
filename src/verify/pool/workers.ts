import { cores, startThreads, turn } from '#threads';
import { checkInteger } from '../../support/checks.js';
import { type ErrorCode, GramsieveError, messageOf } from '../../support/errors.js';
import type { Job } from './job.js';

export interface Task {
  name: string;
  input: unknown;
}

/** An error of ours loses its class between threads, so it travels as its parts. */
export type Reply =
  { result: unknown } | { refusal: { code: string; problem: string; remedy: string; details: object } };

export interface Threads {
  run(task: Task): Promise<Reply>;
  stop(): Promise<void>;
}

const MAX_THREADS = 256;
/** A task that three workers in a row die on is the cause, or the machine is. */
const ATTEMPTS = 3;

export function checkThreads(threads: unknown): number {
  return threads === undefined ? cores() : checkInteger('threads', threads, 1, MAX_THREADS);
}

export function closedError(): GramsieveError {
  return new GramsieveError('POOL_CLOSED', 'The pool has been closed.', 'Make a new one with createPool.');
}

/**
 * Worker threads, started when the first task comes. Tasks only read shared memory, so one that a worker died on can
 * simply be run again. Where threads cannot start, tasks run on the calling thread.
 */
export class Workers {
  private readonly wanted: number;
  private current: Threads | undefined;
  private cannotStart = false;
  private stopping: Promise<unknown> = Promise.resolve();
  private closed = false;

  constructor(threads: number) {
    this.wanted = threads;
  }

  get threads(): number {
    return this.cannotStart ? 1 : this.wanted;
  }

  async run<Input, Output>({ name, run }: Job<Input, Output>, input: Input): Promise<Output> {
    for (let attempt = 1; ; attempt++) {
      if (this.closed) throw closedError();
      const started = this.start();
      if (started === undefined) return turn().then(() => (this.closed ? Promise.reject(closedError()) : run(input)));
      let reply: Reply;
      try {
        reply = await started.run({ name, input });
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

  /** Starts the threads, and they load the job at once. */
  preload({ name }: Job<never, unknown>): void {
    if (!this.closed) this.start([name]);
  }

  get isRunning(): boolean {
    return this.current !== undefined;
  }

  /** Stops the threads until the next task. */
  rest(): void {
    this.abandon(this.current);
  }

  async close(): Promise<void> {
    this.closed = true;
    this.abandon(this.current);
    await this.stopping;
  }

  private start(argv: string[] = []): Threads | undefined {
    if (this.current !== undefined || this.cannotStart) return this.current;
    const started: Threads | undefined = startThreads(this.threads, argv, () => this.abandon(started));
    this.current = started;
    this.cannotStart = started === undefined;
    return started;
  }

  /** Stops a set of workers, which fails their tasks. The next task starts a new set. */
  private abandon(started: Threads | undefined): void {
    if (started === undefined || this.current !== started) return;
    this.current = undefined;
    this.stopping = Promise.allSettled([this.stopping, started.stop()]);
  }
}
