/** What each column said about a pair. */
import { BLANK, type Corpus } from './corpus.js';
import type { Evidence, Verdict } from './evidence.js';
import { TEXT } from './quantities.js';
import { EQUAL, MISSING } from './relation.js';
import { type Statistics, weightOf } from './tallies.js';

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

export const NO_EDGE = -1;

export class Explainer {
  /** In the order of the left table's columns, and then of the right table's. A column pair of a split date or place comes once for each `part`. */
  readonly columnPairs: { columnPair: number; part: number; names: Pick<Reason, 'column' | 'rightColumn'> }[];

  /** Per column pair: the kind of its values, and what each relation says. */
  private readonly kinds: number[];
  readonly weights: number[][];

  constructor(
    private readonly corpus: Corpus,
    private readonly evidence: Evidence,
    readonly statistics: Statistics,
  ) {
    const [leftColumns, rightColumns = leftColumns] = corpus.sides.map(({ columns }) => columns);
    const { columnPairs } = evidence.comparing;
    this.kinds = columnPairs.map(({ left }) => leftColumns[left].reading?.kind ?? TEXT);
    this.weights = statistics.columns.map((column) => column.all.map((_, relation) => weightOf(column, relation)));
    this.columnPairs = columnPairs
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

  /** Of an edge; or with NO_EDGE, of the equal ids of one row. */
  reasons(row: number, edge: number): Reason[] {
    const { corpus, evidence } = this;
    const verdicts = edge === NO_EDGE ? undefined : evidence.verdictsOf(edge, this.kinds);
    return this.columnPairs.map(({ columnPair, part, names }): Reason => {
      const blank = corpus.cells[row * corpus.width + evidence.comparing.columnPairs[columnPair].left] === BLANK;
      const verdict = verdicts?.[columnPair] ?? (blank ? 'missing' : 'agrees');
      const weight =
        this.weights[columnPair][verdicts ? evidence.relationOf(edge, columnPair) : blank ? MISSING : EQUAL];
      const signed = verdict === 'differs' ? Math.min(0, weight) : verdict === 'agrees' ? Math.max(0, weight) : weight;
      return { ...names, verdict, weight: Math.round(100 * part * signed) / 100 || 0 };
    });
  }
}
