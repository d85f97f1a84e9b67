/**
 * Gives each of Q items a different one of W places so that the total cost is least, by the Hungarian method (Kuhn, with
 * shortest augmenting paths). O(Q²·W), and O(Q·W) when no two items want one place.
 */
import { IntList } from '../../support/int-list.js';

export class Assignment {
  /** After `solve`: the place of each item. */
  readonly places = new IntList();
  private costs = new Float64Array(64);

  /** The table to fill in: item i at place j is at i · offered + j. */
  table(wanted: number, offered: number): Float64Array {
    if (this.costs.length < wanted * offered) this.costs = new Float64Array(wanted * offered);
    return this.costs;
  }

  /** The least total. Needs wanted <= offered. */
  solve(wanted: number, offered: number): number {
    const { costs } = this;
    const places = this.places.resize(wanted);
    let contested = false;
    for (let i = 0; i < wanted; i++) {
      let best = 0;
      for (let j = 1; j < offered; j++) if (costs[i * offered + j] < costs[i * offered + best]) best = j;
      for (let other = 0; other < i; other++) contested ||= places[other] === best;
      places[i] = best;
    }
    if (contested && wanted === 2) this.settleTwo(offered);
    else if (contested) this.settle(wanted, offered);
    let total = 0;
    for (let i = 0; i < wanted; i++) total += costs[i * offered + places[i]];
    return total;
  }

  /** One of the two keeps the place that both want, and the other takes its next best. */
  private settleTwo(offered: number): void {
    const { costs } = this;
    const places = this.places.items;
    const wanted = places[0];
    let least = Number.POSITIVE_INFINITY;
    for (let mover = 1; mover >= 0; mover--) {
      for (let j = 0; j < offered; j++) {
        const loss = costs[mover * offered + j] - costs[mover * offered + wanted];
        if (j === wanted || loss >= least) continue;
        least = loss;
        places[mover] = j;
        places[1 - mover] = wanted;
      }
    }
  }

  /** Items and places are numbered from 1 here; place 0 holds the item that is being placed. */
  private settle(wanted: number, offered: number): void {
    const zeros = (length: number): number[] => new Array<number>(length + 1).fill(0);
    const [owners, cameFrom, itemPrices, placePrices] = [offered, offered, wanted, offered].map(zeros);
    for (let item = 1; item <= wanted; item++) {
      owners[0] = item;
      const slacks = zeros(offered).fill(Number.POSITIVE_INFINITY);
      const visited = zeros(offered);
      let current = 0;
      while (owners[current] !== 0) {
        visited[current] = 1;
        const owner = owners[current];
        let next = 0;
        for (let j = 1; j <= offered; j++) {
          if (visited[j] === 1) continue;
          const slack = this.costs[(owner - 1) * offered + j - 1] - itemPrices[owner] - placePrices[j];
          if (slack < slacks[j]) {
            slacks[j] = slack;
            cameFrom[j] = current;
          }
          if (next === 0 || slacks[j] < slacks[next]) next = j;
        }
        const step = slacks[next];
        for (let j = 0; j <= offered; j++) {
          if (visited[j] === 0) {
            slacks[j] -= step;
          } else {
            itemPrices[owners[j]] += step;
            placePrices[j] -= step;
          }
        }
        current = next;
      }
      for (; current !== 0; current = cameFrom[current]) owners[current] = owners[cameFrom[current]];
    }
    for (let j = 1; j <= offered; j++) if (owners[j] > 0) this.places.items[owners[j] - 1] = j - 1;
  }
}

/** One per thread is enough. */
export const assignment = new Assignment();
