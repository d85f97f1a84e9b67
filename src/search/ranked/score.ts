/**
 * A row's score under `ranked`: the share of the query that it accounts for, less a little for what else it says.
 *
 * Each term of the query weighs by its rarity and its length, and counts by the quality of its match. Each two neighbours
 * have a weight too, which counts where they are neighbours in the row.
 */
import type { Query } from '../../filter/query.js';
import type { Collection } from '../../indexer/collection.js';
import { STARTS_TEXT } from '../../indexer/vocabulary.js';
import type { Pair } from './pairing.js';
import { type CountedTerms, rarityOf } from './term-counts.js';

/** A term's weight grows with this power of its length. */
const LENGTH_POWER = 0.25;
/** The weight of two neighbours, as a share of the lighter one's; and of two that were typed with nothing between them. */
const PHRASE = 0.3;
const COMPOUND = 1;
/** The most that a row loses for its other terms, and for matching in lighter keys. */
const LOOSENESS = 0.4;
/** Scores are rounded, so that rows that are equally good tie whatever the order of the sums. */
const SCORE_STEP = 2 ** -24;

export class RankedScore {
  /** Per term of the query: its weight, and that of its bond with the one before. They add up to 1. */
  readonly weights: number[];
  private readonly bonds: number[];
  /** A row's common terms cost it less than its rare ones. But the user's weights know better which row is meant, and then all cost the same. */
  private readonly isWeighted: boolean;

  constructor(
    private readonly query: Query,
    private readonly all: readonly CountedTerms[],
    private readonly collection: Collection,
  ) {
    const bounds = query.words.items;
    const weights = Array.from({ length: query.words.length / 2 }, (_, asked) => {
      const length = bounds[2 * asked + 1] - bounds[2 * asked];
      return length ** LENGTH_POWER * rarityOf(this.usesOfBest(asked), collection);
    });
    const bonds = weights.map((weight, asked) =>
      asked === 0
        ? 0
        : Math.min(weight, weights[asked - 1]) * (bounds[2 * asked] === bounds[2 * asked - 1] ? COMPOUND : PHRASE),
    );
    const total = [...weights, ...bonds].reduce((sum, weight) => sum + weight, 0);
    this.weights = weights.map((weight) => weight / total);
    this.bonds = bonds.map((weight) => weight / total);
    this.isWeighted = all.some(({ segment }) => segment.sections.weights.length > 0);
  }

  /** A misspelt or unfinished term is as common as its best matches together. */
  private usesOfBest(asked: number): number {
    let [best, total] = [0, 0];
    for (const { matches, uses } of this.all) {
      for (const { quality, terms } of matches.levels[asked]) {
        if (quality === 0 || quality < best) break;
        const own = terms.reduce((sum, term) => sum + uses[term], 0);
        if (own > 0) [best, total] = [quality, quality === best ? total + own : own];
      }
    }
    return total;
  }

  /** No row scores more, whose terms match with at most these qualities. */
  bound(qualities: readonly number[]): number {
    return qualities.reduce(
      (sum, quality, asked) =>
        sum + quality * this.weights[asked] + Math.min(quality, qualities[asked - 1] ?? 0) * this.bonds[asked],
      SCORE_STEP,
    );
  }

  /** It may be 0 for a row that is below `floor`. */
  of(counted: CountedTerms, row: number, chosen: readonly (Pair | undefined)[], floor: number): number {
    let [covered, tiers] = [0, 0];
    for (let asked = 0, before: Pair | undefined; asked < chosen.length; before = chosen[asked++]) {
      const pair = chosen[asked];
      if (pair === undefined) continue;
      let own = pair.quality * this.weights[asked];
      if (before === pair || before?.placeEnd === pair.place)
        own += Math.min(pair.quality, before.quality) * this.bonds[asked];
      covered += own;
      tiers += own * pair.tier;
    }
    if (covered === 0 || covered + SCORE_STEP < floor) return 0;
    // A step to a lighter key costs as much as other terms ever can.
    const looseness = (tiers / covered + this.leftOver(counted, row, chosen)) / (this.query.topTier + 1);
    return Math.ceil((covered * (1 - LOOSENESS * looseness)) / SCORE_STEP - 1e-3) * SCORE_STEP;
  }

  /** The share of the row that is not paired. Of a record, only the texts with a match count. */
  private leftOver(counted: CountedTerms, row: number, chosen: readonly (Pair | undefined)[]): number {
    const { firstWords, rowWords, tiers } = counted.terms;
    let [total, unpaired, textTotal, textUnpaired] = [0, 0, 0, 0];
    for (let place = firstWords[row], end = firstWords[row + 1]; place < end; ) {
      const weight = this.isWeighted ? 1 : counted.rarity(rowWords[place], this.all, this.collection);
      let paired = 0;
      for (const pair of chosen)
        if (pair !== undefined && pair.place <= place && place < pair.placeEnd) paired = pair.quality;
      textTotal += weight;
      textUnpaired += weight * (1 - paired);
      if (++place < end && tiers[place] < STARTS_TEXT) continue;
      if (textUnpaired < textTotal) [total, unpaired] = [total + textTotal, unpaired + textUnpaired];
      textTotal = textUnpaired = 0;
    }
    return unpaired / total;
  }
}
