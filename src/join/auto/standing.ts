/**
 * How far a pair stands out, before anything is learnt: by its likeness, and by its lead over its rows' farthest rivals.
 * That ranks a table's pairs well, and only the cut differs from table to table. So the network is also told how many
 * pairs stand above this one and just below it, which shows where the table has a gap; and of what sort they are. A row's
 * second nearest is seldom its partner, so such *runners-up* show how high the table's strangers stand.
 */
import { CROWD, CROWD_BYTES, FULL, hasUntidy, isMutual, LAST_MARGIN, LIKENESS, strideOf } from './compare.js';
import { logShare, saturated } from './profile.js';
import { chanceOf } from './regression.js';
import type { Sample } from './sample.js';

/** A standing is from 0 to this. */
export const LEVELS = 40;
/** The standing at which a pair is as likely as not to be more than strangers, and the log-odds that each level adds. */
const EVEN = 12;
const LOG_ODDS_PER_LEVEL = 0.5;
/** So many levels are near. */
const NEAR = 3;

export function likenessOf(bytes: Uint8Array, at: number): number {
  return Math.sqrt(bytes[at + LIKENESS] * bytes[at + LIKENESS + 1]) / FULL;
}

export function leadOf(byte: number): number {
  return Math.max(0, (2 * byte) / FULL - 1) ** 2;
}

export function standingOf(bytes: Uint8Array, at: number): number {
  const margin = at + CROWD + LAST_MARGIN;
  return (LEVELS * (2 * likenessOf(bytes, at) + leadOf(bytes[margin]) + leadOf(bytes[margin + CROWD_BYTES]))) / 4;
}

/** The sorts of pair that are counted at each level: all, runners-up, mutual ones and untidy ones. */
export const SORTS = 4;

/** Per sampled pair, the chance that it is a duplicate or a look-alike; and per sort and level, the pairs for each row that reach it. */
export function measureStandings({ bytes, columns, weights, rows }: Sample): {
  related: Float32Array;
  reached: number[][];
} {
  const reached = Array.from({ length: SORTS }, () => Array<number>(LEVELS + 1).fill(0));
  const [all, runnersUp, mutual, untidy] = reached;
  const related = weights.map((weight, pair) => {
    const at = pair * strideOf(columns);
    const standing = standingOf(bytes, at);
    const [level, share] = [Math.floor(standing), weight / rows];
    all[level] += share;
    if (bytes[at + CROWD] > 0) runnersUp[level] += share;
    if (isMutual(bytes, at)) mutual[level] += share;
    if (hasUntidy(bytes, at, columns)) untidy[level] += share;
    return chanceOf(LOG_ODDS_PER_LEVEL * (standing - EVEN));
  });
  for (const own of reached) for (let level = LEVELS; level > 0; level--) own[level - 1] += own[level];
  return { related, reached };
}

export const STANDING_BYTES = 10;

/** For each level, the STANDING_BYTES that the network reads. */
export function describeLevels([all, ...sorts]: readonly number[][]): Uint8Array {
  const from = (level: number, sort = all): number => sort[Math.max(0, level)] ?? 0;
  const around = (level: number, sort = all): number => from(level - 1, sort) - from(level + 2, sort);
  const figures = all.flatMap((own, level) => [
    level / LEVELS,
    logShare(own),
    saturated(own, 0.5),
    from(level + NEAR) / own,
    own / from(level - NEAR),
    own / from(level - 2 * NEAR),
    Math.sqrt(sorts[0][level] / own),
    ...sorts.map((sort) => around(level, sort) / around(level)),
  ]);
  return Uint8Array.from(figures, (figure) => FULL * Math.min(1, Math.max(0, figure)));
}
