/** A reviewer's decisions about pairs of rows, which overrule a join. They name rows by their content. */
import { conflict } from '../../support/checks.js';
import { NO_CLASS, RowClasses } from './row-classes.js';
import { contentIn, type Table } from './table.js';

export const VERDICTS = ['accept', 'reject'] as const;

/** It is about each of the left keys with each of the right ones. */
export interface KeyedDecision {
  verdict: (typeof VERDICTS)[number];
  lefts: readonly string[];
  rights: readonly string[];
  /** Keys may also stand for all the rows that have the same values in these columns. */
  columns?: readonly string[];
}

/** What decisions call a row's content, or that of some of its cells. */
export type KeyOf = (content: string, ofValues: boolean) => string;
type NamedRows = Pick<Table, 'count' | 'contentOf' | 'nameOf' | 'columns' | 'cells'>;
/** By a left class, right ones. Within one table, each pair is listed from both ends. */
type Partners = Map<number, Set<number>>;

export function contradiction(problem: string): Error {
  return conflict(`The decisions contradict each other: ${problem}.`, 'Change or remove one of them.');
}

/** Rows that the same keys name are a class. Gives each key's classes too. */
function classify(
  table: NamedRows,
  decisions: readonly KeyedDecision[],
  keyOf: KeyOf,
): [RowClasses, Map<string, number[]>] {
  const byKey = new Map(
    decisions.flatMap(({ lefts, rights }) => [...lefts, ...rights]).map((key): [string, number[]] => [key, []]),
  );
  const columnLists = [
    ...new Map(
      decisions.flatMap(({ columns }) => (columns ? [[JSON.stringify(columns), columns] as const] : [])),
    ).values(),
  ];
  const numbers = new Map<string, number>();
  const classes = new Int32Array(table.count).map((_, id) => {
    const ofValues = columnLists.map((columns) => keyOf(contentIn(table, id, columns), true));
    const keys = [keyOf(table.contentOf(id), false), ...ofValues].filter((key) => byKey.has(key));
    if (keys.length === 0) return NO_CLASS;
    const name = keys.join('\n');
    if (!numbers.has(name)) for (const key of keys) byKey.get(key)?.push(numbers.size);
    return numbers.get(name) ?? numbers.set(name, numbers.size).size - 1;
  });
  return [new RowClasses(classes, numbers.size), byKey];
}

/** A decision holds for all the rows that have its keys, so it is stored once for each pair of classes. */
export class Decisions {
  readonly accepted: Partners = new Map();
  readonly rejected: Partners = new Map();
  /** A row that no decision names is in NO_CLASS. */
  readonly lefts: RowClasses;
  readonly rights: RowClasses;
  /** How many name no rows that are there. */
  readonly stale: number = 0;
  readonly left: NamedRows;
  readonly right: NamedRows;

  constructor(decisions: readonly KeyedDecision[], left: NamedRows, right: NamedRows | undefined, keyOf: KeyOf) {
    [this.left, this.right] = [left, right ?? left];
    const [lefts, leftKeys] = classify(left, decisions, keyOf);
    const [rights, rightKeys] = right === undefined ? [lefts, leftKeys] : classify(right, decisions, keyOf);
    [this.lefts, this.rights] = [lefts, rights];
    for (const decision of decisions) {
      const ours = decision.lefts.flatMap((key) => leftKeys.get(key) ?? []);
      const theirs = decision.rights.flatMap((key) => rightKeys.get(key) ?? []);
      if (ours.length === 0 || theirs.length === 0) this.stale++;
      for (const a of ours) for (const b of theirs) this.add(decision.verdict, a, b);
    }
  }

  private add(verdict: KeyedDecision['verdict'], a: number, b: number): void {
    const { lefts, rights, left, right } = this;
    const partner = rights.idsOf(b).at(lefts === rights && a === b ? 1 : 0);
    if (partner === undefined) return;
    const [own, opposite] = verdict === 'accept' ? [this.accepted, this.rejected] : [this.rejected, this.accepted];
    if (opposite.get(a)?.has(b))
      throw contradiction(
        `${left.nameOf(lefts.idsOf(a)[0])} and ${right.nameOf(partner)} are both accepted and rejected`,
      );
    own.set(a, (own.get(a) ?? new Set<number>()).add(b));
    if (lefts === rights) own.set(b, (own.get(b) ?? new Set<number>()).add(a));
  }

  accepts(left: number, right: number): boolean {
    return this.accepted.get(this.lefts.classes[left])?.has(this.rights.classes[right]) ?? false;
  }

  rejects(left: number, right: number): boolean {
    return this.rejected.get(this.lefts.classes[left])?.has(this.rights.classes[right]) ?? false;
  }

  /** Whether a left row is accepted with some row. */
  hasPartner(left: number): boolean {
    return this.accepted.has(this.lefts.classes[left]);
  }
}
