/**
 * A self-join within a few edits takes the rows by length, so that each is indexed once and each pair is met once. Its
 * pairs then come in the wrong order, and are held here until all can be put in the order of their ids. A join goes by id
 * instead when a program takes pairs one by one, and starts again by id if it finds too many to hold.
 */
import { editScore } from '../../text/metrics/scores.js';
import type { EdgeMode } from '../core/edges.js';
import type { Answered } from './finder.js';
import type { PackedTable } from './packed-table.js';
import { NO_ROW } from './plans/packed-rows.js';

/** An entry of a list is a row, shifted past its distance. */
const DISTANCE_BITS = 2;
export const MOST_HELD_EDITS = 2;
/** Hits in one answer, unless a single row has more. */
const HITS_AT_ONCE = 2 ** 14;

/** List k is the entries from `starts[k]` to `starts[k + 1]`. */
interface Lists {
  starts: Int32Array;
  entries: Int32Array;
}

/** Turns the size of each list k, at `sizes[k + 2]`, into its start at `sizes[k + 1]`. Filling the lists then moves each start to its place. */
function listsOf(sizes: Int32Array): Lists {
  for (let key = 1; key < sizes.length; key++) sizes[key] += sizes[key - 1];
  return { starts: sizes, entries: new Int32Array(sizes[sizes.length - 1]) };
}

export class RowPairs {
  count = 0;
  /** Their `ids` are rows. */
  private readonly held: Answered[] = [];

  constructor(private readonly table: PackedTable) {}

  add(answered: Answered): void {
    this.held.push(answered);
    this.count += answered.found.rows.length;
  }

  /** What looking up each id would have found, with the rows in the order of their first ids. An answer is good until the next. */
  *byId(mode: EdgeMode): Generator<Answered> {
    const lists = this.byProbe();
    const room = HITS_AT_ONCE + this.table.rows.count;
    const [ids, ends, rows, measures] = [HITS_AT_ONCE, HITS_AT_ONCE, room, room].map((size) => new Int32Array(size));
    const whole = { ids, found: { ends, rows, measures, scores: new Float64Array(room) } };
    for (let id = 0; id < this.table.side.count; ) {
      const count = this.answer(lists, id, mode, whole);
      if (count === 0) return;
      id = ids[count - 1] + 1;
      yield { ids, found: { ...whole.found, ends: ends.subarray(0, count), rows: rows.subarray(0, ends[count - 1]) } };
    }
  }

  /** Answers for the ids from `first` on that have partners, and returns how many. */
  private answer({ starts, entries }: Lists, first: number, mode: EdgeMode, { ids, found }: Answered): number {
    const { table } = this;
    const { rowsById } = table;
    const { ends, rows, measures, scores } = found;
    const texts = table.rows.starts;
    let count = 0;
    for (let id = first, hits = 0; id < rowsById.length && hits < HITS_AT_ONCE; id++) {
      const own = rowsById[id];
      if (own === NO_ROW || starts[own] === starts[own + 1] || !table.isProbe(id, mode)) continue;
      for (let at = starts[own], end = starts[own + 1]; at < end; at++, hits++) {
        const row = entries[at] >> DISTANCE_BITS;
        const longer = Math.max(row, own);
        rows[hits] = row;
        measures[hits] = entries[at] - (row << DISTANCE_BITS);
        scores[hits] = editScore(measures[hits], texts[longer + 1] - texts[longer]);
      }
      ids[count] = id;
      ends[count++] = hits;
    }
    return count;
  }

  /** For each row, those that have an id after its first. Listing them the other way round first is what sorts them. */
  private byProbe(): Lists {
    const { rows, side, rowsById } = this.table;
    const [byPartner, byProbe] = [new Int32Array(side.count + 2), new Int32Array(rows.count + 2)];
    this.visit(byPartner, byProbe, undefined);
    const [reversed, lists] = [listsOf(byPartner), listsOf(byProbe)];
    this.visit(byPartner, byProbe, reversed.entries);
    this.held.length = 0;
    transpose(reversed, rowsById, lists);
    return lists;
  }

  /** Counts each pair in the lists that it belongs to; or, given `entries`, lists it under its partner's first id. */
  private visit(byPartner: Int32Array, byProbe: Int32Array, entries: Int32Array | undefined): void {
    const { firstIds, lastIds } = this.table.rows;
    const note = (probe: number, partner: number, distance: number): void => {
      if (entries !== undefined) entries[byPartner[firstIds[partner] + 1]++] = (probe << DISTANCE_BITS) + distance;
      else {
        byPartner[firstIds[partner] + 2]++;
        byProbe[probe + 2]++;
      }
    };
    const notePairs = ({ ids, found: { ends, rows, measures } }: Answered): void => {
      for (let probe = 0, hit = 0; probe < ends.length; probe++) {
        const own = ids[probe];
        if (lastIds[own] > firstIds[own]) note(own, own, 0);
        for (; hit < ends[probe]; hit++) {
          if (lastIds[rows[hit]] > firstIds[own]) note(own, rows[hit], measures[hit]);
          if (lastIds[own] > firstIds[rows[hit]]) note(rows[hit], own, measures[hit]);
        }
      }
    };
    this.held.forEach(notePairs);
  }
}

function transpose(reversed: Lists, rowsById: Int32Array, { starts, entries }: Lists): void {
  for (let id = 0, at = 0; id < rowsById.length; id++) {
    for (const end = reversed.starts[id + 1]; at < end; at++) {
      const probe = reversed.entries[at] >> DISTANCE_BITS;
      entries[starts[probe + 1]++] = reversed.entries[at] + ((rowsById[id] - probe) << DISTANCE_BITS);
    }
  }
}
