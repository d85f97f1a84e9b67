/**
 * Learns a table with no labels. The teacher, a network that needs nothing but counts, gives each sampled pair a chance.
 * From those chances come the table's tallies and weights, which the scorer reads too. The scorer was fitted on what a
 * teacher made of tables that it had not seen, and so knows how far to trust that.
 */
import type { Steps } from '../core/steps.js';
import type { Corpus } from './corpus.js';
import { FULL_COSINE, RIVALS } from './crowding.js';
import type { Evidence } from './evidence.js';
import { weightsFor } from './network.js';
import { profileOf } from './profile.js';
import { chanceOf } from './regression.js';
import { drawEdges, type Sample } from './sample.js';
import { type Scorer, score } from './scorer.js';
import { measureStandings } from './standing.js';
import { countPatterns, fitCoefficients, type TableWeights } from './table-weights.js';
import { figuresOf, type Statistics, tally } from './tallies.js';

export interface Learnt {
  statistics: Statistics;
  weights: TableWeights;
}

export function scorerOf(networks: readonly string[], { statistics, weights }: Learnt): Scorer {
  const figures = figuresOf(statistics);
  return { table: weights, networks: networks.map((network) => weightsFor(network, figures)) };
}

/** Quantiles of the cosines of some rows' rivals at one rank. */
export function quantilesOf(rivals: Int16Array, from: number, to: number, rank: number, shares: number[]): number[] {
  const sorted = new Int16Array(to - from).map((_, at) => rivals[(from + at) * RIVALS + rank]).sort();
  return shares.map((share) => sorted[Math.floor(share * sorted.length)] ?? 0);
}

export function* drawSample(corpus: Corpus, evidence: Evidence): Steps<Sample> {
  const { sides, count, repeats } = corpus;
  const { features, columnPairs, rivals } = evidence.comparing;
  const { edges, weights } = drawEdges(corpus, evidence.graph, rivals, evidence.columns);
  const profiles = columnPairs.map(({ left, right }) => {
    const own = profileOf(corpus, features, 0, left);
    const other = sides.length === 1 ? own : profileOf(corpus, features, 1, right);
    return [...own.map((figure, at) => (figure + other[at]) / 2), other[1], Math.abs(own[5] - other[5])];
  });
  const table = {
    rows: sides.map(({ from, to }) => Math.max(1, to - from)),
    repeats: 1 - count / repeats.reduce((sum, ids) => sum + ids, 0) || 0,
    cosines: [0, 1]
      .flatMap((rank) => quantilesOf(rivals, 0, sides[0].to, rank, [0.1, 0.5, 0.9]))
      .map((own) => own / FULL_COSINE),
  };
  const bytes = yield* evidence.measure(edges);
  return { edges, weights, bytes, columns: evidence.columns, rows: table.rows[0], table, profiles };
}

/** What the scorer is to read; or without a teacher, what a teacher is. A `bias` is added to the teacher's log-odds. */
export function learn(sample: Sample, teacher?: readonly string[], bias = 0): Learnt {
  const { table, profiles, bytes, columns } = sample;
  const { related, reached } = measureStandings(sample);
  const learnFrom = (chances: Float32Array, coefficients: number[]): Learnt => {
    const { columns, totals } = tally(sample, related, chances);
    return {
      statistics: { ...table, totals, columns: columns.map((own, at) => ({ profile: profiles[at], ...own })) },
      weights: { coefficients, reached, patterns: countPatterns(sample, chances) },
    };
  };
  const counted = learnFrom(related, []);
  if (teacher === undefined) return counted;
  const chances = score(scorerOf(teacher, counted), bytes, columns).map((logOdds) => chanceOf(logOdds + bias));
  return learnFrom(chances, fitCoefficients(sample, chances));
}
