import { Collection } from '../indexer/collection.js';
import { Draft } from '../indexer/draft.js';
import { buildImage } from '../indexer/sections.js';
import { Segment } from '../indexer/segment.js';
import { IntList, lowerBound } from '../int-list.js';
import { weighJoin } from '../pool/join-weights.js';
import type { ProbeRules } from '../pool/probe.js';
import { checkRow } from '../search/fuzzy-index.js';
import { normalize } from '../text/normalize.js';
import { readPoints } from '../text/points.js';
import type { JoinRules } from './options.js';
import { chooseScope } from './scope.js';
import { NO_BLOCK, type Side } from './side.js';

/** Each is good until the next. */
function* normalizedTexts(side: Side | undefined, rules: JoinRules): Generator<IntList> {
  if (side === undefined) return;
  const points = new IntList();
  for (let id = 0; id < side.count; id++) yield readPoints(checkRow(side.textOf(id), id), rules.normalize, points);
}

/**
 * The indexed table of a join. Its ids are sorted into classes: those with one row of the index and one block. The
 * members of a class match the same rows, so the work on them is done once.
 */
export class IndexedSide {
  readonly side: Side;
  readonly collection: Collection;
  readonly segment: Segment;
  readonly probeRules: ProbeRules;
  /** The ids, by row, then block, then id; and each one's block. */
  readonly members: Int32Array;
  private readonly blocks: Int32Array;
  private readonly rules: JoinRules;
  private readonly blockNumbers = new Map<string, number>();
  private readonly blocksById: Int32Array;

  /** `other` is the table that will be looked up in it, if any. Only `tfidf` needs to know it. */
  constructor(side: Side, rules: JoinRules, other?: Side) {
    this.side = side;
    this.rules = rules;
    const { q, scope } = chooseScope(side, rules);
    const draft = new Draft({ q, normalize: rules.normalize });
    this.blocksById = new Int32Array(side.count);
    for (let id = 0; id < side.count; id++) {
      const text = side.textOf(id);
      this.blocksById[id] = this.numberBlock(side, id, text, true);
      draft.add(id, checkRow(text, id), 0);
    }
    const { image, prefixes } = buildImage(draft, scope);
    const segment = new Segment(image, q);
    this.collection = new Collection(draft.settings, [segment]);
    const weights = rules.criteria.metric === 'tfidf' ? weighJoin(segment, normalizedTexts(other, rules)) : undefined;
    this.probeRules = { criteria: rules.criteria, weights, order: scope.order, prefixes };
    this.segment = segment;
    this.members = new Int32Array(side.count).map((_, entry) => segment.idOf(entry));
    for (let row = 0; row < segment.rows.count; row++) {
      const { firstEntries } = segment.sections;
      if (firstEntries[row + 1] - firstEntries[row] < 2) continue;
      this.members
        .subarray(firstEntries[row], firstEntries[row + 1])
        .sort((a, b) => this.blocksById[a] - this.blocksById[b] || a - b);
    }
    this.blocks = this.members.map((id) => this.blocksById[id]);
  }

  blockOf(id: number): number {
    return this.blocksById[id];
  }

  /** The block, among this table's, of a row of the other table. */
  blockFor(other: Side, id: number, text: string): number {
    return this.numberBlock(other, id, text, false);
  }

  /** Where the class of this row and block starts among the members. It ends where that of block + 1 would start. */
  classStart(row: number, block: number): number {
    const { firstEntries } = this.segment.sections;
    return lowerBound(this.blocks, block, firstEntries[row], firstEntries[row + 1]);
  }

  /** For each id, the first id of its class. */
  firstIds(): Int32Array {
    const firsts = new Int32Array(this.side.count);
    this.segment.forEachEntry((entry, row) => {
      const id = this.members[entry];
      firsts[id] = this.blocks[entry] === NO_BLOCK ? id : this.members[this.classStart(row, this.blocks[entry])];
    });
    return firsts;
  }

  /** The first id of each spelling among the members [from, to). */
  spellings(from: number, to: number): Int32Array {
    const seen = new Set<string>();
    const ids = new IntList();
    for (const id of this.members.subarray(from, to)) if (seen.size < seen.add(this.side.textOf(id)).size) ids.push(id);
    return ids.copy();
  }

  private numberBlock(side: Side, id: number, text: string, create: boolean): number {
    if (this.rules.ignoreBlank && !VISIBLE.test(text)) return NO_BLOCK;
    if (side.blockOf === undefined) return 0;
    const key = normalize(side.blockOf(id), this.rules.normalize);
    if (!VISIBLE.test(key)) return NO_BLOCK;
    if (create && !this.blockNumbers.has(key)) this.blockNumbers.set(key, this.blockNumbers.size);
    return this.blockNumbers.get(key) ?? NO_BLOCK;
  }
}

const VISIBLE = /[^\p{White_Space}\p{Default_Ignorable_Code_Point}]/u;
