/** A reviewer's decisions about pairs of rows, which overrule a join. They name rows by their content. */
import { conflict } from '../checks.js';
import { NO_CLASS, RowClasses } from './row-classes.js';
import type { Table } from './table.js';

export const VERDICTS = ['accept', 'reject'] as const;

export interface KeyedDecision {
  verdict: (typeof VERDICTS)[number];
  left: string;
  right: string;
}

type NamedRows = Pick<Table, 'count' | 'contentOf' | 'nameOf'>;
/** By the number of a left key, those of right keys. Within one table, each pair is listed from both ends. */
type Partners = Map<number, Set<number>>;

export function contradiction(problem: string): Error {
  return conflict(`The decisions contradict each other: ${problem}.`, 'Change or remove one of them.', {});
}

/** A decision holds for all the rows that have its keys, so those rows are a class, and it is stored once. */
export class Decisions {
  readonly accepted: Partners = new Map();
  readonly rejected: Partners = new Map();
  /** Rows by the number of their key. One that no decision names is in NO_CLASS. */
  readonly lefts: RowClasses;
  readonly rights: RowClasses;
  /** How many name a row that is not there. */
  readonly stale: number = 0;
  readonly left: NamedRows;
  readonly right: NamedRows;

  /** `keyOf` turns a row's content into what the decisions call it. */
  constructor(
    decisions: readonly KeyedDecision[],
    left: NamedRows,
    right = left,
    keyOf = (content: string) => content,
  ) {
    [this.left, this.right] = [left, right];
    const keys = [...new Set(decisions.flatMap((one) => [one.left, one.right]))];
    const numbers = new Map(keys.map((key, number) => [key, number]));
    const classesOf = ({ count, contentOf }: NamedRows): RowClasses =>
      new RowClasses(
        new Int32Array(count).map((_, id) => numbers.get(keyOf(contentOf(id))) ?? NO_CLASS),
        keys.length,
      );
    this.lefts = classesOf(left);
    this.rights = right === left ? this.lefts : classesOf(right);
    for (const decision of decisions) {
      const [a, b] = [numbers.get(decision.left) as number, numbers.get(decision.right) as number];
      const [lefts, rights] = [this.lefts.idsOf(a), this.rights.idsOf(b)];
      if (lefts.length === 0 || rights.length === 0) this.stale++;
      const partner = right === left && a === b ? rights[1] : rights[0];
      if (lefts.length === 0 || partner === undefined) continue;
      const [own, opposite] =
        decision.verdict === 'accept' ? [this.accepted, this.rejected] : [this.rejected, this.accepted];
      if (opposite.get(a)?.has(b))
        throw contradiction(`${left.nameOf(lefts[0])} and ${right.nameOf(partner)} are both accepted and rejected`);
      own.set(a, (own.get(a) ?? new Set<number>()).add(b));
      if (right === left) own.set(b, (own.get(b) ?? new Set<number>()).add(a));
    }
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
