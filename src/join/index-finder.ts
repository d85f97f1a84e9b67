/** Finds a join's matches as the paper does: an index of one table, and a lookup in it for each row. */
import { sortByKey, upTo } from '../bulk/packed-rows.js';
import { Collection } from '../indexer/collection.js';
import { IntList } from '../int-list.js';
import { weighJoin } from '../pool/join-weights.js';
import { type Found, type ProbeRules, type Probes, probe } from '../pool/probe.js';
import { share } from '../pool/shared-index.js';
import { probeJob } from '../pool/tasks.js';
import { checkRow } from '../search/fuzzy-index.js';
import { DEFAULT_Q } from '../text/grams.js';
import type { Classes } from './classes.js';
import type { Crew } from './crew.js';
import type { EdgeMode } from './edges.js';
import type { Answered, Finder } from './finder.js';
import type { JoinRules } from './options.js';
import { NO_BLOCK, normalizedTexts, type Side } from './side.js';

/** About ten milliseconds of lookups. A row counts as some characters more than it has, for its fixed costs. */
const CHARACTERS_PER_BATCH = 60_000;
const ROW_CHARACTERS = 16;

export class IndexFinder implements Finder {
  private readonly classes: Classes;
  private readonly collection: Collection;
  private readonly rules: ProbeRules;
  /** The classes, by their row of the index. One row has a class for each of its blocks. */
  private readonly byRow: ReturnType<typeof sortByKey>;

  /** `other` is the table that will be looked up in it, if any. Only `tfidf` needs to know it. */
  constructor(classes: Classes, rules: JoinRules, other?: Side) {
    const { criteria, q = DEFAULT_Q, normalize, replace } = rules;
    const { side } = classes;
    this.classes = classes;
    this.collection = new Collection({ q, normalize, replace });
    for (let id = 0; id < side.count; id++) this.collection.add(side.textOf(id), 0);
    const [segment] = this.collection.segments();
    const weighted = criteria.metric === 'tfidf' && segment !== undefined;
    this.rules = { criteria, weights: weighted ? weighJoin(segment, normalizedTexts(other, rules)) : undefined };
    const rowOf = (own: number): number => segment.rowsById().rows[classes.firstIdOf(own)];
    this.byRow = sortByKey(upTo(classes.rows.count), side.count, rowOf);
  }

  async *lookUp(left: Side | undefined, mode: EdgeMode, crew: Crew): AsyncGenerator<Answered> {
    const { collection, rules } = this;
    const index = share(collection);
    const batches = this.batches(left, mode);
    function* inputs(): Generator<Parameters<typeof probeJob.run>[0] & { probes: { blocks: Int32Array } }> {
      for (const probes of batches) yield { index, ...rules, probes };
    }
    for await (const [{ probes }, found] of crew.work({
      job: probeJob,
      inputs: inputs(),
      here: (task) => probe(collection.segments()[0], collection.settings, rules, task.probes),
      rest(task, { ends: { length: done } }) {
        const { ids, texts, blocks, self } = task.probes;
        const later = { self, ids: ids.slice(done), texts: texts.slice(done), blocks: blocks.slice(done) };
        return done < ids.length ? [{ ...task, probes: later }] : [];
      },
    })) {
      yield { ids: probes.ids, found: this.inClasses(found, probes.blocks) };
    }
  }

  private *batches(left: Side | undefined, mode: EdgeMode): Generator<Probes & { blocks: Int32Array }> {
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
      if (ids.length > 0) yield { ids: ids.copy(), texts, blocks: blocks.copy(), self: left === undefined };
    }
  }

  private inClasses({ ends, rows, measures, scores }: Found, blocks: Int32Array): Found {
    const { sorted, starts } = this.byRow;
    const [hits, classes] = [new IntList(), new IntList()];
    const newEnds = ends.map((end, at) => {
      for (let hit = ends[at - 1] ?? 0; hit < end; hit++) {
        const own = sorted
          .subarray(starts[rows[hit]], starts[rows[hit] + 1])
          .find((row) => this.classes.rows.blocks[row] === blocks[at]);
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
