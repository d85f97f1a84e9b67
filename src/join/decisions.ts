/** A reviewer's decisions about pairs of rows, which overrule a join. They name rows by their content. */
import { conflict } from '../checks.js';
import { EDGES_PER_BATCH, type EdgeStream, Edges, NO_DISTANCE } from './edges.js';
import type { Keep } from './options.js';

export const VERDICTS = ['accept', 'reject'] as const;

export interface KeyedDecision {
  verdict: (typeof VERDICTS)[number];
  left: string;
  right: string;
}

export interface KeyedTable {
  count: number;
  keyOf(id: number): string;
  /** The row as a message names it. */
  nameOf(id: number): string;
}

/** The same for rows with the same filled cells, in any order of columns. */
export function contentOf(names: readonly string[], cells: readonly string[]): string {
  const filled = cells.flatMap((cell, column) =>
    cell.trim() === '' ? [] : [JSON.stringify([names[column] ?? '', cell.trim()])],
  );
  return filled.sort().join('');
}

export function contradiction(problem: string): Error {
  return conflict(`The decisions contradict each other: ${problem}.`, 'Change or remove one of them.', {});
}

function idsByKey(table: KeyedTable, decisions: readonly KeyedDecision[]): Map<string, number[]> {
  const ids = new Map(
    decisions.flatMap(({ left, right }) => [left, right].map((key): [string, number[]] => [key, []])),
  );
  for (let id = 0; id < table.count && ids.size > 0; id++) ids.get(table.keyOf(id))?.push(id);
  return ids;
}

type Partners = Map<number, Set<number>>;

/** Decisions applied to ids. One about rows that are equal in every cell holds for all of them. */
export class Decisions {
  /** By left id. Within one table, each pair is listed from both ends. */
  readonly accepted: Partners = new Map();
  readonly rejected: Partners = new Map();
  /** How many name a row that is not there. */
  readonly stale: number = 0;
  readonly left: KeyedTable;
  readonly right: KeyedTable;

  constructor(decisions: readonly KeyedDecision[], left: KeyedTable, right: KeyedTable = left) {
    [this.left, this.right] = [left, right];
    const leftIds = idsByKey(left, decisions);
    const rightIds = right === left ? leftIds : idsByKey(right, decisions);
    for (const decision of decisions) {
      const [lefts = [], rights = []] = [leftIds.get(decision.left), rightIds.get(decision.right)];
      if (lefts.length === 0 || rights.length === 0) this.stale++;
      const [own, opposite] =
        decision.verdict === 'accept' ? [this.accepted, this.rejected] : [this.rejected, this.accepted];
      for (const a of lefts) {
        for (const b of rights.filter((id) => right !== left || id !== a)) {
          if (opposite.get(a)?.has(b))
            throw contradiction(`${left.nameOf(a)} and ${right.nameOf(b)} are both accepted and rejected`);
          own.set(a, (own.get(a) ?? new Set<number>()).add(b));
          if (right === left) own.set(b, (own.get(b) ?? new Set<number>()).add(a));
        }
      }
    }
  }

  /**
   * A stream of all pairs, less the rejected ones and with the accepted ones, which score 1 if the join did not find them.
   * Where a row keeps only one partner, an accepted one has no rivals.
   */
  async *applyTo(stream: EdgeStream, keep: Keep = 'all'): AsyncGenerator<Edges> {
    const { accepted, rejected } = this;
    const taken = this.checkPartners(keep);
    const due = [...accepted]
      .flatMap(([left, rights]) =>
        [...rights].filter((right) => this.left !== this.right || left < right).map((right) => [left, right]),
      )
      .sort((a, b) => b[0] - a[0] || b[1] - a[1]);
    let kept = new Edges();
    const addDue = (left: number, right: number): void => {
      for (let next = due.at(-1); next !== undefined && (next[0] - left || next[1] - right) <= 0; next = due.at(-1)) {
        due.pop();
        if (next[0] !== left || next[1] !== right) kept.add(next[0], next[1], NO_DISTANCE, 1);
      }
    };
    for await (const edges of stream) {
      for (let edge = 0; edge < edges.length; edge++) {
        const [left, right] = [edges.lefts.items[edge], edges.rights.items[edge]];
        addDue(left, right);
        const rivalled = keep !== 'all' && (accepted.has(left) || taken.has(right));
        if (accepted.get(left)?.has(right) || !(rivalled || rejected.get(left)?.has(right))) kept.addFrom(edges, edge);
      }
      if (kept.length < EDGES_PER_BATCH) continue;
      yield kept;
      kept = new Edges();
    }
    addDue(Number.POSITIVE_INFINITY, 0);
    yield kept;
  }

  /** Returns the right rows that no other left row may have, each with its own. */
  private checkPartners(keep: Keep): Map<number, number> {
    const { left, right } = this;
    const taken = new Map<number, number>();
    const tooMany = (row: string, a: string, b: string): Error =>
      contradiction(`${row} is accepted with both ${a} and ${b}, but keeps one partner`);
    for (const [id, partners] of keep === 'all' ? [] : this.accepted) {
      const [first] = partners;
      for (const partner of partners) {
        if (right.keyOf(partner) !== right.keyOf(first))
          throw tooMany(left.nameOf(id), right.nameOf(first), right.nameOf(partner));
        const other = taken.get(partner) ?? id;
        if (partners.size === 1 && left.keyOf(other) !== left.keyOf(id))
          throw tooMany(right.nameOf(partner), left.nameOf(other), left.nameOf(id));
        if (keep === 'one-to-one') taken.set(partner, id);
      }
    }
    return taken;
  }
}
