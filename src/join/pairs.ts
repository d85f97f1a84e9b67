/** The library's joins. */
import { checkChoice, checkStrings, conflict } from '../checks.js';
import type { EdgeStream, Pair } from './edges.js';
import { type DuplicateGroup, groupRows, listGroups } from './groups.js';
import { type EdgeFinder, joinEdges, onThisMachine } from './joiner.js';
import {
  checkBlockCount,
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

/** Where a join runs, and where its texts are kept meanwhile. */
export interface Venue<Texts> {
  /** The options that it adds. */
  options: readonly string[];
  finder(control: JoinControl): EdgeFinder;
  /** Checks one table's arguments, and gives a way to get the table when the work starts. */
  side(name: string, texts: Texts, blocksName: string, blocks: Iterable<string> | undefined): () => Promise<Side>;
  close(): void;
}

const HERE: Venue<Iterable<string>> = {
  options: [],
  finder: onThisMachine,
  side(name, texts, blocksName, blocks) {
    const strings = checkStrings(name, texts);
    const keys = blocks === undefined ? undefined : checkStrings(blocksName, blocks);
    if (keys !== undefined) checkBlockCount(blocksName, keys.length, strings.length);
    return async () => sideOf(strings, keys);
  },
  close() {},
};

async function* pairsOf<Texts>(
  venue: Venue<Texts>,
  stream: () => Promise<EdgeStream>,
  { signal }: JoinControl,
): AsyncGenerator<Pair> {
  try {
    for await (const edges of await stream()) {
      for (let edge = 0; edge < edges.length; edge++) {
        checkNotAborted(signal);
        yield edges.pairAt(edge);
      }
    }
  } finally {
    venue.close();
  }
}

export function duplicatePairsAt<Texts>(
  venue: Venue<Texts>,
  texts: Texts,
  options: DuplicateOptions,
): AsyncGenerator<Pair> {
  const { rules, control } = checkJoinOptions(options, ['blocks', ...venue.options]);
  const side = venue.side('texts', texts, 'blocks', options.blocks);
  return pairsOf(venue, async () => venue.finder(control)(undefined, await side(), rules, 'pairs').edges, control);
}

export async function findDuplicatesAt<Texts>(
  venue: Venue<Texts>,
  texts: Texts,
  options: GroupOptions,
): Promise<DuplicateGroup[]> {
  const { rules, control } = checkJoinOptions(options, ['blocks', 'linkage', ...venue.options]);
  const linkage = checkChoice('linkage', options.linkage, LINKAGES);
  try {
    const side = await venue.side('texts', texts, 'blocks', options.blocks)();
    const { edges } = venue.finder(control)(undefined, side, rules, 'classes');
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
  const { rules, control } = checkJoinOptions(options, ['keep', 'leftBlocks', 'rightBlocks', ...venue.options]);
  const keep = checkChoice('keep', options.keep, KEEP_MODES);
  if ((options.leftBlocks === undefined) !== (options.rightBlocks === undefined)) {
    throw conflict('Only one side has blocks.', 'Give both leftBlocks and rightBlocks, or neither.', {});
  }
  const left = venue.side('leftTexts', leftTexts, 'leftBlocks', options.leftBlocks);
  const right = venue.side('rightTexts', rightTexts, 'rightBlocks', options.rightBlocks);
  return pairsOf(
    venue,
    async () => joinEdges(venue.finder(control), await left(), await right(), rules, keep),
    control,
  );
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
