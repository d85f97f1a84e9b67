/** Texts that are normalized and packed as they arrive, so that no string is kept. Each is an entry, numbered from 0. */
import { BUILD_KERNELS, type BuildKernels } from '../kernels/build-kernels.js';
import {
  ASKED,
  FIRST_SHARED_CODE,
  HAS_RARE,
  LEFT_OUT,
  LOWERS,
  RARE_BYTES,
  TABLED_UNITS,
  TIDIES_SPACES,
} from '../kernels/codes.js';
import { TAKE_OVERHEAD, Workspace } from '../kernels/workspace.js';
import { overLimit } from '../support/checks.js';
import { upTo } from '../support/counting-sort.js';
import { IntList } from '../support/int-list.js';
import { MAX_CHARACTERS, TOO_MUCH_DATA } from '../support/limits.js';
import { normalize } from '../text/normalize.js';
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

/** Per entry its spelling, and the originals that those point into. */
interface Spelt {
  spellings: IntList;
  originals: ByteList;
}

const ASCII_RULES: Partial<Record<TextRules['normalize'], number>> = {
  fold: LOWERS | TIDIES_SPACES,
  case: LOWERS,
  none: 0,
};
/** Visible Latin, Greek and Cyrillic characters, dashes and quotes. Among each other, each is normalized as it is alone. */
const STANDS_ALONE = /[¡-¬®-˿Ά-҂Ḁ-῾‐-‟]/;

function writeUnits(text: string, units: Uint16Array): void {
  const written = globalThis.Buffer?.from(units.buffer, units.byteOffset, units.byteLength).write(text, 'utf16le');
  for (let at = 0; !written && at < text.length; at++) units[at] = text.charCodeAt(at);
}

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
  /** The kernel's table of codes. */
  private table: Uint8Array | undefined;

  constructor(private readonly rules: TextRules) {}

  get size(): number {
    return this.spans.length >> 1;
  }

  /** Adds entries that are left out until they are `set`. Returns their numbers, from 0. */
  skip(count: number): Int32Array {
    const { spans } = this;
    spans.reserve(2 * count).fill(LEFT_OUT, spans.length, spans.length + 2 * count);
    spans.length += 2 * count;
    return upTo(count);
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
   * Adds an entry for each line, and their spellings if those are wanted. Returns the numbers of the lines that the kernel
   * refuses, which are left out until they are `set`. Undefined if it cannot take the block, and has added nothing.
   */
  addLines({ text, count }: Lines, spelt?: Spelt): Int32Array | undefined {
    const { length } = text;
    const rules = asciiRulesOf(this.rules);
    if (rules === undefined) return undefined;
    const space = Workspace.for(BUILD_KERNELS, 6 * length + 20 * count + TABLED_UNITS + 9 * TAKE_OVERHEAD);
    if (space === undefined) return undefined;
    this.table ??= new Uint8Array(TABLED_UNITS + 1);
    const sizes = [2 * length, TABLED_UNITS + 1, length, 3 * length + 4 * count];
    const [units, table, codes, originals] = sizes.map((size) => space.takeBytes(size));
    const [spans, spellings, refused, totals] = [2 * count, count, count, 3].map((size) => space.takeInts(size));
    writeUnits(text, space.units.subarray(units.byteOffset / 2, units.byteOffset / 2 + length));
    let refusals: number;
    do {
      table.set(this.table);
      refusals = space
        .kernels<BuildKernels>(BUILD_KERNELS)
        .readLines(
          units.byteOffset,
          length,
          count,
          rules,
          table.byteOffset,
          codes.byteOffset,
          this.codes.length,
          spans.byteOffset,
          spelt ? spellings.byteOffset : 0,
          originals.byteOffset,
          spelt?.originals.length ?? 0,
          refused.byteOffset,
          totals.byteOffset,
        );
    } while (refusals > 0 && this.answer(table, this.table));
    // A text has a line break of its own.
    if (refusals < 0) return undefined;
    this.count(totals[0], totals[1]);
    this.codes.append(codes.subarray(0, totals[0]));
    this.spans.append(spans);
    spelt?.spellings.append(spellings);
    spelt?.originals.append(originals.subarray(0, totals[2]));
    return refused.slice(0, refusals);
  }

  /**
   * Fills in the entries that the kernel has asked for in its copy of the table, and returns whether it could any. Only
   * `set` adds to the alphabet, so that the codes are the same without the kernel.
   */
  private answer(copy: Uint8Array, table: Uint8Array): boolean {
    let hasGrown = false;
    for (let unit = copy.indexOf(ASKED); unit > 0; unit = copy.indexOf(ASKED, unit + 1)) {
      const letter = String.fromCharCode(unit);
      // A loose accent folds to a space and a mark, and a space at the start would be trimmed.
      const plain = STANDS_ALONE.test(letter) ? normalize(`-${letter}`, this.rules.normalize) : '';
      const code = plain.length === 2 ? this.alphabet.codeOf(plain.charCodeAt(1)) : FIRST_SHARED_CODE;
      if (code < FIRST_SHARED_CODE) [table[unit], hasGrown] = [code, true];
    }
    return hasGrown;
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
