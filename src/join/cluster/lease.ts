import { randomUUID } from 'node:crypto';
import type { Redis } from 'ioredis';
import { KEY_PREFIX } from './redis.js';

/** How long a killed coordinator keeps its successor waiting. */
const LEASE_MS = 3000;
const TAKE_OR_RENEW = `
  local holder = redis.call('GET', KEYS[1])
  if holder and holder ~= ARGV[1] then return 0 end
  redis.call('SET', KEYS[1], ARGV[1], 'PX', ARGV[2])
  return 1`;
const RELEASE = `if redis.call('GET', KEYS[1]) == ARGV[1] then redis.call('DEL', KEYS[1]) end`;

/** The right to one run's folder. Two equal runs have one folder, so the second waits for the first to end. */
export class Lease {
  private readonly redis: Redis;
  private readonly key: string;
  private readonly holder = randomUUID();
  private timer: NodeJS.Timeout | undefined;

  constructor(redis: Redis, run: string) {
    this.redis = redis;
    this.key = `${KEY_PREFIX}:lease:${run}`;
  }

  /** Once taken, it is renewed until released. `busyMs` covers work that is about to keep this thread from renewing it. */
  async take(busyMs = 0): Promise<boolean> {
    const taken = (await this.redis.eval(TAKE_OR_RENEW, 1, this.key, this.holder, Math.ceil(LEASE_MS + busyMs))) === 1;
    if (taken) this.timer ??= setInterval(() => this.take().catch(() => {}), LEASE_MS / 4).unref();
    return taken;
  }

  release(): Promise<unknown> {
    clearInterval(this.timer);
    return this.redis.eval(RELEASE, 1, this.key, this.holder);
  }
}
