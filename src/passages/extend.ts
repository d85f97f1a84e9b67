/** Lengthens the places of a block both ways, for as long as all agree with the first but for a few edits. */

/** The words [from, to) of a text, whose own are [textFrom, textTo). */
export interface Stretch {
  text: number;
  textFrom: number;
  textTo: number;
  from: number;
  to: number;
}

/** After an edit, so many equal words show that the texts go on together. Fewer would agree by chance. */
const WORDS_TO_RESUME = 8;
/** An edit may pass over half of `minWords` in each text, but within these. */
const [SHORTEST_GAP, LONGEST_GAP] = [5, 20];
/** All places are tried this far, and then four times as far, so that none is followed far beyond where another stops. */
const FIRST_REACH = 64;

export class Extender {
  private readonly resumes: number;
  private readonly gap: number;
  /** After `follow`: the words that the other text has gone on by. */
  private moved = 0;

  constructor(
    private readonly words: Int32Array,
    minWords: number,
  ) {
    this.resumes = Math.min(minWords, WORDS_TO_RESUME);
    this.gap = Math.max(SHORTEST_GAP, Math.min(LONGEST_GAP, minWords >> 1));
  }

  extend([first, ...others]: Stretch[]): void {
    for (const step of [1, -1]) {
      let reach = 0;
      for (let tried = FIRST_REACH, isOpen = true; isOpen; tried *= 4) {
        reach = others.reduce((least, other) => this.follow(first, other, step, least), tried);
        isOpen = reach === tried;
      }
      const edge = step > 0 ? 'to' : 'from';
      for (const other of others) {
        this.follow(first, other, step, reach);
        other[edge] += step * this.moved;
      }
      first[edge] += step * reach;
    }
  }

  /** How many more words of `first`, up to `most`, the other text goes along with. */
  private follow(first: Stretch, other: Stretch, step: number, most: number): number {
    const { words } = this;
    const [a, b] = step > 0 ? [first.to, other.to] : [first.from - 1, other.from - 1];
    const [roomA, roomB] =
      step > 0 ? [first.textTo - a, other.textTo - b] : [first.from - first.textFrom, other.from - other.textFrom];
    for (let i = 0, j = 0; ; ) {
      for (; i < most && i < roomA && j < roomB && words[a + step * i] === words[b + step * j]; i++) j++;
      this.moved = j;
      const skips = i < most && this.resume(a + step * i, b + step * j, roomA - i, roomB - j, step);
      if (!skips) return i;
      if (i + skips[0] >= most) return most;
      i += skips[0];
      j += skips[1];
    }
  }

  /** The fewest words to pass over in each text, after which they agree again. */
  private resume(a: number, b: number, roomA: number, roomB: number, step: number): [number, number] | undefined {
    const { words, resumes, gap } = this;
    const [mostA, mostB] = [Math.min(gap, roomA - resumes), Math.min(gap, roomB - resumes)];
    for (let total = 1; total <= mostA + mostB; total++) {
      for (let i = Math.max(0, total - mostB); i <= Math.min(total, mostA); i++) {
        const [p, q] = [a + step * i, b + step * (total - i)];
        let same = 0;
        while (same < resumes && words[p + step * same] === words[q + step * same]) same++;
        if (same === resumes && p !== q) return [i, total - i];
      }
    }
    return undefined;
  }
}
