/** Each worker keeps a short-lived note in Redis, so that a coordinator can tell why none is taking its jobs. */
import type { Redis } from 'ioredis';
import { VERSION } from '../../support/version.js';
import { KEY_PREFIX } from './redis.js';

export interface Presence {
  host: string;
  version: string;
  /** The queues that it serves. */
  queues: string[];
}

const WORKER_KEY = `${KEY_PREFIX}:worker:`;

export function announce(redis: Redis, worker: string, presence: Presence, lifeMs: number): Promise<unknown> {
  return redis.set(WORKER_KEY + worker, JSON.stringify(presence), 'PX', lifeMs);
}

export function withdraw(redis: Redis, worker: string): Promise<unknown> {
  return redis.del(WORKER_KEY + worker);
}

export async function listWorkers(redis: Redis): Promise<Presence[]> {
  const keys: string[] = [];
  for await (const page of redis.scanStream({ match: `${WORKER_KEY}*`, count: 1000 })) keys.push(...page);
  const notes = keys.length === 0 ? [] : await redis.mget(keys);
  return notes.flatMap((note) => (note === null ? [] : [JSON.parse(note)]));
}

/** Why none of these workers serves a run. */
export function whyNoWorker(workers: readonly Presence[], workDir: string): { problem: string; remedy: string } {
  const other = workers.find(({ version }) => version !== VERSION);
  if (other !== undefined) {
    const problem = `The worker on ${other.host} runs gramsieve ${other.version}, but this is version ${VERSION}.`;
    return { problem, remedy: 'Install the same version on every machine.' };
  }
  if (workers.length > 0) {
    const problem = `The worker on ${workers[0].host} cannot see this run in its work folder.`;
    return { problem, remedy: `Give it the same shared folder as ${workDir}.` };
  }
  return {
    problem: 'No worker is connected.',
    remedy: 'Start one on each machine: gramsieve worker --redis URL --work-dir DIR',
  };
}
