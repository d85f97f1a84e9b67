/** What each column said about a pair, and about the matches as a whole. */
import { BLANK } from './corpus.js';
import type { Verdict } from './evidence.js';
import type { Matches } from './matches.js';
import type { AsideCause } from './set-aside.js';
import type { Study } from './study.js';

/** What one column says about a match. */
export interface Reason {
  column: string;
  /** The right table's column, if it has another name. */
  rightColumn?: string;
  /** `close` covers typos, abbreviations, and cells of which one says more than the other. */
  verdict: Verdict;
  /** How much that counted, in log-odds: for the match if positive, against it if negative. */
  weight: number;
}

export interface Summary extends Pick<Matches, 'close' | 'ties' | 'changed'> {
  /** The columns that were compared, each with its share of the evidence for the matches, the greatest first. */
  counted: (Pick<Reason, 'column' | 'rightColumn'> & { share: number })[];
  /** Per table. `unpaired` is a column like none of the other table's. */
  aside: { number: number; column: string; cause: AsideCause | 'unpaired' }[][];
  /** If look-alikes were kept apart: their number of rows, and the columns in which they mostly differ and mostly agree. */
  apart?: { rows: number; differing: string[]; agreeing: string[] };
}

export const NO_EDGE = -1;
const SUMMARIZED_MATCHES = 2000;

export class Explainer {
  private readonly study: Study;
  private readonly found: Matches;
  /** In the order of the left table's columns, and then of the right table's. A slot of a split date or place comes once for each `part`. */
  private readonly slots: { slot: number; part: number; names: Pick<Reason, 'column' | 'rightColumn'> }[];

  constructor(study: Study, found: Matches) {
    const { corpus, evidence } = study;
    this.study = study;
    this.found = found;
    const [leftColumns, rightColumns = leftColumns] = corpus.sides.map(({ columns }) => columns);
    this.slots = evidence.slots
      .flatMap(({ left, right }, slot) => {
        const [own, other] = [leftColumns[left], rightColumns[right]].map((column) => column.parts ?? [column]);
        const count = Math.max(own.length, other.length);
        return Array.from({ length: count }, (_, at) => ({
          slot,
          count,
          a: own[at] ?? own[0],
          b: other[at] ?? other[0],
        }));
      })
      .sort((x, y) => x.a.number - y.a.number || x.b.number - y.b.number)
      .map(({ slot, count, a, b }) => ({
        slot,
        part: 1 / count,
        names: { column: a.name, ...(b.name !== a.name && { rightColumn: b.name }) },
      }));
  }

  /** Of two rows and their edge. One row twice, with NO_EDGE, stands for ids whose cells are equal. */
  reasons(left: number, right: number, edge: number): Reason[] {
    const { model } = this.found;
    const { corpus, evidence } = this.study;
    return this.slots.map(({ slot, part, names }): Reason => {
      const blank = corpus.cells[left * corpus.width + evidence.slots[slot].left] === BLANK;
      const verdict = blank ? 'missing' : edge === NO_EDGE ? 'agrees' : evidence.verdictOf(edge, slot);
      const weight = edge === NO_EDGE ? model.fixedWeightOf(left, right, slot, 1) : this.weightOf(edge, slot);
      return { ...names, verdict, weight: Math.round(100 * part * weight) / 100 || 0 };
    });
  }

  private weightOf(edge: number, slot: number): number {
    const { model, lookAlikes } = this.found;
    return model.weightOf(edge, slot) + Math.log(lookAlikes.shareBy(edge, slot));
  }

  /** An id that had to be compared keeps all the rows apart that are equal without it. */
  private apart(): Summary['apart'] {
    const { corpus, evidence } = this.study;
    const { keptApart, lookAlikes } = this.found;
    const namesOf = (test: (slot: number) => boolean): string[] => [
      ...new Set(this.slots.flatMap(({ slot, names }) => (test(slot) ? names.column : []))),
    ];
    const isId = (slot: number): boolean => evidence.slots[slot].nature === 'identifying';
    const id = evidence.slots.find((_, slot) => isId(slot));
    const copies = id && corpus.sides[0].columns[id.left].identifies;
    if (copies !== undefined)
      return { rows: copies, differing: namesOf(isId), agreeing: namesOf((slot) => !isId(slot)) };
    if (keptApart.length === 0) return undefined;
    const ends = corpus.sides.length === 1 ? [evidence.graph.lefts, evidence.graph.rights] : [evidence.graph.lefts];
    const isApart = new Uint8Array(corpus.count);
    for (const end of ends) for (const edge of keptApart) isApart[end[edge]] = 1;
    const step = Math.ceil(keptApart.length / SUMMARIZED_MATCHES);
    const sample = keptApart.filter((_, at) => at % step === 0);
    const shareWith = (test: (edge: number, slot: number) => boolean): number[] =>
      evidence.slots.map((_, slot) => sample.filter((edge) => test(edge, slot)).length / sample.length);
    const differing = shareWith((edge, slot) => lookAlikes.differs(edge, slot));
    const least = Math.max(...differing) / 2;
    return {
      rows: isApart.reduce((sum, apart, row) => sum + apart * corpus.repeats[row], 0),
      differing: namesOf((slot) => differing[slot] >= least),
      agreeing: namesOf((slot) => differing[slot] < least),
    };
  }

  summary(): Summary {
    const { close, ties, changed } = this.found;
    const { corpus, evidence, aside } = this.study;
    const sums = this.slots.map(() => 0);
    // Without a match to go by, the columns count as their words do.
    const count = this.found.matches.length > 0 ? this.found.matches.length : corpus.count;
    for (let at = 0; at < count; at += Math.ceil(count / SUMMARIZED_MATCHES)) {
      this.slots.forEach(({ slot, part }, i) => {
        sums[i] +=
          part *
          (this.found.matches.length > 0
            ? this.weightOf(this.found.matches[at], slot)
            : evidence.shareOf(at, at, slot));
      });
    }
    const total = sums.reduce((sum, weight) => sum + Math.max(0, weight), 0);
    return {
      counted: this.slots
        .map(({ names }, i) => ({ ...names, share: Math.max(0, sums[i]) / total || 0 }))
        .sort((a, b) => b.share - a.share),
      aside: corpus.sides.map(({ columns }, side) => {
        const unpaired = columns.filter(
          (_, place) => !evidence.slots.some((slot) => slot[side === 0 ? 'left' : 'right'] === place),
        );
        return [
          ...aside[side],
          ...unpaired.flatMap((column) => column.parts ?? column).map((column) => [column, 'unpaired'] as const),
        ]
          .map(([{ number, name }, cause]) => ({ number, column: name, cause }))
          .sort((a, b) => a.number - b.number);
      }),
      apart: this.apart(),
      close,
      ties,
      changed,
    };
  }
}
