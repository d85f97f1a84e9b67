/** The characters in which the cells of one column differ. */
import diff from 'fast-diff';

/** Texts that have less than this share in common are just different, and are marked as wholes. */
const LEAST_COMMON = 0.3;
/** More letters than this in another case are a way of writing, and would hide the real differences. */
const MOST_RECASED = 3;

/** Positions must stay as they are. */
function lowered(text: string): string {
  const lower = text.toLowerCase();
  return lower.length === text.length ? lower : text;
}

function changesFrom(base: string, text: string): diff.Diff[] {
  const [a, b] = [base, text].map(lowered);
  if (a === b)
    return base.split('').filter((unit, at) => unit !== text[at]).length > MOST_RECASED ? [] : diff(base, text);
  const changes = diff(a, b, undefined, true);
  const common = changes.reduce((sum, [change, { length }]) => sum + (change === diff.EQUAL ? length : 0), 0);
  if (common >= LEAST_COMMON * Math.min(a.length, b.length)) return changes;
  return [
    [diff.DELETE, a],
    [diff.INSERT, b],
  ];
}

/**
 * Per text, the start and end of each marked part. Each is marked for what it adds to the commonest of the first `own` texts.
 * That one is marked for what its only rival lacks; among several, only for those that add nothing.
 */
export function marksOf(texts: readonly string[], own: number): number[][] {
  const counts = new Map<string, number>();
  for (const [at, text] of texts.entries())
    if (text !== '' && (at < own || counts.size === 0)) counts.set(text, (counts.get(text) ?? 0) + 1);
  const [[base] = ['']] = [...counts].sort((a, b) => b[1] - a[1]);
  const lost = new Uint8Array(base.length + 1);
  const marks = new Map<string, number[]>();
  for (const text of new Set(texts)) {
    const changes = text === '' || text === base ? [] : changesFrom(base, text);
    const marksBase = counts.has(text) && (counts.size === 2 || changes.every(([change]) => change !== diff.INSERT));
    const added: number[] = [];
    let [here, there] = [0, 0];
    for (const [change, { length }] of changes) {
      if (change === diff.INSERT) added.push(there, there + length);
      if (change === diff.DELETE && marksBase) lost.fill(1, here, here + length);
      if (change !== diff.INSERT) here += length;
      if (change !== diff.DELETE) there += length;
    }
    marks.set(text, added);
  }
  const ofBase = [...lost.keys()].filter((at) => lost[at] !== (lost[at - 1] ?? 0));
  return texts.map((text, at) => (text === base && at < own ? ofBase : (marks.get(text) as number[])));
}
