/**
 * The best rows under `ranked`, by Fagin's threshold algorithm. Each term of the query has lists of rows, from its best
 * matches to its worst. Every row that is read is scored in full, and the reading stops once no row in the lists that are
 * left could be among the best. So the common words' rows are seldom read. Rows with a run have no such bound, and come first.
 */
import type { Query } from '../../filter/query.js';
import type { PlanStep } from '../../filter/screen.js';
import type { Selection } from '../../filter/selection.js';
import { type Collection, hasBit } from '../../indexer/collection.js';
import { IntList } from '../../support/int-list.js';
import { textOf } from '../../text/points.js';
import { keepHitsWithNumbers } from '../../verify/exact-numbers.js';
import { addScoredHit, HIT_FIELDS } from '../../verify/hits.js';
import { Ranking } from '../ranking.js';
import { Pairing } from './pairing.js';
import { RankedScore } from './score.js';
import { type CountedTerms, countedTermsOf } from './term-counts.js';
import type { Level } from './term-matches.js';

/** The score to beat is raised after so many hits, or as many as are wanted. */
const HITS_AT_A_TIME = 64;

/** Visits the rows in which a run may start with one of the level's terms. */
function visitRuns(
  { terms, matches }: CountedTerms,
  level: Level,
  pairing: Pairing,
  visit: (row: number) => void,
): void {
  const { postings, firstPostings, followers } = terms;
  const starts = matches.starts.view();
  for (const term of level.terms) {
    const at = pairing.advance(level.asked, starts[level.asked], term);
    const isWhole = starts.includes(at);
    const [from, to] = isWhole
      ? [0, 0]
      : [0, 1].map((step) => terms.firstWith(matches.letters.items[at] + step, 0, 0, terms.size));
    for (let i = firstPostings[term]; i < firstPostings[term + 1]; i++) {
      const next = followers[i];
      if (isWhole || (next >= from && next < to && pairing.advance(level.asked, at, next) >= 0)) visit(postings[i]);
    }
  }
}

/** Takes out the level that lowers the bound most for each row that it has. */
function takeLevel(left: Level[][], weights: readonly number[]): Level | undefined {
  const gains = left.map(([level], asked) =>
    level === undefined ? -1 : (weights[asked] * level.quality) / level.postings,
  );
  return left[gains.indexOf(Math.max(...gains))]?.shift();
}

/** Adds a step to `plan` for each segment. */
export function rankRows(
  collection: Collection,
  query: Query,
  text: string,
  limit: number,
  selection: Selection | undefined,
  plan?: PlanStep[],
): Ranking {
  const ranking = new Ranking(collection, query, text, 'score', limit, selection);
  const all = countedTermsOf(collection);
  for (const { matches } of all) matches.find(query);
  const score = new RankedScore(query, all, collection);
  const hits = new IntList();
  let floor = query.minScore;
  const isHopeless = (qualities: number[]): boolean => score.bound(qualities) < floor;
  for (const counted of all) {
    const { segment, terms, matches } = counted;
    const pairing = new Pairing(query, matches);
    const mask = selection?.maskFor(segment);
    const unread = mask?.slice() ?? new Int32Array((segment.rows.count + 31) >>> 5).fill(-1);
    let survivors = 0;
    const handOver = (): void => {
      if (hits.length === 0) return;
      if (query.numbers !== undefined) keepHitsWithNumbers(segment, query, query.numbers, hits);
      ranking.add(segment, hits);
      hits.length = 0;
      floor = Math.max(floor, ranking.lastScore());
    };
    const visit = (row: number): void => {
      if (!hasBit(unread, row)) return;
      unread[row >>> 5] ^= 1 << row;
      survivors++;
      pairing.pair(row, isHopeless);
      const own = score.of(counted, row, pairing.chosen, floor);
      if (own > 0 && own >= floor) addScoredHit(hits, row, own, 0);
      if (hits.length > HIT_FIELDS * (HITS_AT_A_TIME + limit)) handOver();
    };

    for (const level of matches.levels.flat()) if (level.quality === 0) visitRuns(counted, level, pairing, visit);
    const left = matches.levels.map((levels) => levels.filter(({ quality }) => quality > 0));
    for (handOver(); !isHopeless(left.map(([level]) => level?.quality ?? 0)); handOver()) {
      const level = takeLevel(left, score.weights);
      if (level === undefined) break;
      for (const term of level.terms)
        for (let at = terms.firstPostings[term]; at < terms.firstPostings[term + 1]; at++) visit(terms.postings[at]);
    }
    const { lengths, count } = segment.rows;
    plan?.push({
      kind: 'words',
      inputs: left.map((_, asked) =>
        textOf(matches.letters.items.subarray(...matches.starts.items.subarray(asked, asked + 2))),
      ),
      threshold: 1,
      lengths: [lengths[0], lengths[lengths.length - 1]],
      rows: count,
      survivors,
      milliseconds: 0,
    });
  }
  return ranking;
}
