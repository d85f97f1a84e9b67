/** Runs the jobs of one join, here or on workers, and hands their answers back in order, never far ahead of their reader. */
import { setImmediate } from 'node:timers/promises';
import type { Job } from '../pool/job.js';
import { checkThreads, Workers } from '../pool/workers.js';
import { checkNotAborted, type JoinControl } from './options.js';

/** Starting the workers takes a while, so by default a join that ends within this many milliseconds does without. */
const SHORT_JOIN = 20;
const TASKS_PER_THREAD = 3;

/** Lets the event loop turn, since a signal is heard only then. */
export async function pause(signal: AbortSignal | undefined): Promise<void> {
  await setImmediate();
  checkNotAborted(signal);
}

export interface Plan<Input, Output> {
  job: Job<Input, Output>;
  inputs: Iterable<Input>;
  /** The part of an input that its answer left undone, if any. */
  rest?(input: Input, output: Output): Input | undefined;
  /** Does on this thread what the job does on a worker, where that takes less. */
  here?(input: Input): Output;
}

export class Crew {
  private readonly control: JoinControl;
  private readonly workers: Workers;
  private began: number | undefined;
  private readonly stop = (): void => void this.workers.close();

  constructor(control: JoinControl) {
    this.control = control;
    this.workers = control.workers ?? new Workers(checkThreads(control.threads));
    control.signal?.addEventListener('abort', this.stop);
  }

  private get parallel(): boolean {
    this.began ??= performance.now();
    const worthIt = this.control.threads !== undefined || performance.now() - this.began > SHORT_JOIN;
    return this.workers.threads > 1 && worthIt;
  }

  async *work<Input, Output>(plan: Plan<Input, Output>): AsyncGenerator<[Input, Output]> {
    const { job, rest, here = job.run } = plan;
    const { signal } = this.control;
    const start = (input: Input): { input: Input; answer: Promise<Output> } => {
      const answer = this.parallel ? this.workers.run(job, input) : setImmediate().then(() => here(input));
      // It is awaited in its turn, unless the join ends before that.
      answer.catch(() => {});
      return { input, answer };
    };
    const inputs = plan.inputs[Symbol.iterator]();
    const queue: ReturnType<typeof start>[] = [];
    for (;;) {
      checkNotAborted(signal);
      while (queue.length < (this.parallel ? TASKS_PER_THREAD * this.workers.threads : 1)) {
        const next = inputs.next();
        if (next.done) break;
        queue.push(start(next.value));
      }
      const first = queue.shift();
      if (first === undefined) return;
      const output = await first.answer.finally(() => checkNotAborted(signal));
      const undone = rest?.(first.input, output);
      if (undone !== undefined) queue.unshift(start(undone));
      yield [first.input, output];
    }
  }

  async close(): Promise<void> {
    this.control.signal?.removeEventListener('abort', this.stop);
    if (this.control.workers === undefined) await this.workers.close();
  }
}
