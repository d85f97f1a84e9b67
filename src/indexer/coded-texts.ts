/** Texts that are normalized and packed as they arrive, so that no string is kept. Each is an entry, numbered from 0. */
import { BUILD_KERNELS, type BuildKernels } from '../kernels/build-kernels.js';
import { FIRST_SHARED_CODE, HAS_RARE, LEFT_OUT, LOWERS, RARE_BYTES, TIDIES_SPACES } from '../kernels/codes.js';
import { TAKE_OVERHEAD, Workspace } from '../kernels/workspace.js';
import { overLimit } from '../support/checks.js';
import { upTo } from '../support/counting-sort.js';
import { IntList } from '../support/int-list.js';
import { MAX_CHARACTERS, TOO_MUCH_DATA } from '../support/limits.js';
import { readText, type TextRules } from '../text/points.js';
import { Alphabet } from './alphabet.js';
import { ByteList } from './byte-list.js';

/** A block of texts ends at so many, or at so many units. Larger ones spread the cost of a call; smaller ones stay in the cache. */
export const BLOCK_TEXTS = 1024;
export const BLOCK_UNITS = 2 ** 16;
/** Places in the codes are signed 32-bit integers. */
const MAX_BYTES = 2 ** 31 - 16;

/** Some texts, with a line feed between each two. */
export interface Lines {
  text: string;
  count: number;
}

const ASCII_RULES: Partial<Record<TextRules['normalize'], number>> = {
  fold: LOWERS | TIDIES_SPACES,
  case: LOWERS,
  none: 0,
};
const encoder = /* @__PURE__ */ new TextEncoder();

/** What these rules do to plain ASCII, as the kernels take it. Undefined if they do more than the kernels can. */
export function asciiRulesOf({ normalize, replace, transliterate }: TextRules): number | undefined {
  return replace === undefined && !transliterate ? ASCII_RULES[normalize] : undefined;
}

export class CodedTexts {
  readonly alphabet = new Alphabet();
  /** In no particular order. */
  readonly codes = new ByteList();
  /** Per entry: where its codes start, and its length with the marks of `kernels/codes.ts`. */
  readonly spans = new IntList();
  characters = 0;
  /** The characters that have a shared code. */
  rareCount = 0;
  longest = 0;
  private readonly points = new IntList();

  constructor(private readonly rules: TextRules) {}

  get size(): number {
    return this.spans.length >> 1;
  }

  /** Adds entries that are left out until they are `set`. */
  skip(count: number): void {
    const { spans } = this;
    spans.reserve(2 * count).fill(LEFT_OUT, spans.length, spans.length + 2 * count);
    spans.length += 2 * count;
  }

  /** Gives an entry its text. Returns the normalized code points, which are good until the next call. */
  set(entry: number, text: string): IntList {
    const { codes, alphabet } = this;
    const { items, length } = readText(text, this.rules, this.points);
    this.count(length, length);
    const start = codes.length;
    let rare = 0;
    const bytes = codes.reserve(length);
    for (let i = 0; i < length; i++) {
      bytes[start + i] = items[i] < 128 ? items[i] : alphabet.learn(items[i]);
      if (bytes[start + i] >= FIRST_SHARED_CODE) rare++;
    }
    codes.length += length;
    for (let i = 0; rare > 0 && i < length; i++) if (bytes[start + i] >= FIRST_SHARED_CODE) this.addRare(items[i]);
    this.spans.items[2 * entry] = start;
    this.spans.items[2 * entry + 1] = rare > 0 ? length | HAS_RARE : length;
    return this.points;
  }

  /**
   * Adds an entry for each line, and their spellings if those are wanted. Returns the
   * numbers of the lines that are not plain ASCII, or may be blank, which are left out until they are `set`.
   */
  addLines({ text: lines, count }: Lines, spellings?: IntList): Int32Array {
    const rules = asciiRulesOf(this.rules);
    const room = 3 * lines.length;
    const space =
      rules === undefined ? undefined : Workspace.for(BUILD_KERNELS, 2 * room + 16 * count + 7 * TAKE_OVERHEAD);
    const refused = space && this.readLines(space, rules as number, lines, room, count, spellings);
    if (refused !== undefined) return refused;
    this.skip(count);
    if (spellings !== undefined) spellings.append(new Int32Array(count));
    return upTo(count);
  }

  private readLines(
    space: Workspace,
    rules: number,
    lines: string,
    room: number,
    count: number,
    spellings: IntList | undefined,
  ): Int32Array | undefined {
    const [text, codes] = [space.takeBytes(room), space.takeBytes(room)];
    const [spans, spelt, refused, totals] = [2 * count, count, count, 2].map((length) => space.takeInts(length));
    const size = encoder.encodeInto(lines, text).written;
    const refusals = space
      .kernels<BuildKernels>(BUILD_KERNELS)
      .readLines(
        text.byteOffset,
        size,
        count,
        rules,
        codes.byteOffset,
        this.codes.length,
        spans.byteOffset,
        spellings ? spelt.byteOffset : 0,
        refused.byteOffset,
        totals.byteOffset,
      );
    // A text has a line break of its own.
    if (refusals < 0) return undefined;
    this.count(totals[0], totals[1]);
    this.codes.append(codes.subarray(0, totals[0]));
    this.spans.append(spans);
    spellings?.append(spelt);
    return refused.slice(0, refusals);
  }

  private count(characters: number, longest: number): void {
    if (this.characters + characters > MAX_CHARACTERS)
      throw overLimit('The number of characters', this.characters + characters, MAX_CHARACTERS, TOO_MUCH_DATA);
    const bytes = this.codes.length + (1 + RARE_BYTES) * characters;
    if (bytes > MAX_BYTES) throw overLimit('The size of the text', bytes, MAX_BYTES, TOO_MUCH_DATA);
    this.characters += characters;
    this.longest = Math.max(this.longest, longest);
  }

  /** The highest byte comes first, so that bytes sort as characters do. */
  private addRare(point: number): void {
    const { codes } = this;
    const bytes = codes.reserve(RARE_BYTES);
    for (let shift = 16; shift >= 0; shift -= 8) bytes[codes.length++] = point >> shift;
    this.rareCount++;
  }
}
