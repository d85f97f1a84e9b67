/** The connection to Redis. bullmq and ioredis are optional, so they are loaded here and nowhere else. */
import { isIP } from 'node:net';
import type * as BullMq from 'bullmq';
import type { Redis } from 'ioredis';
import { checkString } from '../../support/checks.js';
import { GramsieveError, messageOf } from '../../support/errors.js';

/** Where the URL comes from when it is not given, so that a password stays out of the process list. */
export const URL_VARIABLE = 'GRAMSIEVE_REDIS_URL';
/** The braces are a hash tag, which keeps all our keys in one slot of a server in cluster mode. */
export const KEY_PREFIX = 'gramsieve:{jobs}';
/** BullMQ checks the version with INFO, which hosted services often deny. */
export const QUEUE_OPTIONS = { prefix: KEY_PREFIX, skipVersionCheck: true };
const CONNECT_MS = 5000;
const RECONNECT_MS = 300;
const RECONNECT_AND_RESEND = 2;

export function clusterError(problem: string, remedy: string, details: Record<string, unknown> = {}): GramsieveError {
  return new GramsieveError('CLUSTER_FAILED', problem, remedy, details);
}

function isDecodable(text: string): boolean {
  try {
    decodeURIComponent(text);
    return true;
  } catch {
    return false;
  }
}

/** No error quotes the URL: it may hold a password. */
export function checkRedisUrl(given: unknown): string {
  const text = given === undefined ? process.env[URL_VARIABLE] : checkString('redis', given);
  if (
    text !== undefined &&
    /^rediss?:\/\/[^/?#]+(\/\d*)?(\?[^@]*)?$/.test(text) &&
    URL.canParse(text) &&
    isDecodable(text)
  )
    return text;
  const cause = isDecodable(text ?? '') ? '' : ': a % in it must be written %25';
  const problem = text ? `The Redis URL is not valid${cause}.` : 'There is no Redis URL.';
  const remedy = `Give redis://HOST:PORT or redis://:PASSWORD@HOST:PORT, with the password percent-encoded, in --redis or ${URL_VARIABLE}.`;
  throw new GramsieveError('INVALID_ARGUMENT', problem, remedy);
}

export interface Link {
  bullmq: typeof BullMq;
  redis: Redis;
  /** The host and port, which are safe to print. */
  address: string;
}

async function loadPeers(): Promise<[typeof BullMq, typeof Redis]> {
  try {
    const [bullmq, ioredis] = await Promise.all([import('bullmq'), import('ioredis')]);
    return [bullmq, ioredis.Redis];
  } catch (error) {
    const problem = 'Running on several machines needs the packages bullmq and ioredis.';
    throw new GramsieveError(
      'MISSING_DEPENDENCY',
      problem,
      'Install them beside gramsieve: npm install bullmq ioredis',
      { cause: error },
    );
  }
}

/** Fails if Redis cannot be reached now. After that it reconnects for as long as it is open, and commands wait. */
export async function connect(text: string): Promise<Link> {
  const url = new URL(text);
  const [bullmq, Client] = await loadPeers();
  const address = `${url.hostname}:${url.port || 6379}`;
  const named = url.protocol === 'rediss:' && isIP(url.hostname.replace(/^\[|\]$/g, '')) === 0;
  const redis = new Client(url.href, {
    maxRetriesPerRequest: null,
    retryStrategy: () => RECONNECT_MS,
    // A server that is still loading its data is as good as away, so the command is sent again after a new connection.
    reconnectOnError: ({ message }) => (message.startsWith('LOADING') ? RECONNECT_AND_RESEND : false),
    // That check is INFO too. The command below stands in for it.
    enableReadyCheck: false,
    ...(named && { tls: { servername: url.hostname } }),
  });
  let timer: NodeJS.Timeout | undefined;
  try {
    await new Promise((resolve, reject) => {
      timer = setTimeout(() => reject(new Error('it does not answer')), CONNECT_MS);
      redis.on('error', reject).exists(`${KEY_PREFIX}:probe`).then(resolve, reject);
    });
  } catch (error) {
    redis.disconnect();
    // Only the message is kept: the error itself can hold the command that carried the password.
    const cause = messageOf(error) || (error as NodeJS.ErrnoException).code;
    if (/^(MOVED|ASK|CLUSTERDOWN) /.test(cause ?? '')) {
      const problem = `Redis at ${address} is in cluster mode, and does not hold gramsieve's keys (${cause}).`;
      throw clusterError(problem, 'Give the URL of the node that does, or of a server that is not in cluster mode.', {
        address,
      });
    }
    throw clusterError(
      `Cannot use Redis at ${address}: ${cause}.`,
      'Check that it is running, and the URL and its password.',
      { address },
    );
  } finally {
    clearTimeout(timer);
  }
  return { bullmq, redis, address };
}

export function refusal({ address }: Link, error: unknown): GramsieveError {
  return clusterError(
    `Redis at ${address} refused a command: ${messageOf(error)}`,
    "Check its log and settings, and the user's permissions.",
  );
}

/** Waits for `work`, but not for longer than `ms`. Commands wait without end while Redis is away. */
export async function within<T>(ms: number, work: Promise<T>): Promise<T | undefined> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<undefined>((resolve) => {
    timer = setTimeout(() => resolve(undefined), ms);
  });
  return Promise.race([work, late]).finally(() => clearTimeout(timer));
}
