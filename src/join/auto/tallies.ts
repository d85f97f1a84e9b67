/**
 * How often each column stands in each relation, among the three kinds of near pair: duplicates; look-alikes, which are
 * different things that share much; and strangers. These are Fellegi and Sunter's m and u, with a class between them.
 * Before any pair has a chance, the pairs that agree in all the other columns show what accidents a column has.
 */
import { CELL_BYTES, PAIR_BYTES, RELATIONS } from '../../kernels/network-layout.js';
import {
  COVER,
  CROWD,
  CROWD_BYTES,
  FULL,
  GREATER,
  isMutual,
  isUntidy,
  LESSER,
  MARGIN,
  SHARE,
  strideOf,
} from './compare.js';
import type { Figures } from './network.js';
import { CHANCE_EQUAL, logShare, saturated } from './profile.js';
import { CONTRARY, DIVERGENT, EQUAL, isDifference, MISSING, RESPELT, REWORDED } from './relation.js';
import type { Sample } from './sample.js';
import { leadOf, likenessOf } from './standing.js';

/** `alone` counts the pairs that differ in no other column, `near` each pair by how well the others agree, and `untidy` those of them that are so in another. */
export const TALLIES = ['all', 'alone', 'near', 'untidy', 'duplicates', 'lookAlikes', 'strangers'] as const;
/** Each has a count for each relation. */
export type Tallies = Record<(typeof TALLIES)[number], number[]>;

/**
 * Sums over the pairs. In a `nearest` pair one row is the other's nearest, and in a `mutual` one each is. `lead` is that of
 * each row's nearest over its next, and `likeness` is that of the duplicates.
 */
export const TOTALS = [
  'consistent',
  'nearest',
  'nearestLikeness',
  'mutual',
  'lead',
  'related',
  'untidy',
  'differing',
  'differingUntidy',
  'duplicates',
  'doubt',
  'likeness',
  'lookAlikes',
] as const;
export type Totals = Record<(typeof TOTALS)[number], number>;

function recordOf<Name extends string, Value>(names: readonly Name[], make: () => Value): Record<Name, Value> {
  return Object.fromEntries(names.map((name) => [name, make()])) as Record<Name, Value>;
}

/** Of two rows that are not one thing, the chance that a reader would call them look-alikes, and not strangers. */
export function resemblanceOf(likeness: number): number {
  return Math.min(1, Math.max(0, 4 * likeness - 1));
}

export function tally(
  { bytes, columns, weights }: Sample,
  related: Float32Array,
  chances: Float32Array,
): { columns: Tallies[]; totals: Totals } {
  const tallies = Array.from({ length: columns }, () => recordOf(TALLIES, () => Array<number>(RELATIONS).fill(0.0)));
  const totals = recordOf(TOTALS, () => 0);
  const [masses, agreeing] = [new Float64Array(columns), new Float64Array(columns)];
  for (let pair = 0, first = 0; pair < weights.length; pair++, first += strideOf(columns)) {
    const [weight, chance, likeness] = [weights[pair], chances[pair], likenessOf(bytes, first)];
    const lookAlike = Math.max(0, related[pair] - chance);
    let [mass, agreed, differences, untidy] = [0, 0, 0, 0];
    for (let column = 0, at = first + PAIR_BYTES; column < columns; column++, at += CELL_BYTES) {
      masses[column] = bytes[at] === MISSING ? bytes[at + SHARE] / 2 : bytes[at + SHARE];
      agreeing[column] = (masses[column] * (bytes[at + LESSER + COVER] + bytes[at + GREATER + COVER])) / (2 * FULL);
      mass += masses[column];
      agreed += agreeing[column];
      differences += Number(isDifference(bytes[at]));
      untidy += Number(isUntidy(bytes, at));
    }
    for (let column = 0, at = first + PAIR_BYTES; column < columns; column++, at += CELL_BYTES) {
      const [own, relation] = [tallies[column], bytes[at]];
      const rest = (agreed - agreeing[column] + 1) / (mass - masses[column] + 1);
      own.all[relation] += weight;
      own.alone[relation] += differences === Number(isDifference(relation)) ? weight * rest : 0;
      const nearness = weight * rest * rest * rest * rest;
      own.near[relation] += nearness;
      own.untidy[relation] += untidy > Number(isUntidy(bytes, at)) ? nearness : 0;
      own.duplicates[relation] += weight * chance;
      own.lookAlikes[relation] += weight * lookAlike;
      own.strangers[relation] += weight * (1 - chance - lookAlike);
    }
    const isNearest = Math.min(bytes[first + CROWD], bytes[first + CROWD + CROWD_BYTES]) === 0;
    totals.consistent += differences === 0 ? weight * likeness : 0;
    totals.nearest += isNearest ? weight : 0;
    totals.nearestLikeness += isNearest ? weight * likeness : 0;
    totals.mutual += isMutual(bytes, first) ? weight : 0;
    totals.lead += bytes[first + CROWD] === 0 ? weight * leadOf(bytes[first + CROWD + MARGIN]) : 0;
    const near = weight * related[pair];
    totals.related += near;
    totals.untidy += untidy > 0 ? near : 0;
    totals.differing += differences > 0 ? near : 0;
    totals.differingUntidy += differences > 0 && untidy > 0 ? near : 0;
    totals.duplicates += weight * chance;
    totals.doubt += weight * chance * (1 - chance);
    totals.likeness += weight * chance * likeness;
    totals.lookAlikes += weight * lookAlike;
  }
  return { columns: tallies, totals };
}

/** All that a model knows of its tables, but for their words. */
export interface Statistics {
  /** Per table, its distinct rows; and the share of all rows that repeat another. */
  rows: number[];
  repeats: number;
  /** Quantiles of the rows' cosines to their nearest rows, and to their second nearest. */
  cosines: number[];
  totals: Totals;
  /** Per column pair. A profile is the left column's, and then the right one's. */
  columns: (Tallies & { profile: number[] })[];
}

function sum(counts: readonly number[]): number {
  return counts.reduce((a, b) => a + b, 0);
}

/** The share of some relations. One pair more, which has none of them, keeps a handful of pairs from seeming sure. */
function shareOf(counts: readonly number[], ...relations: number[]): number {
  return Math.max(0, sum(relations.map((relation) => counts[relation])) / (sum(counts) + 1));
}

export function figuresOf({ rows, repeats, cosines, totals, columns }: Statistics): Figures {
  const perRow = (count: number): number => logShare(count / rows[0]);
  const table = [
    rows.length - 1,
    ...[rows[0], rows[rows.length - 1]].flatMap((count) => [saturated(count, 10), saturated(Math.sqrt(count), 20)]),
    1 / columns.length || 0,
    saturated(columns.length, 8),
    Math.sqrt(repeats),
    ...cosines,
    totals.nearestLikeness / (totals.nearest + 1),
    totals.mutual / (totals.nearest + 1),
    totals.mutual / (Math.min(...rows) + 1),
    Math.sqrt(totals.lead / (rows[0] + 1)),
    totals.likeness / (totals.duplicates + 1),
    Math.sqrt(totals.untidy / (totals.related + 1)),
    totals.differing / (totals.related + 1),
    Math.sqrt(totals.differingUntidy / (totals.differing + 1)),
    totals.doubt / (totals.duplicates + 1),
    saturated(totals.duplicates / rows[0], 0.5),
    saturated(totals.lookAlikes / rows[0], 0.5),
    saturated(totals.consistent / rows[0], 0.2),
    saturated(totals.duplicates, 20),
    ...[totals.consistent, totals.untidy, totals.duplicates, totals.lookAlikes].map(perRow),
  ];
  const cells = columns.flatMap(({ profile, all, alone, near, untidy, duplicates, lookAlikes, strangers }) => {
    const common = [alone, near, duplicates, lookAlikes].flatMap((counts) =>
      [shareOf(counts, EQUAL), shareOf(counts, RESPELT, REWORDED), shareOf(counts, DIVERGENT, CONTRARY)].map(Math.sqrt),
    );
    return all.map((_, relation) => [
      ...all.map((_, own) => Number(own === relation)),
      ...profile,
      ...common,
      ...[EQUAL, relation].map((own) => near[own] / (all[own] + 1)),
      ...[EQUAL, relation].map((own) => Math.sqrt(duplicates[own] / (all[own] + 1))),
      ...[alone, near, duplicates, lookAlikes, strangers].map((counts) => Math.sqrt(shareOf(counts, relation))),
      Math.sqrt(untidy[relation] / (near[relation] + 1)),
      near[relation] / (near[relation] + near[EQUAL] + 1),
      alone[relation] / (alone[relation] + alone[EQUAL] + alone[RESPELT] + 1),
      ...[alone, near].map((counts) => perRow(counts[relation])),
    ]);
  });
  return { table, cells };
}

/** What a relation says, in log-odds: how much commoner it is among duplicates than among other near pairs. */
export function weightOf(
  { profile, duplicates, lookAlikes, strangers }: Statistics['columns'][number],
  relation: number,
): number {
  if (relation === MISSING) return 0;
  // Where pairs are few, a column is taken to agree in most duplicates, and in others by chance.
  const byChance = Math.min(0.5, 0.02 + 10 ** (6 * profile[CHANCE_EQUAL] - 5));
  const [ours, theirs] = isDifference(relation) ? [0.1, 1 - byChance] : [0.9, byChance];
  const rate = (counts: number[], prior: number): number =>
    (counts[relation] + 3 * prior) / (sum(counts) - counts[MISSING] + 3);
  return Math.log(
    rate(duplicates, ours) /
      rate(
        lookAlikes.map((count, at) => count + strangers[at]),
        theirs,
      ),
  );
}
