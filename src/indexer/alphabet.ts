import { FIRST_SHARED_CODE } from '../kernels/codes.js';

const ASCII = 128;
export const MAX_OWN_POINTS = FIRST_SHARED_CODE - ASCII;
/** With a greater share of shared codes in a text, as in Chinese, too many rows look closer than they are for codes to do. */
export const MOST_RARE = 1 / 16;

/**
 * One byte for each character, so that rows are compact and a pattern's masks fit in 256 slots. ASCII stands for
 * itself, the first 96 other characters met get a code each, and all the rest share 32 codes.
 *
 * Sharing can only make texts look closer, so a distance on codes is a lower bound. It is exact unless both texts
 * have a shared code.
 */
export class Alphabet {
  /** The characters of the codes from 128 up. */
  readonly ownPoints: number[];
  private readonly ownCodes: Map<number, number>;

  constructor(ownPoints: Iterable<number> = []) {
    this.ownPoints = [...ownPoints];
    this.ownCodes = new Map(this.ownPoints.map((point, i) => [point, ASCII + i]));
  }

  codeOf(point: number): number {
    return point < ASCII ? point : (this.ownCodes.get(point) ?? FIRST_SHARED_CODE + (point & 31));
  }

  /** Like `codeOf`, but gives a new character its own code while any are left. */
  learn(point: number): number {
    if (point >= ASCII && this.ownPoints.length < MAX_OWN_POINTS && !this.ownCodes.has(point)) {
      this.ownCodes.set(point, ASCII + this.ownPoints.length);
      this.ownPoints.push(point);
    }
    return this.codeOf(point);
  }

  /** Needs a code that is not shared. */
  pointOf(code: number): number {
    return code < ASCII ? code : this.ownPoints[code - ASCII];
  }
}

export function hasSharedCode(codes: Uint8Array, from: number, to: number): boolean {
  for (let at = from; at < to; at++) if (codes[at] >= FIRST_SHARED_CODE) return true;
  return false;
}
