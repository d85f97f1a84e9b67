/** Sees a run's jobs through BullMQ. The result files, not Redis, say what is done, so Redis may forget everything. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Queue } from 'bullmq';
import { checkNotAborted, type JoinControl } from '../core/options.js';
import { Lease } from './lease.js';
import type { Patience } from './options.js';
import { listWorkers, whyNoWorker } from './presence.js';
import { clusterError, type Link, QUEUE_OPTIONS, refusal, within } from './redis.js';
import { type JobData, type RunFolder, resultName } from './run-folder.js';

const LOOK_EVERY_MS = 40;
const CHECK_EVERY_MS = 1000;
const HINT_AFTER_MS = 4000;
/** Jobs in Redis at a time. */
const WINDOW = 2000;
const JOB_OPTIONS = { attempts: 3, backoff: { type: 'fixed', delay: 200 }, removeOnComplete: true };
const CLEAN_UP_MS = 2000;

export class Supervisor {
  readonly lease: Lease;
  private queue: Queue<JobData> | undefined;
  private lastError: string | undefined;

  constructor(
    private readonly link: Link,
    run: string,
    private readonly patience: Patience,
    private readonly control: JoinControl,
  ) {
    this.lease = new Lease(link.redis, run);
  }

  async waitForLease(busyMs: number): Promise<void> {
    for (let tries = 0; !(await this.ask(() => this.lease.take(busyMs))); tries++) {
      if (tries === HINT_AFTER_MS / 100)
        this.patience.onNote('The same join is already running; waiting for it to end.');
      await sleep(100);
    }
  }

  /** Returns once every job has its result. */
  async finish(folder: RunFolder, queueName: string, jobs: readonly JobData[]): Promise<void> {
    const queue = new this.link.bullmq.Queue<JobData>(queueName, { connection: this.link.redis, ...QUEUE_OPTIONS });
    this.queue = queue.on('error', (error) => {
      this.lastError = error.message;
    });
    // Jobs that failed under an earlier coordinator get a fresh start.
    await this.ask(() => queue.clean(0, 0, 'failed'));
    let [checkedAt, servedAt, reported, hinted] = [Number.NEGATIVE_INFINITY, performance.now(), -1, false];
    for (let first = true; ; first = false) {
      checkNotAborted(this.control.signal);
      const names = folder.fileNames();
      const pending = jobs.filter((job) => !names.has(resultName(job)));
      const done = jobs.length - pending.length;
      if (first && done > 0)
        this.patience.onNote(`Going on from an earlier run: ${done} of ${jobs.length} jobs are done.`);
      if (done !== reported) this.control.onProgress?.({ done, total: jobs.length });
      reported = done;
      if (pending.length === 0) return;
      if (performance.now() - checkedAt >= CHECK_EVERY_MS) {
        await this.enqueue(queue, pending);
        const workers = await this.ask(() => listWorkers(this.link.redis));
        checkedAt = performance.now();
        if (workers.some(({ queues }) => queues.includes(queueName))) servedAt = checkedAt;
        const { problem, remedy } = whyNoWorker(workers, this.patience.workDir);
        if (checkedAt - servedAt > this.patience.waitMs) throw clusterError(problem, remedy, { workers });
        if (checkedAt - servedAt > HINT_AFTER_MS && !hinted) this.patience.onNote(`Waiting. ${problem} ${remedy}`);
        hinted = checkedAt - servedAt > HINT_AFTER_MS;
      }
      await sleep(LOOK_EVERY_MS);
    }
  }

  /** A job's id is its result's name, so adding one that Redis still has changes nothing, even if it is in no list any more. */
  private async enqueue(queue: Queue<JobData>, pending: readonly JobData[]): Promise<void> {
    const window = pending
      .slice(0, WINDOW)
      .map((data) => ({ name: 'join', data, opts: { ...JOB_OPTIONS, jobId: resultName(data) } }));
    const failed = (await this.ask(() => queue.getFailed())).find((job) =>
      window.some(({ opts }) => opts.jobId === job?.id),
    );
    if (failed !== undefined) {
      const problem = `The job for shards ${failed.data.left} and ${failed.data.right} keeps failing (${failed.failedReason}).`;
      throw clusterError(problem, 'Mend that and run the same command again; finished jobs are kept.', {
        job: failed.data,
      });
    }
    const listed = new Set(await this.ask(() => queue.getRanges(['waiting', 'active', 'delayed', 'failed'], 0, -1)));
    const strays = window.filter(({ opts }) => !listed.has(opts.jobId));
    await this.ask(() => Promise.all(strays.map(({ opts }) => queue.remove(opts.jobId))));
    await this.ask(() => queue.addBulk(window));
  }

  /** Once the run's folder is gone: waits for the workers to notice, since they would make the queue's keys again. */
  async removeQueue(): Promise<void> {
    const { queue } = this;
    const until = performance.now() + CLEAN_UP_MS / 4;
    const remove = async (): Promise<void> => {
      if (queue === undefined) return;
      const served = async (): Promise<boolean> =>
        (await listWorkers(this.link.redis)).some(({ queues }) => queues.includes(queue.name));
      while (performance.now() < until && (await served())) await sleep(LOOK_EVERY_MS);
      await queue.obliterate({ force: true });
    };
    await within(
      CLEAN_UP_MS,
      remove().catch(() => {}),
    );
  }

  async close(): Promise<void> {
    await within(CLEAN_UP_MS / 4, Promise.allSettled([this.lease.release(), this.queue?.close()]));
    this.link.redis.disconnect();
  }

  /** Waits out a restart of Redis, but not its loss. */
  private async ask<T>(command: () => Promise<T>): Promise<T> {
    const answer = command().then((value) => ({ value }));
    for (const started = performance.now(); performance.now() - started < this.patience.waitMs; ) {
      const answered = await within(100, answer).catch((error) => {
        throw refusal(this.link, error);
      });
      checkNotAborted(this.control.signal);
      if (answered !== undefined) return answered.value;
    }
    const problem = `Redis at ${this.link.address} has not answered for ${this.patience.waitMs / 1000} seconds${this.lastError ? ` (${this.lastError})` : ''}.`;
    throw clusterError(problem, 'Start it and run the same command again; finished jobs are kept.');
  }
}
