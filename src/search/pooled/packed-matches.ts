/** Lists of matches as three arrays and one string, which cross between threads far faster than objects do. */
import { IntList } from '../../support/int-list.js';
import type { Match } from '../ranking.js';

const NO_DISTANCE = -1;

export interface PackedMatches {
  counts: Int32Array;
  /** Per match: id, distance, length of the text. */
  numbers: Int32Array;
  scores: Float64Array;
  texts: string;
  /** By the number of the match. */
  aliases: Map<number, string>;
}

export class MatchPacker {
  /** UTF-16 units packed so far. */
  textLength = 0;
  private readonly counts = new IntList();
  private readonly numbers = new IntList();
  private readonly scores: number[] = [];
  private readonly texts: string[] = [];
  private readonly aliases = new Map<number, string>();

  add(matches: readonly Match[]): void {
    this.counts.push(matches.length);
    for (const { id, text, alias, score, distance } of matches) {
      if (alias !== undefined) this.aliases.set(this.scores.length, alias);
      this.numbers.push(id);
      this.numbers.push(distance ?? NO_DISTANCE);
      this.numbers.push(text.length);
      this.scores.push(score);
      this.texts.push(text);
      this.textLength += text.length;
    }
  }

  pack(): PackedMatches {
    const { counts, numbers, scores, texts, aliases } = this;
    return {
      counts: counts.copy(),
      numbers: numbers.copy(),
      scores: new Float64Array(scores),
      texts: texts.join(''),
      aliases,
    };
  }
}

export function unpackMatches(
  { counts, numbers, scores, texts, aliases }: PackedMatches,
  into: Match[][],
  from: number,
): void {
  for (let list = 0, match = 0, at = 0; list < counts.length; list++) {
    const matches = new Array<Match>(counts[list]);
    for (let i = 0; i < matches.length; i++, match++) {
      const id = numbers[3 * match];
      const distance = numbers[3 * match + 1];
      const text = texts.slice(at, at + numbers[3 * match + 2]);
      const score = scores[match];
      at += text.length;
      matches[i] = distance === NO_DISTANCE ? { id, text, score } : { id, text, score, distance };
      if (aliases.size > 0 && aliases.has(match)) matches[i].alias = aliases.get(match);
    }
    into[from + list] = matches;
  }
}
