/** What a reviewer has changed, in maps whose every write can be taken back. */
import type { SavedDecision } from '../saved-decisions.js';
import type { Report } from './data.js';

export type Reply = 'same' | 'different' | 'unsure';

/**
 * How an entry came to be decided. A `remainder` is what was left when a line went to another entry, and under `next` a
 * rejected partner has made way for the next best. The reviewer has not said that those two are right.
 */
export type Verdict = 'accepted' | 'rejected' | 'split' | 'edited' | 'remainder' | 'next' | 'earlier';

/** An entry as the page shows it now. Without a verdict it is what the run gave; with one, it is what the next run will give. */
export interface Card {
  /** The lines of each group. Among pairs there is one part: the left line, and then its partners. */
  parts: readonly (readonly number[])[];
  verdict?: Verdict;
  /** The lines whose rows are each alone. */
  scattered: readonly number[];
  /** The partners and candidates that the reviewer has turned down. */
  refused: readonly number[];
}

type Write = [map: Map<number, unknown>, key: number, before: unknown];

export class State {
  /** By entry; by line, its entry; by question; and by earlier decision, what is left of it. Each has only what has changed. */
  readonly cards = new Map<number, Card>();
  readonly homes = new Map<number, number>();
  readonly replies = new Map<number, Reply>();
  readonly earlier = new Map<number, SavedDecision[]>();
  private readonly firstHomes: Int32Array;
  private readonly writes: Write[] = [];

  constructor(readonly report: Report) {
    this.firstHomes = new Int32Array(report.lines.length).fill(-1);
    report.entries.forEach(({ rows }, entry) => {
      for (const { line } of report.kind === 'groups' ? rows : rows.slice(0, 1)) this.firstHomes[line] = entry;
    });
  }

  /** A number for `rollBack`. */
  get mark(): number {
    return this.writes.length;
  }

  set<T>(map: Map<number, T>, key: number, value: T | undefined): void {
    this.writes.push([map, key, map.get(key)]);
    if (value === undefined) map.delete(key);
    else map.set(key, value);
  }

  rollBack(mark: number): void {
    for (const [map, key, before] of this.writes.splice(mark).reverse()) {
      if (before === undefined) map.delete(key);
      else map.set(key, before);
    }
  }

  /** The entries whose cards have been written since a mark. */
  entriesSince(mark: number): number[] {
    return [...new Set(this.writes.slice(mark).flatMap(([map, key]) => (map === this.cards ? key : [])))];
  }

  /** The entry in which the run put a line, or −1. */
  firstHomeOf(line: number): number {
    return this.firstHomes[line];
  }

  homeOf(line: number): number {
    return this.homes.get(line) ?? this.firstHomes[line];
  }

  firstCardOf(entry: number): Card {
    const { entries, lines } = this.report;
    const own = entries[entry].rows.map(({ line }) => line);
    return { parts: [own], scattered: own.filter((line) => lines[line].isScattered), refused: [] };
  }

  cardOf(entry: number): Card {
    return this.cards.get(entry) ?? this.firstCardOf(entry);
  }

  /** Among pairs: the decided entries that have a right line as a partner, in order. */
  takersOf(right: number): number[] {
    const takers: number[] = [];
    for (const [entry, { parts }] of this.cards) if (parts[0].includes(right, 1)) takers.push(entry);
    return takers.sort((a, b) => a - b);
  }

  /** The first line that the run gave an entry. Among pairs, that is its left line. */
  leadOf(entry: number): number {
    return this.report.entries[entry].rows[0].line;
  }

  countOf(line: number): number {
    return this.report.lines[line].count ?? 1;
  }

  rowsIn(lines: readonly number[]): number {
    return lines.reduce((sum, line) => sum + this.countOf(line), 0);
  }

  /** The lines of other entries that a run could match with one of these. */
  nearTo(own: readonly number[]): Set<number> {
    const { lines, classes } = this.report;
    const near = new Set(
      own.flatMap((line) => lines[line].near?.split(' ').map((word) => Number.parseInt(word, 36)) ?? []),
    );
    return new Set([...near].flatMap((one) => (one < 0 ? classes[~one] : one)));
  }
}
