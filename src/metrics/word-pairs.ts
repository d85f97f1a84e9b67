import { IntList } from '../int-list.js';
import { findWords } from '../text/words.js';
import { banded, Span } from './banded.js';

const UNREACHED = 2 ** 31 - 1;

function zeroed(list: IntList, length: number): Int32Array {
  const items = list.resize(length);
  for (let i = 0; i < length; i++) items[i] = 0;
  return items;
}

/**
 * Pairs each query word with a different word of a row so that the total edit distance is least, by the Hungarian
 * method (Kuhn, with shortest augmenting paths). O(Q²·W) for Q query words and W row words.
 */
export class WordPairs {
  /** The start and end of each word of the last row measured. */
  readonly rowWords = new IntList();
  private readonly costs = new IntList();
  private readonly owners = new IntList();
  private readonly queryPrices = new IntList();
  private readonly rowPrices = new IntList();
  private readonly slacks = new IntList();
  private readonly cameFrom = new IntList();
  private readonly visited = new IntList();
  private readonly queryWord = new Span();
  private readonly rowWord = new Span();

  /** The least total distance, or some number above `bound`, as it is when the row has too few words. */
  measure(query: IntList, queryWords: IntList, row: IntList, bound: number, swaps: boolean): number {
    const wanted = queryWords.length / 2;
    const offered = findWords(row, this.rowWords).length / 2;
    if (wanted === 0 || offered < wanted) return bound + 1;
    const costs = zeroed(this.costs, wanted * offered);
    let floor = 0;
    for (let i = 0; i < wanted; i++) {
      const word = wordAt(this.queryWord, query, queryWords, i);
      let least = bound + 1;
      for (let j = 0; j < offered; j++) {
        const distance = banded.measure(word, wordAt(this.rowWord, row, this.rowWords, j), bound, swaps, 'whole');
        costs[i * offered + j] = Math.min(distance, bound + 1);
        least = Math.min(least, distance);
      }
      floor += least;
      if (floor > bound) return floor;
    }
    const owners = this.assign(wanted, offered);
    let total = 0;
    for (let j = 0; j < offered; j++) if (owners[j + 1] > 0) total += costs[(owners[j + 1] - 1) * offered + j];
    return total;
  }

  /** Whether word `j` of the last row, which must have been within the bound, was paired. */
  isPaired(j: number): boolean {
    return this.owners.items[j + 1] > 0;
  }

  /** Words are numbered from 1 here; row word 0 stands for the query word being placed. */
  private assign(wanted: number, offered: number): Int32Array {
    const owners = zeroed(this.owners, offered + 1);
    zeroed(this.queryPrices, wanted + 1);
    zeroed(this.rowPrices, offered + 1);
    const cameFrom = zeroed(this.cameFrom, offered + 1);
    for (let i = 1; i <= wanted; i++) {
      owners[0] = i;
      for (let j = this.findFreeWord(offered); j !== 0; j = cameFrom[j]) owners[j] = owners[cameFrom[j]];
    }
    return owners;
  }

  /** Grows the cheapest alternating path from row word 0 until it reaches a word without an owner. */
  private findFreeWord(offered: number): number {
    const owners = this.owners.items;
    const queryPrices = this.queryPrices.items;
    const rowPrices = this.rowPrices.items;
    const slacks = zeroed(this.slacks, offered + 1).fill(UNREACHED, 0, offered + 1);
    const visited = zeroed(this.visited, offered + 1);
    let current = 0;
    while (owners[current] !== 0) {
      visited[current] = 1;
      const owner = owners[current];
      let next = 0;
      for (let j = 1; j <= offered; j++) {
        if (visited[j] === 1) continue;
        const slack = this.costs.items[(owner - 1) * offered + j - 1] - queryPrices[owner] - rowPrices[j];
        if (slack < slacks[j]) {
          slacks[j] = slack;
          this.cameFrom.items[j] = current;
        }
        if (next === 0 || slacks[j] < slacks[next]) next = j;
      }
      const step = slacks[next];
      for (let j = 0; j <= offered; j++) {
        if (visited[j] === 0) {
          slacks[j] -= step;
        } else {
          queryPrices[owners[j]] += step;
          rowPrices[j] -= step;
        }
      }
      current = next;
    }
    return current;
  }
}

function wordAt(span: Span, text: IntList, bounds: IntList, index: number): Span {
  const start = bounds.items[2 * index];
  return span.set(text.items, start, bounds.items[2 * index + 1] - start);
}

export const wordPairs = new WordPairs();
