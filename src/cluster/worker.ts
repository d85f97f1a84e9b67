import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Worker } from 'bullmq';
import { checkFunction, checkOptions, checkString } from '../checks.js';
import { messageOf } from '../errors.js';
import { checkThreads, Workers } from '../pool/workers.js';
import { VERSION } from '../version.js';
import { JobRunner } from './job.js';
import { announce, withdraw } from './presence.js';
import { checkRedisUrl, connect, KEY_PREFIX, type Link, within } from './redis.js';
import { type JobData, listRuns, type Manifest, openWorkDir, type RunFolder } from './run-folder.js';

/** Options of `startWorker`. */
export interface WorkerOptions {
  /** A `redis://` URL. Default: the environment variable `GRAMSIEVE_REDIS_URL`. */
  redis?: string;
  /** The folder that the machines share. */
  workDir: string;
  /** Default: one per core. */
  threads?: number;
  /** Hears about each job, and each problem. */
  onNote?: (note: string) => void;
}

/** A running worker. */
export interface ClusterWorker {
  /** Stops it. A job that it has not finished goes to another worker. */
  close(): Promise<void>;
}

const LOOK_EVERY_MS = 100;
const IDLE_LIFE_MS = 3000;
const STALL_CHECK_MS = 1000;
/** A job that has taken this many workers down with it fails, instead of going to one more. */
const MAX_STALLS = 3;
const GOODBYE_MS = 1000;

/** Serves every run that it finds in the work folder, each from its own queue, one job at a time. */
class Service {
  private readonly link: Link;
  private readonly workDir: string;
  private readonly pool: Workers;
  private readonly note: (note: string) => void;
  private readonly id = randomUUID();
  private readonly stopping = new AbortController();
  private readonly runner = new JobRunner();
  private readonly served = new Map<string, { worker: Worker<JobData>; lockMs: number }>();
  private readonly noted = new Set<string>();
  private turn: Promise<unknown> = Promise.resolve();
  private readonly watching: Promise<void>;

  constructor(link: Link, workDir: string, threads: number, note: (note: string) => void) {
    this.link = link;
    this.workDir = workDir;
    this.pool = new Workers(threads);
    this.note = note;
    link.redis.on('reconnecting', () => this.noteOnce(`Lost Redis at ${link.address}; trying to reconnect.`));
    link.redis.on('ready', () => this.noted.clear());
    this.watching = this.watch();
  }

  async close(): Promise<void> {
    if (this.stopping.signal.aborted) return;
    this.stopping.abort();
    await this.watching;
    const closing = [...this.served.values()].map(({ worker }) => worker.close(true));
    await within(GOODBYE_MS, Promise.allSettled([...closing, this.turn, withdraw(this.link.redis, this.id)]));
    await this.pool.close();
    this.link.redis.disconnect();
  }

  private noteOnce(note: string): void {
    if (this.noted.size < this.noted.add(note).size) this.note(note);
  }

  private async watch(): Promise<void> {
    while (!this.stopping.signal.aborted) {
      try {
        await this.follow();
        const lifeMs = Math.max(IDLE_LIFE_MS, ...[...this.served.values()].map(({ lockMs }) => lockMs));
        const presence = { host: hostname(), version: VERSION, queues: [...this.served.keys()] };
        if (this.link.redis.status === 'ready')
          await within(GOODBYE_MS, announce(this.link.redis, this.id, presence, lifeMs));
      } catch (error) {
        this.noteOnce(messageOf(error));
      }
      await sleep(LOOK_EVERY_MS);
    }
  }

  /** Starts on runs that have appeared, and leaves those that are over. */
  private async follow(): Promise<void> {
    const current = new Set<string>();
    for (const folder of listRuns(this.workDir)) {
      const manifest = folder.readManifest();
      if (manifest === undefined) continue;
      if (manifest.version !== VERSION) {
        this.noteOnce(
          `Passing over ${folder.path}: it is from gramsieve ${manifest.version}, and this is version ${VERSION}.`,
        );
        continue;
      }
      current.add(manifest.queue);
      if (!this.served.has(manifest.queue))
        this.served.set(manifest.queue, { worker: this.serve(folder, manifest), lockMs: manifest.lockMs });
    }
    for (const [queue, { worker }] of this.served) {
      if (current.has(queue)) continue;
      await within(GOODBYE_MS, worker.close(true));
      this.served.delete(queue);
      this.runner.forget();
    }
  }

  private serve(folder: RunFolder, manifest: Manifest): Worker<JobData> {
    const control = { threads: this.pool.threads, workers: this.pool, signal: this.stopping.signal };
    const run = async (job: JobData): Promise<void> => {
      if (existsSync(folder.resultPath(job))) return;
      const started = performance.now();
      this.note(`Joining shards ${job.left} and ${job.right}...`);
      await this.runner.run(folder, manifest, job, control);
      this.note(
        `Joined shards ${job.left} and ${job.right} in ${((performance.now() - started) / 1000).toFixed(1)} s.`,
      );
    };
    const worker = new this.link.bullmq.Worker<JobData>(
      manifest.queue,
      ({ data }) => {
        const done = this.turn.then(() => run(data));
        this.turn = done.catch(
          (error) => this.stopping.signal.aborted || this.note(`The job failed: ${messageOf(error)}`),
        );
        return done;
      },
      {
        connection: this.link.redis,
        prefix: KEY_PREFIX,
        lockDuration: manifest.lockMs,
        stalledInterval: STALL_CHECK_MS,
        maxStalledCount: MAX_STALLS,
      },
    );
    // Lost connections and lost locks mend themselves, and the result files decide what is done.
    return worker.on('error', () => {});
  }
}

/** Starts working on the joins in a shared folder, until it is closed. It touches no file outside that folder. */
export async function startWorker(options: WorkerOptions): Promise<ClusterWorker> {
  checkOptions(options, ['redis', 'workDir', 'threads', 'onNote']);
  const { onNote = () => {} } = options;
  checkFunction('onNote', onNote);
  const [url, threads] = [checkRedisUrl(options.redis), checkThreads(options.threads)];
  const workDir = openWorkDir(checkString('workDir', options.workDir));
  const link = await connect(url);
  onNote(`Connected to Redis at ${link.address}; waiting for jobs in ${workDir}.`);
  const service = new Service(link, workDir, threads, onNote);
  return { close: () => service.close() };
}
