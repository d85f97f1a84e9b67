import { cpus, totalmem } from 'node:os';

export function sum(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}

export function mean(values: ArrayLike<number> & Iterable<number>): number {
  return sum(values) / values.length;
}

export function percentile(values: Iterable<number>, share: number): number {
  const sorted = Float64Array.from(values).sort();
  return sorted[Math.min(sorted.length - 1, Math.floor(share * sorted.length))];
}

export function median(values: Iterable<number>): number {
  return percentile(values, 0.5);
}

export async function timed<T>(work: () => T | Promise<T>): Promise<{ value: T; ms: number }> {
  globalThis.gc?.();
  const started = performance.now();
  const value = await work();
  return { value, ms: performance.now() - started };
}

/** The median of several runs of each piece of work. They take turns, so that a slow spell of the machine hits all. */
export async function race(rounds: number, works: (() => unknown)[]): Promise<number[]> {
  const times: number[][] = works.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [i, work] of works.entries()) times[i].push((await timed(async () => void (await work()))).ms);
  }
  return times.map(median);
}

/** Microseconds for each query. */
export function timeEach<Q>(queries: readonly Q[], run: (query: Q) => unknown): Float64Array {
  const times = new Float64Array(queries.length);
  for (let i = 0; i < queries.length; i++) {
    const started = performance.now();
    run(queries[i]);
    times[i] = 1000 * (performance.now() - started);
  }
  return times;
}

const MIN_RUNS = 3;
const SLOW_MS = 150;

/** The least milliseconds of one call, repeating until `budget` milliseconds are spent. Timing errors only add. */
export function fastest(work: () => unknown, budget: number): number {
  let least = Number.POSITIVE_INFINITY;
  // One run alone may have met a garbage collection or the compiler, so only a very slow one is trusted.
  for (let runs = 0, spent = 0; spent < budget || (runs < MIN_RUNS && spent < SLOW_MS); runs++) {
    const started = performance.now();
    work();
    const ms = performance.now() - started;
    least = Math.min(least, ms);
    spent += ms;
  }
  return least;
}

/** Heap and buffers in use, shared ones included, in MB. */
export async function liveMegabytes(): Promise<number> {
  // Buffers are freed a moment after the collection that finds them dead.
  for (let round = 0; round < 3; round++) {
    globalThis.gc?.();
    await new Promise((resolve) => setTimeout(resolve, 30));
  }
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return (heapUsed + arrayBuffers) / 1e6;
}

export function peakMegabytes(): number {
  return (process.resourceUsage().maxRSS * 1024) / 1e6;
}

export function machine(): string {
  return `${cpus()[0].model}, ${cpus().length} cores, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.versions.node}`;
}
