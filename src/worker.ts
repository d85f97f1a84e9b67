/** What each piscina thread does with a task. A job's code is loaded when the first task for it comes. */
import { releaseScratches } from './kernels/resident.js';
import { GramsieveError } from './support/errors.js';
import type { Job } from './verify/pool/job.js';
import type { Reply, Task } from './verify/pool/workers.js';

const JOBS: Record<string, () => Promise<Job<never, unknown>>> = {
  answer: async () => (await import('./search/pooled/tasks.js')).answerJob,
  verify: async () => (await import('./search/pooled/tasks.js')).verifyJob,
  scan: async () => (await import('./search/pooled/tasks.js')).scanJob,
  probe: async () => (await import('./verify/pool/probe-parts.js')).probePartsJob,
  window: async () => (await import('./join/exact/plans/job.js')).windowJob,
  rarest: async () => (await import('./join/exact/plans/rarest.js')).rarestJob,
  neighbours: async () => (await import('./join/auto/neighbours.js')).neighboursJob,
  compare: async () => (await import('./join/auto/scorer.js')).compareJob,
  score: async () => (await import('./join/auto/scorer.js')).scoreJob,
};
const loaded = new Map<string, Job<never, unknown>>();
// A pool that knows its first job names it as the thread's argument.
JOBS[process.argv[2]]?.().catch(() => {});

export default async function run({ name, input }: Task): Promise<Reply> {
  const job = loaded.get(name) ?? (await JOBS[name]());
  loaded.set(name, job);
  try {
    return { result: job.run(input as never) };
  } catch (error) {
    if (!(error instanceof GramsieveError)) throw error;
    const { code, problem, remedy, details } = error;
    return { refusal: { code, problem, remedy, details } };
  } finally {
    releaseScratches();
  }
}
