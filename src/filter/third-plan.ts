/**
 * The lists of thirds as a plan among others, for the searches within two edits that `search/direct-lookup.ts` leaves to
 * the whole pipeline. The kernels do the work, and `kernels/assembly/third-lists.ts` has the reasoning.
 */
import type { Segment } from '../indexer/segment.js';
import { cutOf } from '../indexer/thirds.js';
import {
  CANDIDATES,
  FIRST,
  LAST,
  LIST_FIELDS,
  LIST_GROUP,
  LIST_PART,
  LIST_PLACE,
  LIST_SIZE,
  LISTS,
  LONGEST_QUERY,
  MOST_CANDIDATES,
  QUERY,
  RESULT,
} from '../kernels/lookup-layout.js';
import type { Scratch } from '../kernels/resident.js';
import { IntList } from '../support/int-list.js';
import { editsAllowed } from '../text/metrics/scores.js';
import { textOf } from '../text/points.js';
import { CLOSE_COMPARISON, LIST_CALL, LISTED_ROW } from './costs.js';
import type { Query } from './query.js';
import type { Screen } from './screen.js';

export const MOST_THIRD_EDITS = 2;
/** Longer lists are sampled for the rows that would pass. With few different letters, as in numbers, nearly all do. */
const MOST_UNSAMPLED_ROWS = 1024;
const SAMPLED_ROWS = 48;

/** The `bounds` that allow each length one edit. */
export const EVERY_LENGTH = 0b0101010101;

/** The `bounds` of the lookup kernels, for a query of this length. */
export function boundsOf(maxEdits: number, minScore: number, length: number): number {
  if (maxEdits >= 0) return EVERY_LENGTH * maxEdits;
  let bounds = 0;
  for (let lead = 2; lead >= -2; lead--)
    bounds = 4 * bounds + Math.min(MOST_THIRD_EDITS, editsAllowed(maxEdits, minScore, length + Math.max(0, lead)));
  return bounds;
}

export function writeCodes({ bytes }: Scratch, { codes, length }: Query): void {
  for (let at = 0; at < length; at++) bytes[QUERY + at] = codes[at];
}

function fieldOf({ ints }: Scratch, list: number, field: number): number {
  return ints[LISTS / 4 + LIST_FIELDS * list + field];
}

export class ThirdPlan {
  private readonly passed = new IntList();

  /** Finds the lists, and returns the expected cost; Infinity if the kernels cannot. Needs at most MOST_THIRD_EDITS edits. */
  plan(segment: Segment, query: Query): number {
    const { length } = query;
    const scratch = length > LONGEST_QUERY ? undefined : segment.enter();
    if (scratch === undefined) return Number.POSITIVE_INFINITY;
    const { run, address } = scratch;
    const bounds = boundsOf(query.maxEdits, query.minScore, length);
    writeCodes(scratch, query);
    const rows = run.findLists(address, length, bounds, query.swaps);
    const step = Math.ceil(rows / SAMPLED_ROWS);
    const passing = rows > MOST_UNSAMPLED_ROWS ? step * run.samplePassing(address, step) : 0;
    return scratch.ints[RESULT / 4] * LIST_CALL + rows * LISTED_ROW + passing * CLOSE_COMPARISON;
  }

  run(segment: Segment, query: Query, fromGroup: number, toGroup: number, screen: Screen): void {
    const { passed } = this;
    const scratch = segment.enter() as Scratch;
    // The hybrid unites so few rows by sorting them. An algorithm that the caller names gets them as bitmaps.
    const named = query.algorithm !== 'hybrid';
    const started = screen.startLists(segment, fromGroup, toGroup);
    if (named) screen.select(segment, fromGroup, toGroup);
    for (let list = 0, count = scratch.ints[RESULT / 4]; list < count; list++) {
      if (fieldOf(scratch, list, LIST_SIZE) === 0) continue;
      passed.length = 0;
      // An explanation counts the candidates before they are compared.
      this.read(scratch, list, !screen.isExplaining, named ? passed : screen.candidates.rows);
      if (named) screen.addList(passed);
    }
    query.signaturesTested = true;
    const step = named
      ? screen.run(segment, 'thirds', 1, query.algorithm)
      : screen.endLists(segment, 'thirds', started);
    if (step !== undefined) step.inputs = describe(segment, query, scratch);
  }

  private read(scratch: Scratch, list: number, verifies: boolean, rows: IntList): void {
    const { run, address, ints } = scratch;
    for (let from = 0, size = fieldOf(scratch, list, LIST_SIZE); from < size; from += MOST_CANDIDATES) {
      const count = run.screenList(address, list, from, Math.min(size, from + MOST_CANDIDATES), verifies);
      for (let at = 0; at < count; at++) rows.push(ints[CANDIDATES / 4 + 2 * at]);
    }
  }
}

function describe(segment: Segment, query: Query, scratch: Scratch): string[] {
  const points = query.points.view();
  return Array.from({ length: scratch.ints[RESULT / 4] }, (_, list) => {
    const [size, group, part, place] = [LIST_SIZE, LIST_GROUP, LIST_PART, LIST_PLACE].map((field) =>
      fieldOf(scratch, list, field),
    );
    const length = segment.rows.lengths[group];
    if (size === 0) return [];
    if (part === FIRST) return `^${textOf(points.subarray(0, cutOf(length, 1)))}`;
    if (part === LAST) return `${textOf(points.subarray(place))}$`;
    return textOf(points.subarray(place, place + cutOf(length, 2) - cutOf(length, 1)));
  }).flat();
}
