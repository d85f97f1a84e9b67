/** Finds a join's edges on other machines: shards the tables, has every pair that can match joined, and merges the results. */
import { createHash, randomUUID } from 'node:crypto';
import { setImmediate } from 'node:timers/promises';
import { VERSION } from '../../support/version.js';
import type { EdgeFinder } from '../core/edge-source.js';
import { type EdgeMode, Edges } from '../core/edges.js';
import { checkNotAborted, type JoinControl, type JoinRules } from '../core/options.js';
import type { Side } from '../core/side.js';
import { CLASS_MEMBER } from './job.js';
import { type Cluster, checkClusterMetric } from './options.js';
import { connect } from './redis.js';
import { mergeResults } from './results.js';
import { type JobData, RunFolder } from './run-folder.js';
import { canMatch, type Shard, ShardPlan } from './shards.js';
import { Supervisor } from './supervisor.js';

/** Indexing keeps a worker silent for about a fifth of this per character; the rest is room for a slow machine. */
const LOCK_MS_PER_CHARACTER = 0.0015;
const MIN_LOCK_MS = 4000;

/** In the order of their right shards, so that a worker can often keep its index. */
export function planJobs(lefts: Shard[] | undefined, rights: Shard[], rules: JoinRules, mode: EdgeMode): JobData[] {
  return rights.flatMap((right, place) =>
    (lefts ?? rights.slice(0, place + 1))
      .filter((left) => canMatch(left, right, rules.criteria))
      .map((left, i) => ({
        left: left.number,
        right: right.number,
        listsClasses: lefts !== undefined && mode === 'classes' && i === 0,
      })),
  );
}

interface Join {
  left: Side | undefined;
  right: Side;
  rules: JoinRules;
  mode: EdgeMode;
}

async function* coordinate(
  { left, right, rules, mode }: Join,
  cluster: Cluster,
  control: JoinControl,
): AsyncGenerator<Edges> {
  checkNotAborted(control.signal);
  const link = await connect(cluster.url);
  let supervisor: Supervisor | undefined;
  try {
    const started = performance.now();
    const self = left === undefined;
    const hash = createHash('sha256').update(JSON.stringify([VERSION, rules, mode, self, cluster.shardRows]));
    const rightPlan = new ShardPlan(right, rules, cluster.shardRows, 0, hash);
    const leftPlan = left && new ShardPlan(left, rules, cluster.shardRows, rightPlan.shards.length, hash);
    const jobs = planJobs(leftPlan?.shards, rightPlan.shards, rules, mode);
    const name = `run-${hash.digest('hex').slice(0, 32)}`;
    const folder = new RunFolder(cluster.workDir, name);
    supervisor = new Supervisor(link, name, cluster, control);
    // Writing the shards takes about as long as planning them did.
    await supervisor.waitForLease(2 * (performance.now() - started));

    let manifest = folder.readManifest();
    if (manifest === undefined) {
      folder.create();
      rightPlan.write(folder);
      leftPlan?.write(folder);
      const shards = [...rightPlan.shards, ...(leftPlan?.shards ?? [])];
      const characters = shards.reduce(
        (most, { rows, smallest, largest }) => Math.max(most, rows * Math.min(largest, 2 * smallest + 16)),
        0,
      );
      const lockMs = Math.ceil(MIN_LOCK_MS + LOCK_MS_PER_CHARACTER * characters);
      manifest = {
        version: VERSION,
        queue: randomUUID(),
        rules,
        mode,
        self,
        shardRows: shards.map(({ rows }) => rows),
        lockMs,
      };
      folder.writeManifest(manifest);
    }
    await supervisor.finish(folder, manifest.queue, jobs);
    yield* deliver(folder, jobs, supervisor, control);
  } finally {
    await supervisor?.close();
    link.redis.disconnect();
  }
}

/** Cleans up once the reader has had all that it wants. After a failure or an abort, the results stay for another try. */
async function* deliver(
  folder: RunFolder,
  jobs: JobData[],
  supervisor: Supervisor,
  { signal }: JoinControl,
): AsyncGenerator<Edges> {
  let failed = false;
  try {
    for (const edges of mergeResults(jobs.map((job) => folder.resultPath(job)))) {
      yield edges;
      await setImmediate();
      checkNotAborted(signal);
    }
  } catch (error) {
    failed = true;
    throw error;
  } finally {
    if (!failed && !signal?.aborted) {
      folder.remove();
      await supervisor.removeQueue();
    }
  }
}

export function onCluster(cluster: Cluster, control: JoinControl): EdgeFinder {
  return (left, right, rules, mode) => {
    checkClusterMetric(rules.criteria.metric);
    const firstIds = new Int32Array(left !== undefined && mode === 'classes' ? right.count : 0).map((_, id) => id);
    async function* edges(): AsyncGenerator<Edges> {
      for await (const merged of coordinate({ left, right, rules, mode }, cluster, control)) {
        const found = new Edges();
        for (let edge = 0; edge < merged.length; edge++) {
          if (merged.lefts.items[edge] === CLASS_MEMBER)
            firstIds[merged.rights.items[edge]] = merged.distances.items[edge];
          else found.addFrom(merged, edge);
        }
        yield found;
      }
    }
    return { edges: edges(), firstIds: () => firstIds };
  };
}
