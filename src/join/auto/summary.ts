/** What a judgement says about its matches as a whole. */
import { NO_ROW } from './corpus.js';
import type { Matches } from './matches.js';
import { DIGITS, DISTINCT } from './profile.js';
import type { Explainer, Reason } from './reasons.js';
import { CONTRARY, EQUAL, isDifference } from './relation.js';
import type { AsideCause } from './set-aside.js';
import type { Study } from './study.js';
import { resemblanceOf } from './tallies.js';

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

const SUMMARIZED_MATCHES = 2000;
const DOUBTFUL = 0.1;

/** An id that had to be compared keeps all the rows apart that are equal without it. */
function apartOf({ corpus, evidence }: Study, explainer: Explainer, found: Matches): Summary['apart'] {
  const { columnPairs } = evidence.comparing;
  const keptApart = found.missed.filter(
    (edge) =>
      resemblanceOf(evidence.likenesses[edge]) > 0.5 &&
      columnPairs.some((_, at) => evidence.relationOf(edge, at) === CONTRARY),
  );
  const namesOf = (test: (columnPair: number) => boolean): string[] => [
    ...new Set(explainer.columnPairs.flatMap(({ columnPair, names }) => (test(columnPair) ? names.column : []))),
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
  const variety = explainer.statistics.columns.map(({ profile }) => (profile[DIGITS] < 0.2 ? profile[DISTINCT] : 0));
  const most = Math.max(...variety);
  return {
    rows: isApart.reduce((sum, apart, row) => sum + apart * corpus.repeats[row], 0),
    differing: namesOf((columnPair) => differing[columnPair] >= least),
    agreeing: namesOf((columnPair) => differing[columnPair] < least),
    differInName: variety.some((own, columnPair) => own > 0 && own === most && differing[columnPair] >= least),
  };
}

function repeatedOf({ corpus, id }: Study): Summary['repeated'] {
  if (id === undefined || corpus.sides.length > 1) return undefined;
  const rows = corpus.sides[0].rowOf.filter(
    (row, own) => row !== NO_ROW && id.ids[own] !== id.ids[corpus.firstIds[row]],
  ).length;
  return rows === 0 ? undefined : { column: id.name, rows };
}

export function summarize(
  study: Study,
  explainer: Explainer,
  found: Matches,
  scores: Float32Array,
): Omit<Summary, 'changed'> {
  const { close, ties, matches } = found;
  const { corpus, evidence, layouts } = study;
  const sample = matches.filter((_, at) => at % Math.ceil(matches.length / SUMMARIZED_MATCHES) === 0);
  // Without a match to go by, each column counts for what its agreement would.
  const sums = explainer.columnPairs.map(({ columnPair, part }) => {
    const own = explainer.weights[columnPair];
    return part * sample.reduce((sum, edge) => sum + own[evidence.relationOf(edge, columnPair)], own[EQUAL]);
  });
  const total = sums.reduce((sum, weight) => sum + Math.max(0, weight), 0);
  return {
    counted: explainer.columnPairs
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
    apart: apartOf(study, explainer, found),
    doubtful: found.missed.reduce((count, edge) => count + Number(scores[edge] >= DOUBTFUL), 0),
    repeated: repeatedOf(study),
    close,
    ties,
  };
}
