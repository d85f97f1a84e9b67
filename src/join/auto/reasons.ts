/** What each column said about a pair, and about the matches as a whole. */
import { BLANK, NO_ROW } from './corpus.js';
import type { Verdict } from './evidence.js';
import type { Matches } from './matches.js';
import { DIGITS, DISTINCT } from './profile.js';
import { TEXT } from './quantities.js';
import { CONTRARY, EQUAL, isDifference, MISSING } from './relation.js';
import type { AsideCause } from './set-aside.js';
import type { Study } from './study.js';
import { resemblanceOf, type Statistics, weightOf } from './tallies.js';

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

export interface Summary extends Pick<Matches, 'close' | 'ties'> {
  /** The rows that no decision names, and that the answers have changed. */
  changed: number;
  /** The columns that were compared, each with its share of the evidence for the matches, the greatest first. */
  counted: (Pick<Reason, 'column' | 'rightColumn'> & { share: number })[];
  /** Per table. `unpaired` is a column like none of the other table's. */
  aside: { column: string; cause: AsideCause | 'unpaired' }[][];
  /** If look-alikes were kept apart: their number of rows, the columns in which they mostly differ and mostly agree, and whether a name is among the first. */
  apart?: { rows: number; differing: string[]; agreeing: string[]; differInName: boolean };
  /** The pairs that are no match, and whose score is DOUBTFUL or more. */
  doubtful: number;
  /** In one table: an id that is set aside, and the rows that differ from an earlier one in nothing else that counts. */
  repeated?: { column: string; rows: number };
}

export const NO_EDGE = -1;
const SUMMARIZED_MATCHES = 2000;
const DOUBTFUL = 0.1;

export class Explainer {
  /** In the order of the left table's columns, and then of the right table's. A column pair of a split date or place comes once for each `part`. */
  private readonly columnPairs: { columnPair: number; part: number; names: Pick<Reason, 'column' | 'rightColumn'> }[];

  /** Per column pair: the kind of its values, and what each relation says. */
  private readonly kinds: number[];
  private readonly weights: number[][];

  constructor(
    private readonly study: Study,
    private readonly found: Matches,
    private readonly scores: Float32Array,
    private readonly statistics: Statistics,
  ) {
    const { corpus, evidence } = study;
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
    const { corpus, evidence } = this.study;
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

  /** An id that had to be compared keeps all the rows apart that are equal without it. */
  private apart(): Summary['apart'] {
    const { corpus, evidence } = this.study;
    const { columnPairs } = evidence.comparing;
    const keptApart = this.found.missed.filter(
      (edge) =>
        resemblanceOf(evidence.likenesses[edge]) > 0.5 &&
        columnPairs.some((_, at) => evidence.relationOf(edge, at) === CONTRARY),
    );
    const namesOf = (test: (columnPair: number) => boolean): string[] => [
      ...new Set(this.columnPairs.flatMap(({ columnPair, names }) => (test(columnPair) ? names.column : []))),
    ];
    const isId = (columnPair: number): boolean => columnPairs[columnPair].identifying;
    const id = columnPairs.find((_, columnPair) => isId(columnPair));
    const copies = id && corpus.sides[0].columns[id.left].reading?.identifies;
    if (copies !== undefined)
      return {
        rows: copies,
        differing: namesOf(isId),
        agreeing: namesOf((columnPair) => !isId(columnPair)),
        differInName: false,
      };
    if (keptApart.length === 0) return undefined;
    const ends = corpus.sides.length === 1 ? [evidence.graph.lefts, evidence.graph.rights] : [evidence.graph.lefts];
    const isApart = new Uint8Array(corpus.count);
    for (const end of ends) for (const edge of keptApart) isApart[end[edge]] = 1;
    const step = Math.ceil(keptApart.length / SUMMARIZED_MATCHES);
    const sample = keptApart.filter((_, at) => at % step === 0);
    const shareWith = (test: (edge: number, columnPair: number) => boolean): number[] =>
      columnPairs.map((_, columnPair) => sample.filter((edge) => test(edge, columnPair)).length / sample.length);
    const differing = shareWith((edge, columnPair) => isDifference(evidence.relationOf(edge, columnPair)));
    const least = Math.max(...differing) / 2;
    // What names a row is the column of words with the most distinct values.
    const variety = this.statistics.columns.map(({ profile }) => (profile[DIGITS] < 0.2 ? profile[DISTINCT] : 0));
    const most = Math.max(...variety);
    return {
      rows: isApart.reduce((sum, apart, row) => sum + apart * corpus.repeats[row], 0),
      differing: namesOf((columnPair) => differing[columnPair] >= least),
      agreeing: namesOf((columnPair) => differing[columnPair] < least),
      differInName: variety.some((own, columnPair) => own > 0 && own === most && differing[columnPair] >= least),
    };
  }

  private repeated(): Summary['repeated'] {
    const { corpus, id } = this.study;
    if (id === undefined || corpus.sides.length > 1) return undefined;
    const rows = corpus.sides[0].rowOf.filter(
      (row, own) => row !== NO_ROW && id.ids[own] !== id.ids[corpus.firstIds[row]],
    ).length;
    return rows === 0 ? undefined : { column: id.name, rows };
  }

  summary(changed: number): Summary {
    const { close, ties, matches } = this.found;
    const { corpus, evidence, layouts } = this.study;
    const sample = matches.filter((_, at) => at % Math.ceil(matches.length / SUMMARIZED_MATCHES) === 0);
    // Without a match to go by, each column counts for what its agreement would.
    const sums = this.columnPairs.map(({ columnPair, part }) => {
      const own = this.weights[columnPair];
      return part * sample.reduce((sum, edge) => sum + own[evidence.relationOf(edge, columnPair)], own[EQUAL]);
    });
    const total = sums.reduce((sum, weight) => sum + Math.max(0, weight), 0);
    return {
      counted: this.columnPairs
        .map(({ names }, i) => ({ ...names, share: Math.max(0, sums[i]) / total || 0 }))
        .sort((a, b) => b.share - a.share),
      aside: corpus.sides.map(({ columns }, side) => {
        const unpaired = columns.filter(
          (_, place) =>
            !evidence.comparing.columnPairs.some((columnPair) => columnPair[side === 0 ? 'left' : 'right'] === place),
        );
        const names = unpaired.flatMap((column) => column.parts ?? column).map(({ name }) => name);
        return [...layouts[side].aside, ...names.map((column) => ({ column, cause: 'unpaired' as const }))];
      }),
      apart: this.apart(),
      doubtful: this.found.missed.reduce((count, edge) => count + Number(this.scores[edge] >= DOUBTFUL), 0),
      repeated: this.repeated(),
      close,
      ties,
      changed,
    };
  }
}
