/** Compares two dates, amounts or places by how far apart they are. */
import type { DateParts } from '../../text/values/dates.js';
import { KM_PER_DEGREE, kmBetween } from '../../text/values/places.js';
import { mixHash } from './cell-text.js';
import type { Features } from './features.js';
import { AMOUNT, DATE, PLACE, type Quantity } from './quantities.js';

interface Scale {
  /** Values closer than this are one value, rounded in two ways. */
  same: number;
  /** A distance that is hardly noticed, the most that is called near, and one at which two values have nothing to do with each other. */
  fine: number;
  near: number;
  far: number;
  /** The widths of the grids that lead to neighbours. Their lines seldom coincide, so near values share a cell in one. */
  grids: number[];
}

/** In days, in parts of the larger amount, and in kilometres. */
export const SCALES: Record<number, Scale> = {
  [DATE]: { same: 0, fine: 4, near: 31, far: 1000, grids: [14, 24] },
  [AMOUNT]: { same: 0, fine: 0.01, near: 0.15, far: 1, grids: [0.015, 0.05, 0.085, 0.145] },
  [PLACE]: { same: 0.2, fine: 1, near: 10, far: 200, grids: [3, 10, 17, 29] },
};
const ZERO = 48;

/** Needs two values of one kind. NaN if one is a date with a slip or a gap. */
export function distanceOf({ valueKinds, xs, ys }: Features, a: number, b: number): number {
  if (valueKinds[a] === PLACE) return kmBetween(xs[a], ys[a], xs[b], ys[b]);
  const gap = Math.abs(xs[a] - xs[b]);
  return valueKinds[a] === DATE || gap === 0 ? gap : gap / Math.max(Math.abs(xs[a]), Math.abs(xs[b]));
}

/** From 1 down to 0, by the logarithm of the distance. */
export function nearnessOf(kind: number, distance: number): number {
  const { fine, far } = SCALES[kind];
  return Math.max(0, 1 - Math.log1p(distance / fine) / Math.log1p(far / fine)) || 0;
}

/** As written in a date's key. A part that is not known is 0. */
export function dateParts({ letters, letterStarts, keys }: Features, value: number): Omit<DateParts, 'time'> {
  const start = letterStarts[keys[value]];
  const twoDigits = (at: number): number => 10 * (letters[start + at] - ZERO) + letters[start + at + 1] - ZERO;
  return { year: 100 * twoDigits(0) + twoDigits(2), month: twoDigits(4), day: twoDigits(6) };
}

/** The cell that holds a value in each of its kind's grids. */
export function gridCells({ kind, x, y }: Quantity): number[] {
  const along = kind === AMOUNT ? Math.log(Math.abs(x)) : kind === PLACE ? KM_PER_DEGREE * x : x;
  if (!Number.isFinite(along)) return [];
  return SCALES[kind].grids.map((width) =>
    mixHash(Math.floor(along / width), 65_537 * Math.floor((KM_PER_DEGREE * y) / width)),
  );
}
