/** The library's joins. */
import { checkChoice, conflict } from '../checks.js';
import type { Pair } from './edges.js';
import { type DuplicateGroup, groupRows, listGroups } from './groups.js';
import { checkLimit, joinEdges } from './joiner.js';
import { KEEP_MODES, type Keep, LINKAGES, type Linkage } from './options.js';
import { pairsOf } from './pair-stream.js';
import { HERE, type JoinRow, type RuleOptions, setUp, type Venue } from './venue.js';

/** Options of `duplicatePairs`. */
export interface DuplicateOptions extends RuleOptions {
  /** One value per text. Texts are paired only if theirs are equal once normalized, and not blank. */
  blocks?: Iterable<string>;
}

/** Options of `findDuplicates`. */
export interface GroupOptions extends DuplicateOptions {
  /** Default `connected`. */
  linkage?: Linkage;
}

/** Options of `joinPairs`. */
export interface JoinOptions extends RuleOptions {
  /** Each left row's best so many partners, the best first, each with its `rank`. */
  limit?: number;
  /** Default `all`. */
  keep?: Keep;
  /** One value per text of each side. Texts are paired only if theirs are equal once normalized, and not blank. */
  leftBlocks?: Iterable<string>;
  rightBlocks?: Iterable<string>;
}

export function duplicatePairsAt<Texts>(
  venue: Venue<Texts>,
  texts: Texts,
  options: DuplicateOptions,
): AsyncGenerator<Pair> {
  const { rules, control, find, side: sideOf } = setUp(venue, options, ['blocks']);
  const side = sideOf('texts', texts, 'blocks', options.blocks);
  return pairsOf(
    async () => find(undefined, await side(), rules, 'pairs').edges,
    control.signal,
    () => venue.close(),
  );
}

export async function findDuplicatesAt<Texts>(
  venue: Venue<Texts>,
  texts: Texts,
  options: GroupOptions,
): Promise<DuplicateGroup[]> {
  const { rules, find, side: sideOf } = setUp(venue, options, ['blocks', 'linkage']);
  const linkage = checkChoice('linkage', options.linkage, LINKAGES);
  try {
    const side = await sideOf('texts', texts, 'blocks', options.blocks)();
    const { edges } = find(undefined, side, rules, 'classes');
    return listGroups((await groupRows(edges, side.count, linkage)).representatives);
  } finally {
    venue.close();
  }
}

export function joinPairsAt<Texts>(
  venue: Venue<Texts>,
  leftTexts: Texts,
  rightTexts: Texts,
  options: JoinOptions,
): AsyncGenerator<Pair> {
  const { rules, control, find, side } = setUp(venue, options, ['keep', 'limit', 'leftBlocks', 'rightBlocks']);
  const keep = checkChoice('keep', options.keep, KEEP_MODES);
  const limit = checkLimit(options.limit, keep);
  if ((options.leftBlocks === undefined) !== (options.rightBlocks === undefined)) {
    throw conflict('Only one side has blocks.', 'Give both leftBlocks and rightBlocks, or neither.', {});
  }
  const left = side('leftTexts', leftTexts, 'leftBlocks', options.leftBlocks);
  const right = side('rightTexts', rightTexts, 'rightBlocks', options.rightBlocks);
  return pairsOf(
    async () => joinEdges(find, await left(), await right(), rules, { keep, limit }),
    control.signal,
    () => venue.close(),
  );
}

/** Every pair of near-duplicates, with left < right, sorted by left and then right. Work waits for the reader. */
export function duplicatePairs(texts: Iterable<JoinRow>, options: DuplicateOptions = {}): AsyncGenerator<Pair> {
  return duplicatePairsAt(HERE, texts, options);
}

/** The groups of two or more near-duplicates, in the order of their first rows. */
export function findDuplicates(texts: Iterable<JoinRow>, options: GroupOptions = {}): Promise<DuplicateGroup[]> {
  return findDuplicatesAt(HERE, texts, options);
}

/** The pairs of a left and a right text that match, sorted by left and then right. */
export function joinPairs(
  leftTexts: Iterable<JoinRow>,
  rightTexts: Iterable<JoinRow>,
  options: JoinOptions = {},
): AsyncGenerator<Pair> {
  return joinPairsAt(HERE, leftTexts, rightTexts, options);
}
