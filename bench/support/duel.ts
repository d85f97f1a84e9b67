import { misspeltQueries } from '../../corpora/names.js';
import { Random } from '../../corpora/random.js';
import { mean, median, percentile, timeEach } from './measure.js';

export interface Timing {
  /** Microseconds. */
  mean: number;
  p99: number;
}

const ROUNDS = 5;
export const QUERIES_PER_ROUND = 1000;
/** Microseconds that each searcher warms up for. Beside a slow rival, a round has only the queries that fit in as long. */
const ROUND_BUDGET = 2e6;

export function queryRounds(rows: readonly string[], k: number): string[][] {
  const random = new Random(k);
  return Array.from({ length: 2 * ROUNDS }, () => misspeltQueries(rows, QUERIES_PER_ROUND, k, random));
}

/**
 * Times searchers on the same queries, taking turns. The first half of the rounds warms them up. No timed query is used
 * twice, so nobody finds its data still in the cache. Each figure is the median over the rounds.
 */
export function duel(rounds: string[][], searches: ((query: string) => unknown)[]): Timing[] {
  const warmUp = rounds.slice(0, rounds.length / 2).flat();
  const most = searches.map((search) => {
    let [spent, done] = [0, 0];
    for (; spent < ROUND_BUDGET; done++) spent += timeEach([warmUp[done % warmUp.length]], search)[0];
    return Math.ceil((done * ROUND_BUDGET) / spent);
  });
  const times = rounds
    .slice(rounds.length / 2)
    .map((queries) => searches.map((search) => timeEach(queries.slice(0, Math.min(...most)), search)));
  return searches.map((_, i) => ({
    mean: median(times.map((round) => mean(round[i]))),
    p99: median(times.map((round) => percentile(round[i], 0.99))),
  }));
}
