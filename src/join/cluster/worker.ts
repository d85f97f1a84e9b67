import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Worker } from 'bullmq';
import { checkFunction, checkOptions, checkString } from '../../support/checks.js';
import { messageOf } from '../../support/errors.js';
import { VERSION } from '../../support/version.js';
import { checkThreads, Workers } from '../../verify/pool/workers.js';
import { JobRunner } from './job.js';
import { announce, withdraw } from './presence.js';
import { checkRedisUrl, connect, KEY_PREFIX, type Link, QUEUE_OPTIONS, refusal, within } from './redis.js';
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
  /** Settles once it has stopped. It rejects with the cause if Redis kept refusing it, which `onNote` hears of too. */
  readonly stopped: Promise<void>;
}

const LOOK_EVERY_MS = 100;
const IDLE_LIFE_MS = 3000;
const STALL_CHECK_MS = 1000;
/** A job that has taken this many workers down with it fails, instead of going to one more. */
const MAX_STALLS = 3;
const GOODBYE_MS = 1000;
/** Refusals that only a change of settings can end. Others, such as a full or read-only server, get some time. */
const FINAL_REFUSAL = /NOPERM|NOAUTH|WRONGPASS|CROSSSLOT|MOVED|unknown command|can't (run|access)/i;
const REFUSED_FOR_MS = 10_000;

/** Serves every run that it finds in the work folder, each from its own queue, one job at a time. */
class Service {
  readonly stopped: Promise<void>;
  private failure: Error | undefined;
  /** The first and the latest of a run of refusals. */
  private refused = { from: 0, to: Number.NEGATIVE_INFINITY };
  private readonly pool: Workers;
  private readonly id = randomUUID();
  private readonly stopping = new AbortController();
  private readonly runner = new JobRunner();
  private readonly served = new Map<string, { worker: Worker<JobData>; lockMs: number }>();
  private readonly noted = new Set<string>();
  private turn: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly link: Link,
    private readonly workDir: string,
    threads: number,
    private readonly note: (note: string) => void,
  ) {
    this.pool = new Workers(threads);
    link.redis.on('reconnecting', () => this.noteOnce(`Lost Redis at ${link.address}; trying to reconnect.`));
    // A server that is loading its data is ready again and again, and answers only in the end.
    link.redis.on('ready', () =>
      link.redis.exists(`${KEY_PREFIX}:probe`).then(
        () => this.noted.clear(),
        () => {},
      ),
    );
    link.redis.on('error', (error) => this.hear(error));
    this.stopped = this.watch().then(() => this.cleanUp());
    this.stopped.catch(() => {});
  }

  async close(): Promise<void> {
    this.stopping.abort();
    await this.stopped.catch(() => {});
  }

  private async cleanUp(): Promise<void> {
    const closing = [...this.served.values()].map(({ worker }) => worker.close(true));
    await within(GOODBYE_MS, Promise.allSettled([...closing, this.turn, withdraw(this.link.redis, this.id)]));
    await this.pool.close();
    this.link.redis.disconnect();
    if (this.failure !== undefined) throw this.failure;
  }

  /** Lost connections and lost locks mend themselves, and the result files decide what is done. A lasting refusal does not. */
  private hear(error: unknown): void {
    if (this.stopping.signal.aborted) return;
    const isFinal = FINAL_REFUSAL.test(messageOf(error));
    if (isFinal || (error as Error).name === 'ReplyError') {
      const now = performance.now();
      this.refused = { from: now - this.refused.to > REFUSED_FOR_MS / 2 ? now : this.refused.from, to: now };
      if (isFinal || now - this.refused.from > REFUSED_FOR_MS) {
        this.failure = refusal(this.link, error);
        this.stopping.abort();
        // At once, since BullMQ may try again without ever letting the event loop turn.
        for (const { worker } of this.served.values()) worker.close(true).catch(() => {});
      }
    }
    this.noteOnce(messageOf(error));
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
        this.hear(error);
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
        ...QUEUE_OPTIONS,
        lockDuration: manifest.lockMs,
        stalledInterval: STALL_CHECK_MS,
        maxStalledCount: MAX_STALLS,
      },
    );
    return worker.on('error', (error) => this.hear(error));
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
  return { close: () => service.close(), stopped: service.stopped };
}
