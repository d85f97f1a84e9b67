import { LETTER_CLASSES } from '../indexer/letters.js';
import type { Segment } from '../indexer/segment.js';
import { IntList } from '../support/int-list.js';
import { textOf } from '../text/points.js';
import { CANDIDATE, comparisonCost, INPUT_CALL, PLANE_WORD, THRESHOLD_CALL } from './costs.js';
import type { Query } from './query.js';
import type { Screen } from './screen.js';

/** Longer queries repeat their letters more often than there are planes to tell. */
export const MAX_LETTERS = 64;

/**
 * Screens by single letters, which is Sarawagi and Kirpal's bound at q = 1. An edit takes at most one letter from
 * either text, so two texts within k edits have at least T = (the longer length) − k letters in common.
 */
export class LetterPlan {
  private readonly planes = new IntList();
  private readonly seen = new Uint8Array(LETTER_CLASSES);
  private readonly chances = new Float64Array(MAX_LETTERS + 1);

  /** What reading the planes would cost. It is known before any planning. */
  readingCost(query: Query, edits: number, rows: number): number {
    const calls = query.match === 'whole' ? edits + 1 : 1;
    return calls * (THRESHOLD_CALL + query.length * INPUT_CALL) + (query.length * rows * PLANE_WORD) / 32;
  }

  /** A plane for each of the query's letters that some row has. Needs length <= MAX_LETTERS. */
  findPlanes({ sections: { letterClasses }, letters: { firstPlanes } }: Segment, query: Query): IntList {
    const { planes, seen } = this;
    planes.length = 0;
    for (let i = 0; i < query.length; i++) seen[letterClasses[query.codes[i]]] = 0;
    for (let i = 0; i < query.length; i++) {
      const letter = letterClasses[query.codes[i]];
      // A repeat without a plane of its own takes the class's last one, which holds every row that it would.
      const plane = Math.min(firstPlanes[letter] + seen[letter]++, firstPlanes[letter + 1] - 1);
      if (plane >= firstPlanes[letter]) planes.push(plane);
    }
    return planes;
  }

  /** Finds the planes, and returns the expected cost of verifying the candidates. Needs edits < length <= MAX_LETTERS. */
  plan(segment: Segment, query: Query, edits: number, fromGroup: number, toGroup: number): number {
    const { chances } = this;
    const planes = this.findPlanes(segment, query);
    const { lengths, firstRows, count } = segment.rows;
    // Rows as short as the query have each letter less often than the average row does.
    const scale =
      query.match === 'whole' ? Math.min(1 / count, query.length / segment.sections.codes.length) : 1 / count;
    // chances[n] is the share of rows that lack exactly n of the letters so far, if letters were unrelated.
    for (let n = 0; n <= edits; n++) chances[n] = n === 0 ? 1 : 0;
    for (let i = 0; i < query.length; i++) {
      const density = i < planes.length ? segment.letters.planeCardinalities[planes.items[i]] * scale : 0;
      for (let n = edits; n > 0; n--) chances[n] = chances[n] * density + chances[n - 1] * (1 - density);
      chances[0] *= density;
    }
    for (let n = 1; n <= edits; n++) chances[n] += chances[n - 1];
    let candidates = 0;
    for (let group = fromGroup; group < toGroup; group++) {
      const mayLack = query.length - query.lettersNeeded(lengths[group]);
      if (mayLack >= 0) candidates += (firstRows[group + 1] - firstRows[group]) * chances[Math.min(mayLack, edits)];
    }
    return candidates * (CANDIDATE + comparisonCost(query.length, edits));
  }

  run(segment: Segment, query: Query, fromGroup: number, toGroup: number, screen: Screen): void {
    const { lengths } = segment.rows;
    // Counting the letters tells nearly all that signatures would.
    query.signaturesTested = query.match === 'whole';
    for (let from = fromGroup, to = from + 1; from < toGroup; from = to++) {
      const t = query.lettersNeeded(lengths[from]);
      while (to < toGroup && query.lettersNeeded(lengths[to]) === t) to++;
      screen.select(segment, from, to);
      for (let i = 0; i < this.planes.length; i++) screen.addPlane(segment, this.planes.items[i]);
      const step = screen.run(segment, 'letters', t, query.algorithm);
      if (step !== undefined) step.inputs = lettersOf(query);
    }
  }
}

function lettersOf({ points, words }: Query): string[] {
  return Array.from({ length: words.length / 2 }, (_, i) => [
    ...textOf(points.items.subarray(words.items[2 * i], words.items[2 * i + 1])),
  ]).flat();
}
