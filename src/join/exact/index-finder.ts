/** Finds a join's matches as the paper does: an index of one table, and a lookup in it for each row. */
import { Collection } from '../../indexer/collection.js';
import { sortByKey, upTo } from '../../support/counting-sort.js';
import { IntList } from '../../support/int-list.js';
import { checkRow } from '../../support/limits.js';
import { DEFAULT_Q } from '../../text/grams.js';
import { weighJoin } from '../../verify/pool/join-weights.js';
import type { Found, ProbeRules } from '../../verify/pool/probe.js';
import { type PartProbes, probeParts, probePartsJob } from '../../verify/pool/probe-parts.js';
import { buildShared, share } from '../../verify/pool/shared-index.js';
import type { EdgeMode } from '../core/edges.js';
import type { JoinRules } from '../core/options.js';
import { NO_BLOCK, normalizedTexts, type Side } from '../core/side.js';
import type { TaskRunner } from '../core/task-runner.js';
import type { Answered, Finder } from './finder.js';
import type { PackedTable } from './packed-table.js';
import { NO_ROW } from './plans/packed-rows.js';

/** About ten milliseconds of lookups. A row counts as some characters more than it has, for its fixed costs. */
const CHARACTERS_PER_BATCH = 60_000;
const ROW_CHARACTERS = 16;

/** Blocks are indexed together until they have this many rows, since an index of a few costs more than it saves. */
const FEWEST_PART_ROWS = 256;
/** Every task carries a handle to each part. */
const MOST_PARTS = 256;

type Batch = PartProbes & { sideIds: Int32Array; blocks: Int32Array };

/** Per block, the part of the index that it is in. */
function partsOfBlocks({ blocks, rows, side }: PackedTable): Int32Array {
  const sizes = new Int32Array(blocks.count);
  for (let row = 0; row < rows.count; row++) sizes[rows.blocks[row]]++;
  const wanted = Math.max(FEWEST_PART_ROWS, side.count / MOST_PARTS);
  let [part, size] = [0, 0];
  return sizes.map((own) => {
    if (size >= wanted) [part, size] = [part + 1, 0];
    size += own;
    return part;
  });
}

export class IndexFinder implements Finder {
  private readonly classes: PackedTable;
  /** One segment for each part of the blocks. */
  private readonly collection: Collection;
  private readonly rules: ProbeRules;
  /** Per block, its part; and per id, its id in its part. */
  private readonly parts: Int32Array;
  private readonly partIds: Int32Array;
  /** The classes, by their row of the index, counted on through the parts from `firstRows`. A row has a class for each of its blocks. */
  private readonly byRow: ReturnType<typeof sortByKey>;
  private readonly firstRows: number[] = [0];

  /** `other` is the table that will be looked up in it, if any. Only `tfidf` needs to know it. */
  constructor(classes: PackedTable, rules: JoinRules, other?: Side) {
    const { criteria, q = DEFAULT_Q, normalize, replace, transliterate } = rules;
    const { side, rowsById, rows } = classes;
    // The weights of `tfidf` come from all the rows of one index, those that match nothing too.
    const weighted = criteria.metric === 'tfidf';
    this.classes = classes;
    this.parts = weighted ? new Int32Array(classes.blocks.count) : partsOfBlocks(classes);
    const collections = Array.from(
      { length: 1 + (this.parts.at(-1) ?? 0) },
      () => new Collection({ q, normalize, replace, transliterate }),
    );
    this.partIds = rowsById.map((row, id) => {
      if (row === NO_ROW && !weighted) return -1;
      return collections[row === NO_ROW ? 0 : this.parts[rows.blocks[row]]].add(side.textOf(id), 0);
    });
    const segments = collections.flatMap((collection) => collection.segments());
    this.collection = new Collection(collections[0].settings, segments);
    for (const { rows: own } of segments) this.firstRows.push((this.firstRows.at(-1) as number) + own.count);
    const weights = weighted && segments.length > 0 ? weighJoin(segments[0], normalizedTexts(other, rules)) : undefined;
    this.rules = { criteria, weights };
    const rowOf = (own: number): number => {
      const part = this.parts[rows.blocks[own]];
      return this.firstRows[part] + segments[part].rowsById().rows[this.partIds[classes.firstIdOf(own)]];
    };
    this.byRow = sortByKey(upTo(rows.count), side.count, rowOf);
  }

  async *lookUp(left: Side | undefined, mode: EdgeMode, runner: TaskRunner): AsyncGenerator<Answered> {
    const { collection, rules } = this;
    // Under `tfidf` the weights are the join's own, and weighing has built the bitmaps.
    if (rules.weights === undefined) buildShared(collection, rules.criteria, 0);
    const index = share(collection);
    const batches = this.batches(left, mode);
    function* inputs(): Generator<Parameters<typeof probePartsJob.run>[0] & { probes: Batch }> {
      for (const probes of batches) yield { index, ...rules, probes };
    }
    for await (const [{ probes }, found] of runner.work({
      job: probePartsJob,
      inputs: inputs(),
      here: (task) => probeParts(collection, rules, task.probes),
      rest(task, { ends: { length: done } }) {
        const { ids, sideIds, parts, blocks, texts, self } = task.probes;
        const [a, b, c, d] = [ids, sideIds, parts, blocks].map((list) => list.slice(done));
        const later = { self, ids: a, sideIds: b, parts: c, blocks: d, texts: texts.slice(done) };
        return done < ids.length ? [{ ...task, probes: later }] : [];
      },
    })) {
      yield { ids: probes.sideIds, found: this.inClasses(found, probes) };
    }
  }

  private *batches(left: Side | undefined, mode: EdgeMode): Generator<Batch> {
    const { classes } = this;
    const side = left ?? classes.side;
    for (let id = 0; id < side.count && classes.rows.count > 0; ) {
      const [ids, blocks] = [new IntList(), new IntList()];
      const texts: string[] = [];
      for (let size = 0; id < side.count && size < CHARACTERS_PER_BATCH; id++) {
        const text = checkRow(side.textOf(id), id);
        const block = classes.blocks.numberOf(side, id, text, false);
        if (block === NO_BLOCK || (left === undefined && !classes.isProbe(id, mode))) continue;
        ids.push(id);
        blocks.push(block);
        size += ROW_CHARACTERS + texts[texts.push(text) - 1].length;
      }
      if (ids.length === 0) continue;
      const self = left === undefined;
      const parts = blocks.copy().map((block) => this.parts[block]);
      yield {
        ids: ids.copy().map((own) => (self ? this.partIds[own] : own)),
        sideIds: ids.copy(),
        texts,
        parts,
        blocks: blocks.copy(),
        self,
      };
    }
  }

  private inClasses({ ends, rows, measures, scores }: Found, { blocks, parts }: Batch): Found {
    const { sorted, starts } = this.byRow;
    const [hits, classes] = [new IntList(), new IntList()];
    const newEnds = ends.map((end, at) => {
      for (let hit = ends[at - 1] ?? 0; hit < end; hit++) {
        const row = this.firstRows[parts[at]] + rows[hit];
        const own = sorted
          .subarray(starts[row], starts[row + 1])
          .find((one) => this.classes.rows.blocks[one] === blocks[at]);
        if (own === undefined) continue;
        hits.push(hit);
        classes.push(own);
      }
      return hits.length;
    });
    const kept = hits.view();
    return {
      ends: newEnds,
      rows: classes.view(),
      measures: kept.map((hit) => measures[hit]),
      scores: Float64Array.from(kept, (hit) => scores[hit]),
    };
  }
}
