/**
 * Finds a join's matches in bulk. The rows to look up come in windows of ids, and each window goes to a free thread, which
 * indexes the table a cache-sized part at a time. Only the packing stays here, since threads cannot share strings.
 */
import { type Criteria, UNSET } from '../../filter/query.js';
import { sharedInts } from '../../indexer/parts.js';
import { upTo } from '../../support/counting-sort.js';
import { IntList, lowerBound } from '../../support/int-list.js';
import { checkRow } from '../../support/limits.js';
import { DEFAULT_Q } from '../../text/grams.js';
import { isEditMetric } from '../../text/metrics/names.js';
import type { Found } from '../../verify/pool/probe.js';
import type { EdgeMode } from '../core/edges.js';
import type { JoinRules } from '../core/options.js';
import { NO_BLOCK, normalizedTexts, type Side } from '../core/side.js';
import type { TaskRunner } from '../core/task-runner.js';
import type { Answered, Finder } from './finder.js';
import type { PackedTable } from './packed-table.js';
import type { GramNumbers } from './plans/gram-lists.js';
import { windowJob } from './plans/job.js';
import { NO_ROW } from './plans/packed-rows.js';
import { RowPacker } from './plans/packer.js';
import { prepareTable } from './plans/prepare.js';
import { concatenateRarest, type Rarest, type RarityRules, rarestJob } from './plans/rarest.js';
import { mostHits, type PreparedRows, type Window } from './plans/window.js';
import { MOST_HELD_EDITS, RowPairs } from './row-pairs.js';

/** Each window indexes the table anew, so fewer cost less; but the threads need several each to end together. */
const WINDOWS_PER_THREAD = 3;
const FEWEST_WINDOWS = 6;
/** With tiles, indexing a row costs about as much as putting this many probes to it. More would save little. */
const PROBES_PER_TILE = 2 ** 14;
/** A small table is not worth cutting finer than this many characters. */
const SMALLEST_WINDOW = 2 ** 14;
/** Another table's probes are packed a window at a time, which takes four bytes a character. */
const LARGEST_WINDOW = 2 ** 24;
/** A window that keeps less than this part of its limit of hits had room for twice the probes, repeated hits and all. */
const HIT_SHARE_TO_GROW = 0.2;
/** The characters whose rarest grams one task lists. */
const LISTED_AT_ONCE = 2 ** 20;

/** A self-join by length holds 16 bytes for each pair. With more than this beyond one a row, it starts again by id, which holds none. */
const MOST_HELD_PAIRS = 2 ** 22;
const NONE = new Int32Array(0);
const NO_ANSWERS: Answered = {
  ids: NONE,
  found: { ends: NONE, rows: NONE, measures: NONE, scores: new Float64Array(0) },
};

/** Within one edit, a lookup costs little more than indexing a row. That calls for fewer windows, and often for no workers. */
export function isLight({ maxEdits, match, filter }: Criteria): boolean {
  return (maxEdits === 0 || maxEdits === 1) && match === 'whole' && filter === 'planned';
}

async function listRarest(rows: PreparedRows, rules: RarityRules, runner: TaskRunner): Promise<Rarest> {
  const ends = Array.from({ length: Math.ceil((1 + rows.starts[rows.count]) / LISTED_AT_ONCE) }, (_, task) =>
    lowerBound(rows.starts, (task + 1) * LISTED_AT_ONCE, 0, rows.count),
  );
  const inputs = ends.map((to, task) => ({ rows, rules, from: ends[task - 1] ?? 0, to }));
  const pieces: Rarest[] = [];
  for await (const [, piece] of runner.work({ job: rarestJob, inputs })) pieces.push(piece);
  return concatenateRarest(pieces);
}

export class BulkFinder implements Finder {
  private readonly classes: PackedTable;
  private readonly rules: JoinRules;
  private readonly table: PreparedRows;
  private readonly numbers: GramNumbers | undefined;
  /** Probes in the next window. It shrinks when one finds too much to finish, and grows back when they find little. */
  private size = 0;

  /** `other` is the table that will be looked up in it, if any. Only `tfidf` needs to know it. */
  constructor(classes: PackedTable, rules: JoinRules, other?: Side) {
    this.classes = classes;
    this.rules = rules;
    const { side, rowsById } = classes;
    function* otherTexts(): Generator<IntList> {
      if (rules.criteria.metric !== 'tfidf') return;
      yield* normalizedTexts(side, rules, (id) => rowsById[id] === NO_ROW);
      yield* normalizedTexts(other, rules);
    }
    ({ table: this.table, numbers: this.numbers } = prepareTable(classes.rows, {
      criteria: rules.criteria,
      q: rules.q ?? DEFAULT_Q,
      blockCount: classes.blocks.count,
      repeatsOf: (row) => classes.starts[row + 1] - classes.starts[row],
      otherTexts: otherTexts(),
    }));
  }

  async *lookUp(left: Side | undefined, mode: EdgeMode, runner: TaskRunner): AsyncGenerator<Answered> {
    const { table, rules } = this;
    if (table.rarity !== undefined) table.rarest ??= await listRarest(table, table.rarity, runner);
    const { maxEdits, forced } = rules.criteria;
    if (left === undefined && !runner.lazy && maxEdits !== UNSET && maxEdits <= MOST_HELD_EDITS) {
      const pairs = new RowPairs(this.classes);
      const most = forced?.mostHeld ?? MOST_HELD_PAIRS + table.count;
      const numbers = table.blockCount > 1 ? upTo(table.count, 0, sharedInts(table.count)) : table.order;
      const byLength = { table: { ...table, lastIds: numbers }, bestOnly: false, held: true };
      for await (const answered of this.answer(byLength, table.count, this.rowProbes(numbers), runner)) {
        pairs.add(answered);
        if (pairs.count > most) break;
        yield { ...NO_ANSWERS, done: answered.ids[answered.found.ends.length - 1] + 1 };
      }
      if (pairs.count <= most) return yield* pairs.byId(mode);
    }
    const probes = left === undefined ? this.ownProbes(mode) : this.otherProbes(left);
    yield* this.answer({ table, bestOnly: mode === 'best' }, (left ?? this.classes.side).count, probes, runner);
  }

  /** `probes` makes each window as large as `size` then is. */
  private async *answer(
    against: Pick<Window, 'table' | 'bestOnly' | 'held'>,
    count: number,
    probes: Iterable<Pick<Window, 'ids' | 'rows' | 'others'>>,
    runner: TaskRunner,
  ): AsyncGenerator<Answered> {
    const { table, rules } = this;
    const common = { criteria: rules.criteria, q: rules.q ?? DEFAULT_Q, ...against };
    const meanLength = table.starts[table.count] / Math.max(1, table.count);
    const few = isLight(rules.criteria) && !against.held;
    const share = count / (few ? 2 * runner.threads : Math.max(FEWEST_WINDOWS, WINDOWS_PER_THREAD * runner.threads));
    const most = isEditMetric(rules.criteria.metric) ? share : PROBES_PER_TILE * table.blockCount;
    this.size = Math.ceil(Math.max(Math.min(share, most), SMALLEST_WINDOW / (1 + meanLength)));
    const largest = this.size;
    function* inputs(): Generator<Window> {
      for (const some of probes) yield { ...common, ...some };
    }
    const rest = (window: Window, { ends: { length: done }, rows: { length: hits } }: Found): Window[] => {
      if (done < window.ids.length) this.size = Math.min(this.size, done);
      else if (hits < HIT_SHARE_TO_GROW * mostHits(table)) this.size = Math.min(largest, Math.max(this.size, 2 * done));
      return Array.from({ length: Math.ceil(window.ids.length / done) - 1 }, (_, i) => {
        const [ids, rows] = [window.ids, window.rows].map((all) => all.slice((i + 1) * done, (i + 2) * done));
        return { ...window, ids, rows };
      });
    };
    for await (const [{ ids }, found] of runner.work({
      job: windowJob,
      inputs: inputs(),
      rest,
    })) {
      yield { ids, found };
    }
  }

  /** The rows themselves, with their numbers for ids. The shortest match the most, so the first windows are smaller. */
  private *rowProbes(numbers: Int32Array): Generator<Pick<Window, 'ids' | 'rows'>> {
    for (let from = 0; from < numbers.length; ) {
      const rows = numbers.subarray(from, from + Math.min(this.size, Math.max(from, Math.ceil(this.size / 4))));
      from += rows.length;
      yield { ids: rows, rows };
    }
  }

  private *ownProbes(mode: EdgeMode): Generator<Pick<Window, 'ids' | 'rows'>> {
    const { classes } = this;
    const { rowsById } = classes;
    for (let id = 0; id < rowsById.length; ) {
      const [ids, rows] = [sharedInts(this.size), sharedInts(this.size)];
      let count = 0;
      for (; id < rowsById.length && count < ids.length; id++) {
        ids[count] = id;
        rows[count] = rowsById[id];
        if (classes.isProbe(id, mode)) count++;
      }
      if (count > 0) yield { ids: ids.subarray(0, count), rows: rows.subarray(0, count) };
    }
  }

  private *otherProbes(left: Side): Generator<Pick<Window, 'ids' | 'rows' | 'others'>> {
    const { classes, numbers } = this;
    for (let id = 0; id < left.count && this.table.count > 0; ) {
      const ids = new IntList();
      const packer = new RowPacker(this.rules, this.size);
      for (; id < left.count && ids.length < this.size && packer.characters < LARGEST_WINDOW; id++) {
        const text = checkRow(left.textOf(id), id);
        const block = classes.blocks.numberOf(left, id, text, false);
        if (block === NO_BLOCK) continue;
        packer.add(ids.length, text, block);
        ids.push(id);
      }
      if (ids.length === 0) continue;
      const rows = upTo(ids.length);
      const others = packer.pack(rows);
      yield { ids: ids.copy(), rows, others: { ...others, grams: numbers?.measure(numbers.list(others, () => 0)) } };
    }
  }
}
