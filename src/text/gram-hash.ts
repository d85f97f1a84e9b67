/** A gram's hash. Saved indexes depend on it, so a change here is a new format version. */

const BASE = 0x2c9277b5;

/** The gram as a number in base BASE. */
function sumOf(points: Int32Array, at: number, q: number): number {
  let sum = 0;
  for (let i = 0; i < q; i++) sum = (Math.imul(sum, BASE) + points[at + i]) | 0;
  return sum;
}

function scramble(sum: number): number {
  const mixed = Math.imul(sum ^ (sum >>> 15), 0x9e3779b1);
  return mixed ^ (mixed >>> 16);
}

export function hashGram(points: Int32Array, at: number, q: number): number {
  return scramble(sumOf(points, at, q));
}

/** Hashes `count` grams that start `step` apart from `points[from]` on, into `out` from item `first`. */
export function hashGrams(
  points: Int32Array,
  from: number,
  step: number,
  count: number,
  q: number,
  out: Int32Array,
  first: number,
): void {
  let leaving = 1;
  for (let i = 0; i < q; i++) leaving = Math.imul(leaving, BASE);
  for (let i = 0, at = from, sum = 0; i < count; i++, at += step) {
    // Overlapping grams share all but one term of their sums.
    if (i === 0 || step !== 1) sum = sumOf(points, at, q);
    else sum = (Math.imul(sum, BASE) - Math.imul(points[at - 1], leaving) + points[at + q - 1]) | 0;
    out[first + i] = scramble(sum);
  }
}
