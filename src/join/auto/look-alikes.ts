/**
 * Tells duplicates from look-alikes, among the pairs that are too alike to be strangers.
 *
 * A duplicate differs in a column by accident, so it agrees there far more often than not. Look-alikes differ there by
 * nature. So each difference gets *odds*: how many duplicates have it for each one that agrees in that column. The pairs
 * that have it beyond that number are look-alikes, and the rest give its *share*: the chance that a pair with that
 * difference is a duplicate.
 */
import type { Evidence } from './evidence.js';
import { type Profile, type RelatedPairs, relatedPairs } from './related-pairs.js';
import { CONTRARY, DIVERGENT, EQUAL, MISSING, MOVED, NEAR, RELATIONS, RESPELT, REWORDED, SLIP } from './relation.js';

/** Per relation, how much a pair that has it in one column still shows what duplicates are like in another. */
const SURENESS = [1, 1, 1, 0.5, 0.5, 0.5, 0.15, 0.02, 0.5];
/** The surest pairs are the tidiest, so duplicates at large differ this much more often than they do. */
const ERROR_RATE_FACTOR = 1.5;
/** The odds of contrary cells in a table that shows no other accident. */
const LEAST_ODDS = 0.03;
/** The highest odds of contrary cells in a column that does not change over a thing's life. */
const LASTING_ODDS = 0.7;
/** The highest odds of the milder differences. */
const SLIP_ODDS = 3;
const DIVERGENT_ODDS = 10;
/** A column that differs in more of the surest pairs than this does not do so by accident. */
const MOST_ACCIDENTS = 0.6;
/** A column may tell two sources apart, and not two things, if it is contrary in this share of the pairs. */
const SYSTEMATIC = 0.4;
const SOURCE_ODDS = 4;
/** Two accidents may come together this much more often than independent ones would. */
const COINCIDENCE = 3;
/** The other columns' accidents count in full when this share of the pairs is contrary nowhere. With fewer, they may all be look-alikes. */
const CLEAN_SHARE = 1 / 3;
/** The share of a difference that one pair has and nothing speaks for. It is below the cut, so nothing is lost. */
const LONE_SHARE = 0.2;
/** Each round judges every column by the pairs that the others leave. The first ones go halfway, so that no column takes all the blame. */
const ROUNDS = 6;
const HALFWAY_ROUNDS = 2;

function sum(counts: Float64Array): number {
  return counts.reduce((a, b) => a + b, 0);
}

function isOutright(relation: number): boolean {
  return relation === CONTRARY || relation === DIVERGENT;
}

export class LookAlikes {
  private readonly evidence: Evidence;
  private readonly profile: Profile;
  /** Per column pair and relation. */
  private readonly shares: Float64Array[];
  /** Pairs of column pairs, with the further share of an edge that differs outright in both. */
  private readonly coincidences: { a: number; b: number; share: number }[] = [];
  /** Two sources word things differently, and their amounts and dates drift. */
  private readonly differences: number[];
  private readonly likenesses: number[];

  /** Learns from the edges that are `related`. */
  constructor(evidence: Evidence, profile: Profile, related: Int32Array) {
    this.evidence = evidence;
    this.profile = profile;
    this.shares = evidence.columnPairs.map(() => new Float64Array(RELATIONS).fill(1));
    this.differences = profile.oneTable ? [NEAR, SLIP, MOVED, DIVERGENT, CONTRARY] : [SLIP, CONTRARY];
    this.likenesses = [EQUAL, RESPELT, REWORDED, ...(profile.oneTable ? [] : [NEAR, MOVED, DIVERGENT])];
    const pairs = relatedPairs(evidence, profile, related);
    this.fit(pairs, this.oddsOf(pairs));
  }

  /** The chance that an edge's rows are duplicates, if they are not strangers. */
  shareOf(edge: number): number {
    let share = 1;
    for (let column = 0; column < this.shares.length; column++) share *= this.shareBy(edge, column);
    for (const { a, b, share: own } of this.coincidences)
      if (isOutright(this.evidence.relationOf(edge, a)) && isOutright(this.evidence.relationOf(edge, b))) share *= own;
    return share;
  }

  shareBy(edge: number, column: number): number {
    return this.shares[column][this.evidence.relationOf(edge, column)];
  }

  differs(edge: number, column: number): boolean {
    return this.differences.includes(this.evidence.relationOf(edge, column));
  }

  private agreeing(counts: Float64Array): number {
    return this.likenesses.reduce((total, relation) => total + counts[relation], 0);
  }

  /** Counts a column pair's relations among the pairs that its other columns are surest of, less the strangers who agree in those by chance. */
  private countSurest({ relations, step, filled }: RelatedPairs, column: number): Float64Array {
    const { repeatedIn, chances, allPairs } = this.profile;
    const rest = [...filled.keys()].filter((other) => other !== column && filled[other]);
    const others = rest.filter((other) => !repeatedIn[column].includes(other));
    const counts = new Float64Array(RELATIONS);
    for (const pair of relations) counts[pair[column]] += others.reduce((weight, at) => weight * SURENESS[pair[at]], 1);
    const strangers = rest.length < 2 ? 0 : rest.reduce((pairs, other) => pairs * chances[other], allPairs);
    counts[CONTRARY] = Math.max(0, counts[CONTRARY] - strangers / step);
    return counts;
  }

  /** Per column pair and difference. They are what the surest pairs show, but no more than the errors in the rest of the table make believable. */
  private oddsOf(pairs: RelatedPairs): Float64Array[] {
    const { columnPairs } = this.evidence;
    const surest = columnPairs.map((_, column) => this.countSurest(pairs, column));
    const accidents = surest
      .map((counts) => (counts[CONTRARY] + counts[SLIP]) / (sum(counts) + 1))
      .map((rate) => (rate > MOST_ACCIDENTS ? 0 : rate));
    return columnPairs.map(({ nature }, column) => {
      const agreeing = this.agreeing(surest[column]);
      const { present, contrary, reworded } = pairs.columns[column];
      // Look-alikes copy what they share to the letter. Two accounts of one thing do not.
      const copied = contrary - reworded;
      const errorOdds =
        LEAST_ODDS +
        ERROR_RATE_FACTOR *
          Math.min(1, pairs.clean / CLEAN_SHARE) *
          (accidents.reduce((a, b) => a + b) - accidents[column]) +
        surest[column][REWORDED] / (agreeing + 1) +
        reworded / (copied + 1);
      const odds = new Float64Array(RELATIONS).fill(SLIP_ODDS);
      odds[DIVERGENT] = DIVERGENT_ODDS;
      odds[CONTRARY] =
        nature === 'changing'
          ? Math.max(1, errorOdds)
          : nature === 'any'
            ? errorOdds
            : Math.min(LASTING_ODDS, errorOdds);
      for (const relation of this.differences)
        odds[relation] = Math.min(odds[relation], (ERROR_RATE_FACTOR * (surest[column][relation] + 0.5)) / agreeing);
      if ((nature === 'any' || nature === 'changing') && contrary >= SYSTEMATIC * present)
        odds[CONTRARY] = Math.max(odds[CONTRARY], (SOURCE_ODDS * (reworded - copied)) / (copied + 1));
      return odds;
    });
  }

  /** How many duplicates are taken to have a difference even where none agrees. It decides in a table of a few rows. */
  private priorDuplicates(column: number, relation: number, odds: number): number {
    const { nature } = this.evidence.columnPairs[column];
    if (
      nature === 'changing' ||
      relation === DIVERGENT ||
      relation === MOVED ||
      (nature === 'birth' && relation !== CONTRARY)
    )
      return 1;
    return this.profile.oneTable || nature !== 'any' ? LONE_SHARE : Math.max(LONE_SHARE, odds);
  }

  private fit({ relations, step, filled, columns }: RelatedPairs, odds: Float64Array[]): void {
    const totals = new Float64Array(relations.length).fill(1);
    const judge = (column: number, halfway: boolean): void => {
      const shares = this.shares[column];
      const counts = new Float64Array(RELATIONS);
      relations.forEach((pair, at) => {
        totals[at] /= shares[pair[column]];
        counts[pair[column]] += step * totals[at];
      });
      for (const relation of this.differences) {
        const own = odds[column][relation];
        const duplicates = own * this.agreeing(counts) + this.priorDuplicates(column, relation, own);
        const proven = relation === CONTRARY ? columns[column].proven : 0;
        const share = Math.max(proven, Math.min(1, duplicates / Math.max(1, counts[relation])));
        shares[relation] = halfway ? Math.sqrt(shares[relation] * share) : share;
      }
      // Where blanks are rare, one may hide a difference as often as the filled cells show one.
      const present = counts.subarray(0, MISSING);
      const kept = sum(present.map((count, relation) => count * shares[relation]));
      shares[MISSING] =
        4 * counts[MISSING] > sum(present) ? 1 : Math.min(1, (ERROR_RATE_FACTOR * (kept + 1)) / (sum(present) + 1));
      relations.forEach((pair, at) => {
        totals[at] *= shares[pair[column]];
      });
    };
    for (let round = 0; round < ROUNDS; round++) {
      this.evidence.columnPairs.forEach(({ nature }, column) => {
        if (filled[column] && nature !== 'ruled') judge(column, round < HALFWAY_ROUNDS);
      });
    }
    this.fitCoincidences(relations, totals, step, filled);
  }

  /** Accidents are independent. So where another name comes with a second difference more often than that allows, the excess are look-alikes. */
  private fitCoincidences(relations: Uint8Array[], totals: Float64Array, step: number, filled: boolean[]): void {
    const { columnPairs } = this.evidence;
    const judged = [...columnPairs.keys()].filter((column) => filled[column] && columnPairs[column].nature !== 'ruled');
    for (const [a, b] of judged.flatMap((one, at) => judged.slice(0, at).map((other) => [one, other]))) {
      if (!(columnPairs[a].naming || columnPairs[b].naming) || this.profile.repeatedIn[a].includes(b)) continue;
      const counts = new Float64Array(4);
      relations.forEach((pair, at) => {
        if (pair[a] !== MISSING && pair[b] !== MISSING)
          counts[Number(isOutright(pair[a])) + 2 * Number(isOutright(pair[b]))] += step * totals[at];
      });
      const [neither, first, second, both] = counts;
      const share = ((COINCIDENCE * (first + 1) * (second + 1)) / (neither + 1) + 2) / both;
      if (share >= 1) continue;
      this.coincidences.push({ a, b, share });
      relations.forEach((pair, at) => {
        if (isOutright(pair[a]) && isOutright(pair[b])) totals[at] *= share;
      });
    }
  }
}
