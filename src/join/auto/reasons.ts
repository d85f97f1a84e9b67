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
  /** In the order of the left table's columns, and then of the right table's. A column pair of a split date or place comes once for each `part`. */
  private readonly columnPairs: { columnPair: number; part: number; names: Pick<Reason, 'column' | 'rightColumn'> }[];

  constructor(
    private readonly study: Study,
    private readonly found: Matches,
  ) {
    const { corpus, evidence } = study;
    const [leftColumns, rightColumns = leftColumns] = corpus.sides.map(({ columns }) => columns);
    this.columnPairs = evidence.columnPairs
      .flatMap(({ left, right }, columnPair) => {
        const [own, other] = [leftColumns[left], rightColumns[right]].map((column) => column.parts ?? [column]);
        const count = Math.max(own.length, other.length);
        return Array.from({ length: count }, (_, at) => ({
          columnPair,
          count,
          a: own[at] ?? own[0],
          b: other[at] ?? other[0],
        }));
      })
      .sort((x, y) => x.a.number - y.a.number || x.b.number - y.b.number)
      .map(({ columnPair, count, a, b }) => ({
        columnPair,
        part: 1 / count,
        names: { column: a.name, ...(b.name !== a.name && { rightColumn: b.name }) },
      }));
  }

  /** Of two rows and their edge. One row twice, with NO_EDGE, stands for ids whose cells are equal. */
  reasons(left: number, right: number, edge: number): Reason[] {
    const { model } = this.found;
    const { corpus, evidence } = this.study;
    return this.columnPairs.map(({ columnPair, part, names }): Reason => {
      const blank = corpus.cells[left * corpus.width + evidence.columnPairs[columnPair].left] === BLANK;
      const verdict = blank ? 'missing' : edge === NO_EDGE ? 'agrees' : evidence.verdictOf(edge, columnPair);
      const weight =
        edge === NO_EDGE ? model.fixedWeightOf(left, right, columnPair, 1) : this.weightOf(edge, columnPair);
      return { ...names, verdict, weight: Math.round(100 * part * weight) / 100 || 0 };
    });
  }

  private weightOf(edge: number, columnPair: number): number {
    const { model, lookAlikes } = this.found;
    return model.weightOf(edge, columnPair) + Math.log(lookAlikes.shareBy(edge, columnPair));
  }

  /** An id that had to be compared keeps all the rows apart that are equal without it. */
  private apart(): Summary['apart'] {
    const { corpus, evidence } = this.study;
    const { keptApart, lookAlikes } = this.found;
    const namesOf = (test: (columnPair: number) => boolean): string[] => [
      ...new Set(this.columnPairs.flatMap(({ columnPair, names }) => (test(columnPair) ? names.column : []))),
    ];
    const isId = (columnPair: number): boolean => evidence.columnPairs[columnPair].nature === 'identifying';
    const id = evidence.columnPairs.find((_, columnPair) => isId(columnPair));
    const copies = id && corpus.sides[0].columns[id.left].identifies;
    if (copies !== undefined)
      return { rows: copies, differing: namesOf(isId), agreeing: namesOf((columnPair) => !isId(columnPair)) };
    if (keptApart.length === 0) return undefined;
    const ends = corpus.sides.length === 1 ? [evidence.graph.lefts, evidence.graph.rights] : [evidence.graph.lefts];
    const isApart = new Uint8Array(corpus.count);
    for (const end of ends) for (const edge of keptApart) isApart[end[edge]] = 1;
    const step = Math.ceil(keptApart.length / SUMMARIZED_MATCHES);
    const sample = keptApart.filter((_, at) => at % step === 0);
    const shareWith = (test: (edge: number, columnPair: number) => boolean): number[] =>
      evidence.columnPairs.map(
        (_, columnPair) => sample.filter((edge) => test(edge, columnPair)).length / sample.length,
      );
    const differing = shareWith((edge, columnPair) => lookAlikes.differs(edge, columnPair));
    const least = Math.max(...differing) / 2;
    return {
      rows: isApart.reduce((sum, apart, row) => sum + apart * corpus.repeats[row], 0),
      differing: namesOf((columnPair) => differing[columnPair] >= least),
      agreeing: namesOf((columnPair) => differing[columnPair] < least),
    };
  }

  summary(): Summary {
    const { close, ties, changed } = this.found;
    const { corpus, evidence, aside } = this.study;
    const sums = this.columnPairs.map(() => 0);
    // Without a match to go by, the columns count as their words do.
    const count = this.found.matches.length > 0 ? this.found.matches.length : corpus.count;
    for (let at = 0; at < count; at += Math.ceil(count / SUMMARIZED_MATCHES)) {
      this.columnPairs.forEach(({ columnPair, part }, i) => {
        sums[i] +=
          part *
          (this.found.matches.length > 0
            ? this.weightOf(this.found.matches[at], columnPair)
            : evidence.shareOf(at, at, columnPair));
      });
    }
    const total = sums.reduce((sum, weight) => sum + Math.max(0, weight), 0);
    return {
      counted: this.columnPairs
        .map(({ names }, i) => ({ ...names, share: Math.max(0, sums[i]) / total || 0 }))
        .sort((a, b) => b.share - a.share),
      aside: corpus.sides.map(({ columns }, side) => {
        const unpaired = columns.filter(
          (_, place) => !evidence.columnPairs.some((columnPair) => columnPair[side === 0 ? 'left' : 'right'] === place),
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
