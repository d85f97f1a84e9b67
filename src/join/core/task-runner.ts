/** Runs the jobs of one join, here or on workers, and hands their answers back in order, never far ahead of their reader. */
import { checkThreadsStart, turn } from '#threads';
import type { Job } from '../../verify/pool/job.js';
import { checkThreads, Workers } from '../../verify/pool/workers.js';
import type { Signal } from './options.js';
import { checkNotAborted, type JoinControl } from './options.js';

/** Starting the workers takes a while, so by default a join that ends within this many milliseconds does without. */
const SHORT_JOIN = 100;
/** Workers that have had no task for this many milliseconds are stopped, since the reader may never come back. The next task starts them again. */
const IDLE = 2000;
const TASKS_PER_THREAD = 3;

/** Lets the event loop turn, since a signal is heard only then. */
export async function pause(signal: Signal | undefined): Promise<void> {
  await turn();
  checkNotAborted(signal);
}

export interface Plan<Input, Output> {
  job: Job<NoInfer<Input>, Output>;
  inputs: Iterable<Input>;
  /** What its answer left undone of an input. */
  rest?(input: Input, output: Output): Input[];
  /** Does on this thread what the job does on a worker, where that takes less. */
  here?(input: Input): Output;
}

export class TaskRunner {
  private readonly workers: Workers;
  private alone = false;
  private began: number | undefined;
  private readonly stop = (): void => void this.workers.close();

  constructor(
    private readonly control: JoinControl,
    private readonly shortJoin = SHORT_JOIN,
  ) {
    this.workers = control.workers ?? new Workers(checkThreads(control.threads));
    control.signal?.addEventListener('abort', this.stop);
  }

  get threads(): number {
    return this.alone ? 1 : this.workers.threads;
  }

  get lazy(): boolean {
    return this.control.lazy === true;
  }

  private get parallel(): boolean {
    this.began ??= performance.now();
    const worthIt = this.control.threads !== undefined || performance.now() - this.began > this.shortJoin;
    return this.threads > 1 && worthIt;
  }

  /** Starts the workers on loading a job, when the work is known to be worth them. */
  start(job: Job<never, unknown>): void {
    this.began = Number.NEGATIVE_INFINITY;
    if (this.parallel) this.workers.preload(job);
  }

  /** Does without the workers, when the work is known to be too little for them. A cluster worker's are running already. */
  stayHere(): void {
    if (this.control.workers !== undefined) return;
    if (this.threads > 1) checkThreadsStart();
    this.alone = true;
  }

  async *work<Input, Output>(plan: Plan<Input, Output>): AsyncGenerator<[Input, Output]> {
    const { job, rest, here = job.run } = plan;
    const { signal } = this.control;
    const start = (input: Input): Promise<Output> => {
      const answer = this.parallel ? this.workers.run(job, input) : turn().then(() => here(input));
      // It is awaited in its turn, unless the join ends before that.
      answer.catch(() => {});
      return answer;
    };
    const inputs = plan.inputs[Symbol.iterator]();
    let queue: { input: Input; answer?: Promise<Output> }[] = [];
    for (;;) {
      checkNotAborted(signal);
      for (let at = 0; at < (this.parallel ? TASKS_PER_THREAD * this.threads : 1); at++) {
        const next = at < queue.length ? undefined : inputs.next();
        if (next?.done) break;
        if (next !== undefined) queue.push({ input: next.value });
        if (queue[at].answer !== undefined) continue;
        queue[at].answer = start(queue[at].input);
        // The task is sent only when the event loop turns, and making the next input may take long.
        if (this.parallel) await turn();
      }
      const first = queue.shift();
      if (first?.answer === undefined) return;
      const output = await first.answer.finally(() => checkNotAborted(signal));
      queue = [...(rest?.(first.input, output) ?? []).map((input) => ({ input })), ...queue];
      const waiting = queue.map(({ answer }) => answer);
      const callOff =
        this.workers.isRunning && this.control.workers === undefined ? this.stopWhenIdle(waiting) : undefined;
      try {
        yield [first.input, output];
      } finally {
        callOff?.();
      }
    }
  }

  /** Returns a way to call it off. */
  private stopWhenIdle(answers: unknown[]): () => void {
    let wanted = true;
    const timer = setTimeout(() => Promise.allSettled(answers).then(() => wanted && this.workers.rest()), IDLE);
    timer.unref();
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }

  async close(): Promise<void> {
    this.control.signal?.removeEventListener('abort', this.stop);
    if (this.control.workers === undefined) await this.workers.close();
  }
}
