/**
 * A reviewer's decisions, kept for as long as the matcher is. A decision names a content by its *label*, a hash. A record
 * gets the label when it has that content, and keeps it through any edit.
 */
import { fingerprintOf } from '../auto/cell-text.js';
import { Decisions, type KeyedDecision } from '../core/decisions.js';
import type { Table } from '../core/table.js';
import { contentOfRow } from '../library/input.js';
import { NONE } from './postings.js';
import type { Fields } from './stored-records.js';

export interface SavedDecisions {
  /** The lists of columns by whose values some decisions name records. */
  columns: string[][];
  pairs: [a: number, b: number, same: boolean, implied?: true][];
  labels: [id: number, labels: number[]][];
}

const NO_LABELS: readonly number[] = [];

/** The `KeyOf` of the decisions that `add` takes. */
export function labelOf(content: string, ofValues: boolean): string {
  return String(fingerprintOf(`${ofValues} ${content}`));
}

function pairOf(a: number, b: number): string {
  return `${Math.min(a, b)} ${Math.max(a, b)}`;
}

export class StandingDecisions {
  private readonly columnLists = new Map<string, string[]>();
  /** By label, whether each of some others is the same thing. */
  private readonly partners = new Map<number, Map<number, boolean>>();
  /** The pairs of labels whose decisions teach nothing. */
  private readonly implied = new Set<string>();
  private readonly labels = new Map<number, readonly number[]>();
  private readonly ids = new Map<number, Set<number>>();

  constructor(saved?: SavedDecisions) {
    for (const columns of saved?.columns ?? []) this.columnLists.set(JSON.stringify(columns), columns);
    for (const [a, b, same, implied] of saved?.pairs ?? []) this.settle(a, b, same, implied);
    for (const [id, labels] of saved?.labels ?? []) this.label(id, labels);
  }

  get isEmpty(): boolean {
    return this.partners.size === 0;
  }

  /** A decision takes the place of an earlier one about the same contents, but of those added together, an implied one gives way. No record is labelled yet. */
  add(decisions: readonly KeyedDecision[]): void {
    const inOrder = decisions.toSorted((a, b) => Number(b.implied ?? false) - Number(a.implied ?? false));
    for (const { verdict, lefts, rights, columns, implied } of inOrder) {
      if (columns !== undefined) this.columnLists.set(JSON.stringify(columns), [...columns]);
      for (const a of lefts) for (const b of rights) this.settle(Number(a), Number(b), verdict === 'accept', implied);
    }
  }

  labelsAt(id: number): readonly number[] {
    return this.labels.get(id) ?? NO_LABELS;
  }

  /** Those that a record would have under an id. */
  labelsOf(record: Fields, id: number): readonly number[] {
    if (this.isEmpty) return NO_LABELS;
    const own = [undefined, ...this.columnLists.values()].map((columns) =>
      Number(labelOf(contentOfRow(record, columns), columns !== undefined)),
    );
    return [...new Set([...this.labelsAt(id), ...own.filter((label) => this.partners.has(label))])];
  }

  label(id: number, labels: readonly number[]): void {
    for (const label of this.labelsAt(id)) this.ids.get(label)?.delete(id);
    for (const label of labels) this.ids.set(label, (this.ids.get(label) ?? new Set<number>()).add(id));
    if (labels.length > 0) this.labels.set(id, labels);
    else this.labels.delete(id);
  }

  /** The labels that are accepted with some of these, or else rejected. `saidOnly` leaves the implied decisions out. */
  partnersOf(labels: Iterable<number>, same: boolean, saidOnly = false): number[] {
    return [...labels].flatMap((label) =>
      [...(this.partners.get(label) ?? [])].flatMap(([other, own]) =>
        own === same && !(saidOnly && this.implied.has(pairOf(label, other))) ? other : [],
      ),
    );
  }

  /** The records that are accepted with one of these labels, or else rejected, ascending. */
  idsDecidedWith(labels: readonly number[], same: boolean): number[] {
    const ids = this.partnersOf(labels, same).flatMap((label) => [...(this.ids.get(label) ?? [])]);
    return [...new Set(ids)].sort((a, b) => a - b);
  }

  /** As a judgement of a table learns from them. Where a pair is both accepted and rejected, it is rejected. */
  about(table: Table, labelsAt: (id: number) => readonly number[]): Decisions | undefined {
    if (this.isEmpty) return undefined;
    const kinds = Array.from({ length: table.count }, (_, id) => labelsAt(id).join());
    const byLabel = new Map<number, string[]>();
    const distinct = [...new Set(kinds)].filter(Boolean);
    const labelsIn = (kind: string): number[] => kind.split(',').map(Number);
    for (const kind of distinct)
      for (const label of labelsIn(kind)) byLabel.set(label, [...(byLabel.get(label) ?? []), kind]);
    const keyed = distinct.flatMap((kind): KeyedDecision[] => {
      const [same, apart] = [true, false].map((own) =>
        this.partnersOf(labelsIn(kind), own).flatMap((label) => byLabel.get(label) ?? []),
      );
      const isImplied = (other: string): boolean =>
        labelsIn(kind).some((a) => labelsIn(other).some((b) => this.implied.has(pairOf(a, b))));
      return [false, true].flatMap((implied): KeyedDecision[] => {
        const [accepted, rejected] = [same.filter((other) => !apart.includes(other)), apart].map((kinds) =>
          kinds.filter((other) => isImplied(other) === implied),
        );
        return [
          { verdict: 'accept', lefts: [kind], rights: accepted, implied },
          { verdict: 'reject', lefts: [kind], rights: rejected, implied },
        ];
      });
    });
    return new Decisions(keyed, { ...table, contentOf: (id) => kinds[id] }, undefined, (kind) => kind);
  }

  /** `ids` has each record's new number. */
  saved(ids: Int32Array): SavedDecisions {
    return {
      columns: [...this.columnLists.values()],
      pairs: [...this.partners]
        .flatMap(([a, others]) =>
          [...others].flatMap(([b, same]): SavedDecisions['pairs'] =>
            a > b ? [] : [this.implied.has(pairOf(a, b)) ? [a, b, same, true] : [a, b, same]],
          ),
        )
        .sort((x, y) => x[0] - y[0] || x[1] - y[1]),
      labels: [...this.labels]
        .flatMap(([id, labels]): SavedDecisions['labels'] => (ids[id] === NONE ? [] : [[ids[id], [...labels]]]))
        .sort((x, y) => x[0] - y[0]),
    };
  }

  private settle(a: number, b: number, same: boolean, implied = false): void {
    if (!implied) this.implied.delete(pairOf(a, b));
    else if (this.partners.get(a)?.get(b) !== same) this.implied.add(pairOf(a, b));
    this.partners.set(a, (this.partners.get(a) ?? new Map<number, boolean>()).set(b, same));
    this.partners.set(b, (this.partners.get(b) ?? new Map<number, boolean>()).set(a, same));
  }
}
