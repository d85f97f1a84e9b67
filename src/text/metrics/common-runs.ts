/**
 * A longest common subsequence, by Myers's greedy walk along the diagonals. Each path remembers where it passed the middle,
 * and the two halves are then done in turn, so memory is linear. Time is O(n·d) for texts that are d apart.
 */

/** Adds the runs of `b` that it has in common with `a`, in order. `offset` is where `b` starts in the whole. */
export function commonRuns(
  a: Int32Array,
  b: Int32Array,
  offset = 0,
  runs: { start: number; end: number }[] = [],
): typeof runs {
  const shorter = Math.min(a.length, b.length);
  let [head, tail] = [0, 0];
  while (head < shorter && a[head] === b[head]) head++;
  while (head + tail < shorter && a[a.length - 1 - tail] === b[b.length - 1 - tail]) tail++;
  runs.push({ start: offset, end: offset + head });
  if (head + tail < shorter) {
    const [left, right] = [a, b].map((text) => text.subarray(head, text.length - tail));
    const [x, y] = middleOf(left, right);
    commonRuns(left.subarray(0, x), right.subarray(0, y), offset + head, runs);
    commonRuns(left.subarray(x), right.subarray(y), offset + head + y, runs);
  }
  runs.push({ start: offset + b.length - tail, end: offset + b.length });
  return runs;
}

/** Needs texts that differ in their first characters, and in their last. */
function middleOf(a: Int32Array, b: Int32Array): [number, number] {
  const [n, m] = [a.length, b.length];
  // By diagonal, which is x − y + m + 1: the furthest x, and the middle of the path to it.
  const reach = new Int32Array(n + m + 3).fill(-2);
  const middles = new Array<[number, number] | undefined>(reach.length);
  reach[m + 1] = 0;
  for (let edits = 1; ; edits++) {
    for (let k = Math.max(-edits, ((edits + m) & 1) - m); k <= Math.min(edits, n); k += 2) {
      const at = k + m + 1;
      const across = reach[at - 1] < n ? reach[at - 1] + 1 : -1;
      const down = reach[at + 1] - k <= m ? reach[at + 1] : -1;
      let x = Math.max(across, down);
      if (x <= reach[at] || x < 0) continue;
      while (x < n && a[x] === b[x - k]) x++;
      reach[at] = x;
      middles[at] = middles[across > down ? at - 1 : at + 1] ?? (2 * (2 * x - k) >= n + m ? [x, x - k] : undefined);
      if (x === n && x - k === m) return middles[at] as [number, number];
    }
  }
}
