/**
 * Finds a join's matches by words. Of two texts, the query is the one with fewer words, or else the longer one. So each
 * table is looked up in an index of the other, and what the right rows find waits in memory for its left row.
 */
import { upTo } from '../../support/counting-sort.js';
import { IntList } from '../../support/int-list.js';
import { numbersAgree, numbersOf } from '../../text/numbers.js';
import { findWords } from '../../text/words.js';
import type { Found } from '../../verify/pool/probe.js';
import type { EdgeMode } from '../core/edges.js';
import type { JoinRules } from '../core/options.js';
import type { Side } from '../core/side.js';
import type { TaskRunner } from '../core/task-runner.js';
import type { Answered, Finder } from './finder.js';
import { IndexFinder } from './index-finder.js';
import { PackedTable } from './packed-table.js';
import { type PackedRows, readRow } from './plans/packed-rows.js';

type Hit = [row: number, measure: number, score: number];

const PROBES_AT_ONCE = 256;

const points = new IntList();

/** Per row, its number of words less a fraction that grows with their length. The lower of two is the query. */
function precedenceOf(rows: PackedRows): Float64Array {
  const bounds = new IntList();
  return Float64Array.from({ length: rows.count }, (_, row) => {
    const edges = findWords(readRow(rows, row, points), bounds).view();
    return edges.length / 2 - edges.reduce((sum, at, i) => sum + (i % 2 === 1 ? at : -at), 0) / 2 ** 32;
  });
}

function hitsOf({ ends, rows, measures, scores }: Found, probe: number): Hit[] {
  const from = ends[probe - 1] ?? 0;
  return Array.from({ length: ends[probe] - from }, (_, i) => [rows[from + i], measures[from + i], scores[from + i]]);
}

/** The probes of a self-join, with no hits. */
function* unanswered(table: PackedTable, mode: EdgeMode): Generator<Answered> {
  const all = upTo(table.side.count).filter((id) => table.isProbe(id, mode));
  for (let from = 0; from < all.length; from += PROBES_AT_ONCE) {
    const [ids, none] = [all.subarray(from, from + PROBES_AT_ONCE), new Int32Array(0)];
    yield { ids, found: { ends: new Int32Array(ids.length), rows: none, measures: none, scores: new Float64Array(0) } };
  }
}

export class WordsFinder implements Finder {
  private readonly rights: PackedTable;
  private readonly rules: JoinRules;
  private readonly forward: IndexFinder;

  constructor(classes: PackedTable, rules: JoinRules) {
    this.rights = classes;
    this.rules = rules;
    this.forward = new IndexFinder(classes, rules);
  }

  async *lookUp(left: Side | undefined, mode: EdgeMode, runner: TaskRunner): AsyncGenerator<Answered> {
    const { rights, rules, forward } = this;
    const lefts = left === undefined ? rights : new PackedTable(left, rules);
    const [leftOrder, rightOrder] = [lefts.rows, rights.rows].map(precedenceOf);
    // With as many words, neither text is a part of the other, so each must have the other's numbers.
    const numbersHold = (a: number, b: number): boolean => {
      if (!rules.criteria.exactNumbers || Math.ceil(leftOrder[a]) !== Math.ceil(rightOrder[b])) return true;
      const [own, other] = [numbersOf(readRow(lefts.rows, a, points)), numbersOf(readRow(rights.rows, b, points))];
      return numbersAgree(own, other, false) && numbersAgree(other, own, false);
    };

    const waiting = new Map<number, Hit[]>();
    const wait = (row: number, hit: Hit): void => {
      if (waiting.get(row)?.push(hit) === undefined) waiting.set(row, [hit]);
    };
    const backward = left === undefined ? forward : new IndexFinder(lefts, rules);
    for await (const { ids, found } of backward.lookUp(rights.distinct(), 'pairs', runner)) {
      found.ends.forEach((_, probe) => {
        const own = ids[probe];
        for (const [row, measure, score] of hitsOf(found, probe)) {
          if (rightOrder[own] < leftOrder[row]) wait(row, [own, measure, score]);
          if (left === undefined && rightOrder[own] <= leftOrder[row]) wait(own, [row, measure, score]);
        }
      });
    }
    // In one table, each row has now been looked up.
    for await (const { ids, found } of left === undefined
      ? unanswered(rights, mode)
      : forward.lookUp(left, mode, runner)) {
      const hits: Hit[] = [];
      const ends = found.ends.map((_, probe) => {
        const own = lefts.rowsById[ids[probe]];
        const asQuery = hitsOf(found, probe).filter(([row]) => leftOrder[own] <= rightOrder[row]);
        for (const hit of [...asQuery, ...(waiting.get(own) ?? [])]) if (numbersHold(own, hit[0])) hits.push(hit);
        return hits.length;
      });
      const [rows, measures] = [0, 1].map((field) => Int32Array.from(hits, (hit) => hit[field]));
      yield { ids, found: { ends, rows, measures, scores: Float64Array.from(hits, (hit) => hit[2]) } };
    }
  }
}
