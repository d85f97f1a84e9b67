/** The characters in which the cells of one column differ. */
import diff from 'fast-diff';

/** Texts that have less than this share in common are just different, and are marked as wholes. */
const LEAST_COMMON = 0.3;

/** A difference in case alone would hide the real ones. Positions must stay as they are. */
function lowered(text: string): string {
  const lower = text.toLowerCase();
  return lower.length === text.length ? lower : text;
}

/**
 * Per text, the start and end of each marked part: what it has that the first filled one lacks, and in that one, what any of
 * the first `own` texts lacks.
 */
export function marksOf(texts: readonly string[], own: number): number[][] {
  const first = texts.findIndex((text) => text !== '');
  const lost = new Uint8Array((texts[first]?.length ?? 0) + 1);
  const marks = texts.map((text, at) => {
    if (text === '' || text === texts[first]) return [];
    const [a, b] = [texts[first], text].map(lowered);
    let changes = a === b ? diff(texts[first], text) : diff(a, b, undefined, true);
    const common = changes.reduce((sum, [change, { length }]) => sum + (change === diff.EQUAL ? length : 0), 0);
    if (common < LEAST_COMMON * Math.min(a.length, b.length))
      changes = [
        [diff.DELETE, a],
        [diff.INSERT, b],
      ];
    const added: number[] = [];
    let [here, there] = [0, 0];
    for (const [change, { length }] of changes) {
      if (change === diff.INSERT) added.push(there, there + length);
      if (change === diff.DELETE && at < own) lost.fill(1, here, here + length);
      if (change !== diff.INSERT) here += length;
      if (change !== diff.DELETE) there += length;
    }
    return added;
  });
  if (first >= 0) marks[first] = [...lost.keys()].filter((at) => lost[at] !== (lost[at - 1] ?? 0));
  return marks;
}
