/** What each piscina thread does with a task. A job's code is loaded when the first task for it comes. */
import { GramsieveError } from './errors.js';
import type { Job } from './pool/job.js';
import type { Reply, Task } from './pool/workers.js';

const JOBS: Record<string, () => Promise<Job<never, unknown>>> = {
  answer: async () => (await import('./pool/tasks.js')).answerJob,
  verify: async () => (await import('./pool/tasks.js')).verifyJob,
  scan: async () => (await import('./pool/tasks.js')).scanJob,
  probe: async () => (await import('./pool/probe-parts.js')).probePartsJob,
  window: async () => (await import('./bulk/job.js')).windowJob,
  rarest: async () => (await import('./bulk/rarest.js')).rarestJob,
  neighbours: async () => (await import('./link/neighbours.js')).neighboursJob,
  compare: async () => (await import('./link/compare.js')).compareJob,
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
  }
}
