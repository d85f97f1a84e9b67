import { IntList } from '../support/int-list.js';
import { readText, type TextRules } from './points.js';
import { isWordPoint } from './words.js';

/** Words that were normalized are remembered up to this many. */
const REMEMBERED = 2 ** 14;

/** A text normalized word by word, so that any run of its words can be compared as a row. */
export class RunningText {
  readonly points = new IntList();
  /** Per word: where it starts and ends among the points, and in the original. */
  readonly starts = new IntList();
  readonly ends = new IntList();
  readonly sourceStarts = new IntList();
  readonly sourceEnds = new IntList();
  private readonly known = new Map<string, Int32Array>();
  private readonly rules: TextRules;

  /** It does not apply `replace`, whose phrases reach across words. */
  constructor(text: string, { normalize, transliterate }: TextRules) {
    this.rules = { normalize, transliterate };
    const { points } = this;
    const lower = normalize === 'none' ? 0 : 32;
    const plainWords = !transliterate && normalize !== 'sound';
    const oneSpace = normalize === 'fold' || normalize === 'sound';
    points.reserve(text.length);
    for (let from = 0, at = 0; at < text.length; from = at) {
      const isWord = isWordPoint(text.codePointAt(at) as number);
      const { items, length: start } = points;
      let end = start;
      let plain = isWord ? plainWords : normalize !== 'compact';
      // ASCII is normalized on the way, in case that is all there is.
      for (; at < text.length; at++) {
        const unit = text.charCodeAt(at);
        if (unit >= 128) {
          const point = text.codePointAt(at) as number;
          if (isWordPoint(point) !== isWord) break;
          plain = false;
          if (point > 0xffff) at++;
        } else if (isWordPoint(unit) !== isWord) break;
        else if (isWord) items[end++] = unit | lower;
        else if (!oneSpace || !(unit === 32 || (unit >= 9 && unit <= 13))) items[end++] = unit;
        else if (end === start || items[end - 1] !== 32) items[end++] = 32;
      }
      if (plain) points.length = end;
      else this.append(text.slice(from, at), isWord, text.length - at);
      if (!isWord || points.length === start) continue;
      this.starts.push(start);
      this.ends.push(points.length);
      this.sourceStarts.push(from);
      this.sourceEnds.push(at);
    }
  }

  private append(piece: string, isWord: boolean, unitsToCome: number): void {
    const { known, points, rules } = this;
    if (known.size > REMEMBERED) known.clear();
    // Between digits, the spaces of a gap are not trimmed.
    const own =
      known.get(piece) ??
      (isWord ? readText(piece, rules).view() : readText(`0${piece}0`, rules).view().subarray(1, -1));
    known.set(piece, own);
    points.reserve(own.length + unitsToCome).set(own, points.length);
    points.length += own.length;
  }
}
