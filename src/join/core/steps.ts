/** Long work that is written once, and run in either of two ways: with pauses and on the workers, or at once on this thread. */
import type { Job } from '../../verify/pool/job.js';
import type { Signal } from './options.js';
import { pause, type TaskRunner } from './task-runner.js';

interface Tasks<Input, Output> {
  job: Job<Input, Output>;
  inputs: Iterable<Input>;
  take(input: Input, output: Output): void;
}

/** It yields tasks that it needs done, or nothing where it could pause. */
export type Steps<Result> = Generator<Tasks<unknown, unknown> | undefined, Result, void>;

/** `take` gets the answers in the order of the inputs. */
export function* forEachTask<Input, Output>(
  job: Job<NoInfer<Input>, Output>,
  inputs: Iterable<Input>,
  take: (input: Input, output: Output) => void,
): Steps<void> {
  yield { job, inputs, take } as Tasks<unknown, unknown>;
}

export async function runSteps<Result>(steps: Steps<Result>, runner: TaskRunner, signal?: Signal): Promise<Result> {
  for (let step = steps.next(); ; step = steps.next()) {
    if (step.done) return step.value;
    if (step.value === undefined) await pause(signal);
    else for await (const [input, output] of runner.work(step.value)) step.value.take(input, output);
  }
}

export function runAtOnce<Result>(steps: Steps<Result>): Result {
  for (let step = steps.next(); ; step = steps.next()) {
    if (step.done) return step.value;
    const tasks = step.value;
    if (tasks !== undefined) for (const input of tasks.inputs) tasks.take(input, tasks.job.run(input));
  }
}
