/** Pairs the terms of a query with those of one row. Each term is used once, and the best matches choose first. */
import type { Query } from '../../filter/query.js';
import { STARTS_TEXT } from '../../indexer/vocabulary.js';
import { banded, Span } from '../../text/metrics/banded.js';
import { editsOf, RUN, SHORTEST_PART, type TermMatches, typoQuality, UNFINISHED_RUN } from './term-matches.js';

/** The query's terms [asked, askedEnd) match the row's [place, placeEnd), which count through all rows. */
export class Pair {
  asked = 0;
  askedEnd = 0;
  place = 0;
  placeEnd = 0;
  quality = 0.5;
  tier = 0;
  /** The length of the longest chain that it is in, of pairs that follow each other in both texts. */
  chain = 0;
}

function compare(a: Pair, b: Pair): number {
  return (
    b.quality - a.quality ||
    a.tier - b.tier ||
    b.chain - a.chain ||
    a.asked - b.asked ||
    a.place - b.place ||
    a.askedEnd - b.askedEnd
  );
}

export class Pairing {
  /** Per term of the query, after `pair`. */
  readonly chosen: (Pair | undefined)[];
  private readonly pairs: Pair[] = [];
  private count = 0;
  private readonly spans = [new Span(), new Span()];
  /** The quality of the last run that `runEnd` followed. */
  private runQuality = RUN;

  constructor(
    private readonly query: Query,
    private readonly matches: TermMatches,
  ) {
    this.chosen = matches.levels.map(() => undefined);
  }

  /**
   * Where in the query's letters a run gets to, if this term of a row comes at `at`; or −1. It may run past their end.
   * After a first part that is not short, it may have typos if it ends the query's term `asked`.
   */
  advance(asked: number, at: number, term: number): number {
    const { terms, letters, starts } = this.matches;
    const [rest, other] = [this.matches.part(at, letters.length, this.spans[0]), terms.spanOf(term, this.spans[1])];
    const same = terms.common(rest, other.from, other.from + other.length);
    this.runQuality = same === other.length ? RUN : UNFINISHED_RUN;
    if (same === other.length || same === rest.length) return at + same;
    const [from, to] = [starts.items[asked], starts.items[asked + 1]];
    if (same === 0 || at - from < SHORTEST_PART || at >= to) return -1;
    const most = Math.min(editsOf(this.query, to - at), editsOf(this.query, to - from));
    const edits = banded.measure(this.matches.part(at, to, rest), other, most, true, 'whole');
    this.runQuality = RUN * typoQuality(edits, this.matches.part(from, to, rest));
    return edits > most ? -1 : to;
  }

  /** Fills `chosen`. It stays empty if `isHopeless` says so of the best quality that each term of the query has in a long row. */
  pair(row: number, isHopeless?: (qualities: number[]) => boolean): void {
    const { pairs, chosen } = this;
    const { terms, lastLinks, linkLevels, earlierLinks } = this.matches;
    const end = terms.firstWords[row + 1];
    this.count = 0;
    for (let asked = 0; asked < chosen.length; asked++) chosen[asked] = undefined;
    for (let place = terms.firstWords[row]; place < end; place++) {
      for (let link = lastLinks[terms.rowWords[place]]; link > 0; link = earlierLinks.items[link - 1]) {
        const { asked, quality } = linkLevels[link - 1];
        if (quality > 0) this.add(asked, asked + 1, place, place + 1, quality);
        else this.addRun(asked, place, end);
      }
    }
    if (this.count === 1) this.choose(pairs[0]);
    if (this.count < 2) return;
    const found = pairs.slice(0, this.count);
    if (found.length > 2 && chosen.length > 1) {
      const best = chosen.map(() => 0);
      for (const { asked, askedEnd, quality } of found)
        for (let at = asked; at < askedEnd; at++) best[at] = Math.max(best[at], quality);
      if (isHopeless?.(best)) return;
      this.measureChains(found);
    }
    for (const pair of found.sort(compare)) if (this.isFree(pair)) this.choose(pair);
  }

  private isFree({ asked, askedEnd, place, placeEnd }: Pair): boolean {
    for (let at = asked; at < askedEnd; at++) if (this.chosen[at] !== undefined) return false;
    return this.chosen.every((other) => other === undefined || other.placeEnd <= place || other.place >= placeEnd);
  }

  private choose(pair: Pair): void {
    for (let asked = pair.asked; asked < pair.askedEnd; asked++) this.chosen[asked] = pair;
  }

  /** A run ends where a term of the query and one of the row first end together. */
  private addRun(asked: number, first: number, end: number): void {
    const { terms, starts } = this.matches;
    for (let place = first, at = starts.items[asked], askedEnd = asked + 1; place < end && at >= 0; ) {
      at = this.advance(asked, at, terms.rowWords[place++]);
      while (starts.items[askedEnd] < at) askedEnd++;
      if (starts.items[askedEnd] !== at) continue;
      this.add(asked, askedEnd, first, place, this.runQuality);
      return;
    }
  }

  private add(asked: number, askedEnd: number, place: number, placeEnd: number, quality: number): void {
    this.pairs[this.count] ??= new Pair();
    const pair = this.pairs[this.count++];
    pair.asked = asked;
    pair.askedEnd = askedEnd;
    pair.place = place;
    pair.placeEnd = placeEnd;
    pair.quality = quality;
    pair.chain = 0;
    pair.tier = Math.min(this.query.topTier, this.matches.terms.tiers[place] % STARTS_TEXT);
  }

  /** Of a term that a row has several times, the one in the query's phrase is wanted. The pairs are in the row's order. */
  private measureChains(pairs: Pair[]): void {
    const width = this.chosen.length + 1;
    for (const isForward of [true, false]) {
      const lengths = new Map<number, number>();
      for (const pair of pairs) {
        const [start, end] = [pair.place * width + pair.asked, pair.placeEnd * width + pair.askedEnd];
        const length = 1 + (lengths.get(isForward ? start : end) ?? 0);
        lengths.set(isForward ? end : start, Math.max(length, lengths.get(isForward ? end : start) ?? 0));
        pair.chain += length;
      }
      pairs.reverse();
    }
  }
}
