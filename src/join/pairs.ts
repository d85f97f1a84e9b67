/** The library's joins. */
import { checkChoice, checkStrings, conflict } from '../checks.js';
import { type EdgeStream, NO_DISTANCE } from './edges.js';
import { type DuplicateGroup, groupRows, listGroups } from './groups.js';
import { type EdgeFinder, joinEdges, onThisMachine } from './joiner.js';
import {
  checkBlocks,
  checkJoinOptions,
  checkNotAborted,
  type JoinControl,
  KEEP_MODES,
  type Keep,
  LINKAGES,
  type Linkage,
  type PairOptions,
} from './options.js';
import { type Side, sideOf } from './side.js';

/** Two rows that match, by their ids. */
export interface Pair {
  left: number;
  right: number;
  score: number;
  /** The number of edits. Set metrics have none. */
  distance?: number;
}

/** Options of `duplicatePairs`. */
export interface DuplicateOptions extends PairOptions {
  /** One value per text. Texts are paired only if theirs are equal once normalized, and not blank. */
  blocks?: Iterable<string>;
}

/** Options of `findDuplicates`. */
export interface GroupOptions extends DuplicateOptions {
  /** Default `connected`. */
  linkage?: Linkage;
}

/** Options of `joinPairs`. */
export interface JoinOptions extends PairOptions {
  /** Default `all`. */
  keep?: Keep;
  /** One value per text of each side. Texts are paired only if theirs are equal once normalized, and not blank. */
  leftBlocks?: Iterable<string>;
  rightBlocks?: Iterable<string>;
}

async function* pairsOf(stream: () => EdgeStream, { signal }: JoinControl): AsyncGenerator<Pair> {
  for await (const { lefts, rights, distances, scores } of stream()) {
    for (let edge = 0; edge < scores.length; edge++) {
      const [left, right, score, distance] = [
        lefts.items[edge],
        rights.items[edge],
        scores[edge],
        distances.items[edge],
      ];
      checkNotAborted(signal);
      yield distance === NO_DISTANCE ? { left, right, score } : { left, right, score, distance };
    }
  }
}

/** Where a join runs. The cluster has its own. */
export interface Venue {
  /** The options that it adds. */
  options: readonly string[];
  finder(control: JoinControl): EdgeFinder;
}

const HERE: Venue = { options: [], finder: onThisMachine };

function readSide(
  name: string,
  texts: Iterable<string>,
  blocksName: string,
  blocks: Iterable<string> | undefined,
): Side {
  const strings = checkStrings(name, texts);
  return sideOf(strings, checkBlocks(blocksName, blocks, strings.length));
}

export function duplicatePairsAt(
  venue: Venue,
  texts: Iterable<string>,
  options: DuplicateOptions,
): AsyncGenerator<Pair> {
  const { rules, control } = checkJoinOptions(options, ['blocks', ...venue.options]);
  const find = venue.finder(control);
  const side = readSide('texts', texts, 'blocks', options.blocks);
  return pairsOf(() => find(undefined, side, rules, 'pairs').edges, control);
}

export async function findDuplicatesAt(
  venue: Venue,
  texts: Iterable<string>,
  options: GroupOptions,
): Promise<DuplicateGroup[]> {
  const { rules, control } = checkJoinOptions(options, ['blocks', 'linkage', ...venue.options]);
  const linkage = checkChoice('linkage', options.linkage, LINKAGES);
  const find = venue.finder(control);
  const side = readSide('texts', texts, 'blocks', options.blocks);
  const { representatives } = await groupRows(find(undefined, side, rules, 'classes').edges, side.count, linkage);
  return listGroups(representatives);
}

export function joinPairsAt(
  venue: Venue,
  leftTexts: Iterable<string>,
  rightTexts: Iterable<string>,
  options: JoinOptions,
): AsyncGenerator<Pair> {
  const { rules, control } = checkJoinOptions(options, ['keep', 'leftBlocks', 'rightBlocks', ...venue.options]);
  const keep = checkChoice('keep', options.keep, KEEP_MODES);
  if ((options.leftBlocks === undefined) !== (options.rightBlocks === undefined)) {
    throw conflict('Only one side has blocks.', 'Give both leftBlocks and rightBlocks, or neither.', {});
  }
  const find = venue.finder(control);
  const left = readSide('leftTexts', leftTexts, 'leftBlocks', options.leftBlocks);
  const right = readSide('rightTexts', rightTexts, 'rightBlocks', options.rightBlocks);
  return pairsOf(() => joinEdges(find, left, right, rules, keep), control);
}

/** Every pair of near-duplicates, with left < right, sorted by left and then right. Work waits for the reader. */
export function duplicatePairs(texts: Iterable<string>, options: DuplicateOptions = {}): AsyncGenerator<Pair> {
  return duplicatePairsAt(HERE, texts, options);
}

/** The groups of two or more near-duplicates, in the order of their first rows. */
export function findDuplicates(texts: Iterable<string>, options: GroupOptions = {}): Promise<DuplicateGroup[]> {
  return findDuplicatesAt(HERE, texts, options);
}

/** The pairs of a left and a right text that match, sorted by left and then right. The right texts are indexed. */
export function joinPairs(
  leftTexts: Iterable<string>,
  rightTexts: Iterable<string>,
  options: JoinOptions = {},
): AsyncGenerator<Pair> {
  return joinPairsAt(HERE, leftTexts, rightTexts, options);
}
