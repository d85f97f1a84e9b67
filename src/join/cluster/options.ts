/** The options of a cluster run, and their checking. Users' type checkers read this without the optional packages. */
import { checkFunction, checkInteger, checkString, conflict } from '../../support/checks.js';
import { checkRedisUrl } from './redis.js';
import { openWorkDir } from './run-folder.js';

/** Where a join on several machines runs. */
export interface ClusterOptions {
  /** A `redis://` URL. Default: the environment variable `GRAMSIEVE_REDIS_URL`. */
  redis?: string;
  /** The folder that the machines share. */
  workDir: string;
  /** Rows per shard, which sets a worker's memory. Default: a million, or fewer if they are long. */
  shardRows?: number;
  /** Seconds to go on without a worker, or without Redis, before giving up. Default 30. */
  wait?: number;
  /** Hears when a run is resumed, or is kept waiting. */
  onNote?: (note: string) => void;
}

export const CLUSTER_OPTIONS = ['redis', 'workDir', 'shardRows', 'wait', 'onNote'];

export interface Patience {
  workDir: string;
  /** How long to go on without a worker, or without Redis. */
  waitMs: number;
  onNote(note: string): void;
}

export interface Cluster extends Patience {
  url: string;
  shardRows: number | undefined;
}

const DEFAULT_WAIT_SECONDS = 30;

/** A job sees two shards, and `tfidf` needs counts from all of them. */
export function checkClusterMetric(metric: unknown): void {
  if (metric !== 'tfidf') return;
  const problem = 'tfidf cannot run on a cluster, because its weights depend on all the rows at once.';
  throw conflict(problem, 'Run the join on one machine, or use the cosine metric.', { metric });
}

export function checkCluster({
  redis,
  workDir,
  shardRows,
  wait = DEFAULT_WAIT_SECONDS,
  onNote = () => {},
}: ClusterOptions): Cluster {
  checkFunction('onNote', onNote);
  return {
    url: checkRedisUrl(redis),
    shardRows: shardRows === undefined ? undefined : checkInteger('shardRows', shardRows, 1),
    waitMs: 1000 * checkInteger('wait', wait, 1),
    onNote,
    workDir: openWorkDir(checkString('workDir', workDir)),
  };
}
