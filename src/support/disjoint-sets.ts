import { upTo } from './counting-sort.js';

/** Union-find with path halving. The root of a set is its lowest member. */
export class DisjointSets {
  readonly parents: Int32Array;

  constructor(count: number) {
    this.parents = upTo(count);
  }

  rootOf(member: number): number {
    const { parents } = this;
    let at = member;
    for (; parents[at] !== at; at = parents[at]) parents[at] = parents[parents[at]];
    return at;
  }

  /** Whether the two were in different sets. */
  join(a: number, b: number): boolean {
    const x = this.rootOf(a);
    const y = this.rootOf(b);
    this.parents[Math.max(x, y)] = Math.min(x, y);
    return x !== y;
  }

  /** Per member, its root. A parent is never higher than its child, so one pass does. */
  roots(): Int32Array {
    const { parents } = this;
    for (let member = 0; member < parents.length; member++) parents[member] = parents[parents[member]];
    return parents;
  }
}
