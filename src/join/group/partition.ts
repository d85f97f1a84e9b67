/** Groups of rows that start from what is settled, and refuse to bring together what must stay apart. */
import { conflict } from '../../support/checks.js';
import { DisjointSets } from '../../support/disjoint-sets.js';
import { contradiction, type Decisions } from '../core/decisions.js';

/** The rows from `firstId` on are in earlier groups, with these numbers. They never change groups. */
export interface Known {
  firstId: number;
  numbers: readonly number[];
  /** No new group gets a lower number. */
  nextGroup?: number;
}

export interface Settled {
  decisions?: Decisions;
  known?: Known;
}

const NO_NUMBER = -1;

export class Partition {
  readonly sets: DisjointSets;
  private readonly decisions: Decisions | undefined;
  /** By root: the number of its earlier group; and each of its keys that has a rejected partner, with a row that has it. */
  private readonly numbers: Float64Array;
  private readonly rejecting = new Map<number, Map<number, number>>();
  /** Whether the order of joining can change the groups. */
  private readonly orderMatters: boolean;

  constructor(count: number, { decisions, known }: Settled, aroundCenters: boolean) {
    this.sets = new DisjointSets(count);
    this.decisions = decisions;
    this.numbers = new Float64Array(count).fill(NO_NUMBER);
    this.orderMatters = aroundCenters || known !== undefined || (decisions?.rejected.size ?? 0) > 0;
    for (const key of decisions?.rejected.keys() ?? [])
      for (const id of decisions?.lefts.idsOf(key) ?? []) this.rejecting.set(id, new Map([[key, id]]));
    if (known !== undefined) this.joinKnown(known);
    if (decisions !== undefined) this.joinAccepted(decisions);
  }

  rootOf(id: number): number {
    return this.sets.rootOf(id);
  }

  numberOf(id: number): number {
    return this.numbers[this.rootOf(id)];
  }

  /** Before any edge is joined: a number that is the same for rows which must fare alike if they are equal. */
  labelOf(id: number): number {
    const { decisions } = this;
    if (!this.orderMatters) return 0;
    if (!this.isLoner(id) && (this.numberOf(id) !== NO_NUMBER || decisions?.hasPartner(id))) return this.rootOf(id) + 1;
    return -1 - (decisions?.lefts.classes[id] ?? -1);
  }

  /** Whether a row is rejected with the rows that are equal to it in every cell. */
  isLoner(id: number): boolean {
    return this.decisions?.rejects(id, id) ?? false;
  }

  areInOtherKnownGroups(a: number, b: number): boolean {
    return this.numberOf(a) !== this.numberOf(b) && Math.min(this.numberOf(a), this.numberOf(b)) !== NO_NUMBER;
  }

  /** Joins two rows' groups, unless that would bring a rejected pair together. Then it returns that pair. What is settled joins them despite an implied rejection. */
  join(left: number, right: number, isSettled = false): [number, number] | undefined {
    const [a, b] = [this.rootOf(left), this.rootOf(right)];
    if (a === b) return undefined;
    const root = Math.min(a, b);
    const [own, others] = [this.rejecting.get(a), this.rejecting.get(b)];
    const [fewer, more] = (own?.size ?? 0) <= (others?.size ?? 0) ? [own, others] : [others, own];
    for (const [key, id] of fewer ?? [])
      for (const partner of this.decisions?.rejected.get(key) ?? [])
        if (more?.has(partner) && (!isSettled || this.decisions?.said.get(key)?.has(partner)))
          return [id, more.get(partner) as number];
    for (const [key, id] of fewer ?? []) more?.set(key, id);
    if (more !== undefined) this.rejecting.set(root, more);
    this.sets.join(a, b);
    this.numbers[root] = Math.max(this.numbers[a], this.numbers[b]);
    return undefined;
  }

  private joinKnown({ numbers, firstId }: Known): void {
    this.numbers.set(numbers, firstId);
    // Most group numbers are below the number of rows, and an array is several times as quick as a map.
    const [low, high] = [new Int32Array(numbers.length + 1).fill(NO_NUMBER), new Map<number, number>()];
    for (let at = 0; at < numbers.length; at++) {
      const first = (numbers[at] < low.length ? low[numbers[at]] : high.get(numbers[at])) ?? NO_NUMBER;
      if (first === NO_NUMBER && numbers[at] < low.length) low[numbers[at]] = firstId + at;
      else if (first === NO_NUMBER) high.set(numbers[at], firstId + at);
      const rejected = first === NO_NUMBER ? undefined : this.join(first, firstId + at, true);
      if (rejected) throw againstKnown(`${this.names(rejected)} are rejected but share a known group`);
    }
  }

  private joinAccepted({ accepted, lefts }: Decisions): void {
    const accept = (id: number, partner: number): void => {
      if (this.areInOtherKnownGroups(id, partner))
        throw againstKnown(`Accepting ${this.names([id, partner])} would join two known groups`);
      const rejected = this.join(id, partner, true);
      if (rejected) throw contradiction(`${this.names(rejected)} are rejected, but accepted pairs link them`);
    };
    for (const [key, partners] of accepted) {
      const [ids, firsts] = [lefts.idsOf(key), Array.from(partners, (partner) => lefts.idsOf(partner)[0])];
      for (const first of firsts) accept(ids[0], first);
      for (const id of ids) accept(id, firsts[0]);
    }
  }

  private names(ids: number[]): string {
    return ids.map((id) => this.decisions?.left.nameOf(id)).join(' and ');
  }
}

function againstKnown(problem: string): Error {
  return conflict(`${problem}, and known groups never change.`, 'Remove that decision, or group all the rows again.');
}
