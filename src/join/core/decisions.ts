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
  /** It follows from what the reviewer said of a whole group. It teaches a judgement nothing, and gives way to what was said. */
  implied?: boolean;
}

/** What decisions call a row's content, or that of some of its cells. */
export type KeyOf = (content: string, ofValues: boolean) => string;
type NamedRows = Pick<Table, 'count' | 'contentOf' | 'nameOf' | 'columns' | 'cells'>;
/** By a left class, right ones. Within one table, each pair is listed from both ends. */
type Partners = Map<number, Set<number>>;

export function contradiction(problem: string): Error {
  return conflict(`The decisions contradict each other: ${problem}.`, 'Change or remove one of them.');
}

/** Rows that the same keys name are a class. Gives each key's classes, and each class's keys. */
function classify(
  table: NamedRows,
  decisions: readonly KeyedDecision[],
  keyOf: KeyOf,
): [RowClasses, Map<string, number[]>, string[][]] {
  const byKey = new Map(
    decisions.flatMap(({ lefts, rights }) => [...lefts, ...rights]).map((key): [string, number[]] => [key, []]),
  );
  const columnLists = [
    ...new Map(
      decisions.flatMap(({ columns }) => (columns ? [[JSON.stringify(columns), columns] as const] : [])),
    ).values(),
  ];
  const numbers = new Map<string, number>();
  const byClass: string[][] = [];
  const classes = new Int32Array(table.count).map((_, id) => {
    const ofValues = columnLists.map((columns) => keyOf(contentIn(table, id, columns), true));
    const keys = [keyOf(table.contentOf(id), false), ...ofValues].filter((key) => byKey.has(key));
    if (keys.length === 0) return NO_CLASS;
    const name = keys.join('\n');
    if (!numbers.has(name)) {
      for (const key of keys) byKey.get(key)?.push(numbers.size);
      numbers.set(name, byClass.push(keys) - 1);
    }
    return numbers.get(name) as number;
  });
  return [new RowClasses(classes, numbers.size), byKey, byClass];
}

/** A decision holds for all the rows that have its keys, so it is stored once for each pair of classes. */
export class Decisions {
  readonly accepted: Partners = new Map();
  readonly rejected: Partners = new Map();
  /** Those of both that are not only implied. */
  readonly said: Partners = new Map();
  /** A row that no decision names is in NO_CLASS. */
  readonly lefts: RowClasses;
  readonly rights: RowClasses;
  /** How many name no rows that are there. Implied ones are not counted. */
  readonly stale: number = 0;
  readonly left: NamedRows;
  readonly right: NamedRows;
  /** Per side, the keys of each class. */
  private readonly keys: string[][][];

  constructor(decisions: readonly KeyedDecision[], left: NamedRows, right: NamedRows | undefined, keyOf: KeyOf) {
    [this.left, this.right] = [left, right ?? left];
    const own = classify(left, decisions, keyOf);
    const [[lefts, leftKeys, ofLefts], [rights, rightKeys, ofRights]] = [
      own,
      right === undefined ? own : classify(right, decisions, keyOf),
    ];
    [this.lefts, this.rights, this.keys] = [lefts, rights, [ofLefts, ofRights]];
    for (const decision of decisions.toSorted((a, b) => Number(a.implied ?? false) - Number(b.implied ?? false))) {
      const ours = decision.lefts.flatMap((key) => leftKeys.get(key) ?? []);
      const theirs = decision.rights.flatMap((key) => rightKeys.get(key) ?? []);
      if (!decision.implied && (ours.length === 0 || theirs.length === 0)) this.stale++;
      for (const a of ours) for (const b of theirs) this.add(decision, a, b);
    }
  }

  private add({ verdict, implied }: KeyedDecision, a: number, b: number): void {
    const { lefts, rights, left, right } = this;
    const partner = rights.idsOf(b).at(lefts === rights && a === b ? 1 : 0);
    if (partner === undefined) return;
    const [own, opposite] = verdict === 'accept' ? [this.accepted, this.rejected] : [this.rejected, this.accepted];
    if (implied && opposite.get(a)?.has(b)) return;
    if (opposite.get(a)?.has(b))
      throw contradiction(
        `${left.nameOf(lefts.idsOf(a)[0])} and ${right.nameOf(partner)} are both accepted and rejected`,
      );
    for (const partners of implied ? [own] : [own, this.said]) {
      partners.set(a, (partners.get(a) ?? new Set<number>()).add(b));
      if (lefts === rights) partners.set(b, (partners.get(b) ?? new Set<number>()).add(a));
    }
  }

  /** Whether one key names all these classes of a side, so that to accept them all can be a single choice. */
  shareKey(side: 0 | 1, classes: readonly number[]): boolean {
    const keys = this.keys[side];
    return keys[classes[0]].some((key) => classes.every((other) => keys[other].includes(key)));
  }

  /** Per side, the ids of the rows that a reviewer has spoken of, or that are accepted with some row. */
  decidedIds(): number[][] {
    const pairs = [...this.said, ...this.accepted];
    const classes = [pairs.map(([key]) => key), pairs.flatMap(([, partners]) => [...partners])];
    return [this.lefts, this.rights].map((rows, side) =>
      [...new Set(classes[side])].flatMap((key) => [...rows.idsOf(key)]),
    );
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
