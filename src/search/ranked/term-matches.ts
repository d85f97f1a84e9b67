/** The terms of a vocabulary that each term of a query matches, and how well: its *quality*, from 0 to 1. */
import { type Query, UNSET } from '../../filter/query.js';
import { CloseWords } from '../../filter/word-plan.js';
import type { Terms } from '../../indexer/terms.js';
import { IntList } from '../../support/int-list.js';
import { Span } from '../../text/metrics/banded.js';
import { defaultEdits } from '../../text/metrics/scores.js';
import { DIGIT, kindOf } from '../../text/words.js';

/** The quality of the same letters parted otherwise, as `harddrive` for `hard drive`. Those terms are a *run*. */
export const RUN = 0.95;
export const UNFINISHED_RUN = 0.8;
/**
 * Of a beginning, for a short term and for a longer one. The query's last term may be unfinished, and a short one most likely
 * is. Before that, a short one is an initial at best.
 */
const UNFINISHED = [0.95, 0.82];
const BEGINNING = [0.2, 0.6];
/** Of a text inside a term. A term that begins the query's gets as much, times its share of the letters. */
const INSIDE = 0.55;
/** A part has at least so many letters, or it would match by chance. A Korean syllable counts as two. */
export const SHORTEST_PART = 3;
/** What is left of a match with typos, before their share of the letters counts; and of a number, which a typo makes another. */
const MISSPELT = 0.8;
const MISNUMBERED = 0.2;
/** Edits that only move letters count this much less. */
const SWAP_DISCOUNT = 0.3;
/** The close words of so many of a query's terms are kept for the next keystroke. */
const KEPT_WALKS = 4;

export function typoQuality(edits: number, { points, from, length }: Span): number {
  return edits === 0 ? 1 : (kindOf(points[from]) === DIGIT ? MISNUMBERED : MISSPELT) * (1 - edits / length) ** 2;
}

export function editsOf({ maxEdits }: Query, length: number): number {
  return Math.min(length - 1, maxEdits === UNSET ? defaultEdits(length) : maxEdits);
}

function sortedLetters({ points, from, length }: Span): string {
  return String(points.slice(from, from + length).sort());
}

/** The terms that match one term of the query equally well. */
export interface Level {
  asked: number;
  /** 0 for the terms that may start a run there. */
  quality: number;
  terms: number[];
  postings: number;
}

export class TermMatches {
  /** The query's terms with nothing between them, and where each starts. */
  readonly letters = new IntList();
  readonly starts = new IntList();
  /** Per term of the query, the best first. */
  levels: Level[][] = [];
  /** By a term of the vocabulary: its last link, from 1. A link has a level, and the link before it. */
  readonly lastLinks: Int32Array;
  readonly linkLevels: Level[] = [];
  readonly earlierLinks = new IntList();
  private readonly walks: CloseWords[] = [];

  constructor(readonly terms: Terms) {
    this.lastLinks = new Int32Array(terms.size);
  }

  /** The query's letters from `from` to `to`. */
  part(from: number, to: number, span = new Span()): Span {
    return span.set(this.letters.items, from, to - from);
  }

  find(query: Query): this {
    const { letters, starts } = this;
    for (const level of this.levels.flat()) for (const term of level.terms) this.lastLinks[term] = 0;
    letters.length = starts.length = this.earlierLinks.length = this.linkLevels.length = 0;
    starts.push(0);
    for (let i = 0, { items, length } = query.words; i < length; i += 2) {
      letters.append(query.points.items.subarray(items[i], items[i + 1]));
      starts.push(letters.length);
    }
    this.levels = Array.from({ length: starts.length - 1 }, (_, asked) => this.levelsOf(query, asked));
    return this;
  }

  private levelsOf(query: Query, asked: number): Level[] {
    const { terms, letters, lastLinks, earlierLinks } = this;
    const levels = new Map<number, Level>();
    let level: Level | undefined;
    const add = (term: number, quality: number): void => {
      if (level?.quality !== quality) {
        level = levels.get(quality) ?? { asked, quality, terms: [], postings: 0 };
        levels.set(quality, level);
      }
      if (level.terms.at(-1) === term) return;
      level.terms.push(term);
      level.postings += terms.firstPostings[term + 1] - terms.firstPostings[term];
      earlierLinks.push(lastLinks[term]);
      lastLinks[term] = this.linkLevels.push(level);
    };
    const own = this.part(this.starts.items[asked], this.starts.items[asked + 1]);
    const isLast = own.from + own.length === letters.length;
    const isLong = own.length * (letters.items[own.from] >= 0xac00 ? 2 : 1) >= SHORTEST_PART;

    this.walks[asked % KEPT_WALKS] ??= new CloseWords();
    const walk = this.walks[asked % KEPT_WALKS];
    walk.find(terms, own, editsOf(query, own.length), true);
    const beginning = (isLast ? UNFINISHED : BEGINNING)[Number(isLong)];
    const [ownLetters, other] = [sortedLetters(own), new Span()];
    for (let i = 0, mark = 0, quality = 0, { items, length } = walk.runs; i < length; i += 2) {
      for (let term = items[i]; term < items[i + 1]; term++) {
        if (walk.marks[term] !== mark) {
          mark = walk.marks[term];
          quality = typoQuality((mark >> 1) - 1, own) * (mark & 1 ? beginning : 1);
        }
        const isSwapped =
          mark > 2 &&
          mark % 2 === 0 &&
          terms.lengthOf(term) === own.length &&
          sortedLetters(terms.spanOf(term, other)) === ownLetters;
        add(term, isSwapped ? typoQuality((mark >> 1) - 1 - SWAP_DISCOUNT, own) : quality);
      }
    }
    if (isLong && own.length > 1) terms.forEachInside(own, (term) => add(term, INSIDE));

    // Down the tree of terms, along all the letters from here on.
    let [from, to] = [0, terms.size];
    for (let depth = 1; from < to && own.from + depth <= letters.length; depth++) {
      const point = letters.items[own.from + depth - 1];
      from = terms.firstWith(point, depth - 1, from, to);
      to = terms.firstWith(point + 1, depth - 1, from, to);
      if (from === to || terms.lengthOf(from) !== depth || depth === own.length) continue;
      if (depth < own.length && depth > SHORTEST_PART) add(from, (INSIDE * depth) / own.length);
      add(from, 0);
    }
    for (; !isLast && from < to; from++) add(from, 0);
    return [...levels.values()].sort((a, b) => b.quality - a.quality);
  }
}
