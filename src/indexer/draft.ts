import { overLimit } from '../support/checks.js';
import { IntList } from '../support/int-list.js';
import { MAX_CHARACTERS, MAX_ROWS, TOO_MUCH_DATA } from '../support/limits.js';
import { readText, type TextRules } from '../text/points.js';
import { Alphabet, FIRST_SHARED_CODE } from './alphabet.js';
import { ByteList } from './byte-list.js';
import type { CodedText } from './coded-text.js';
import { derivedSpelling } from './spelling.js';
import { writeString } from './strings.js';

/** What an index is built with. It is saved inside it. */
export interface IndexSettings extends TextRules {
  q: number;
  /** Set when its rows stand for the items of a `RecordIndex`. */
  holdsItems?: boolean;
}

/** Texts on their way into a segment: normalized and packed as they arrive, so that no string is kept. */
export class Draft {
  /** Per entry, in the order of arrival. `starts` has one more item, the end. */
  readonly starts = new IntList();
  readonly ids = new IntList();
  readonly spellings = new IntList();
  /** Empty while every weight is 0. */
  readonly weights: number[] = [];
  readonly originals = new ByteList();
  private readonly alphabet = new Alphabet();
  private readonly codes = new ByteList();
  private readonly rarePositions = new IntList();
  private readonly rarePoints = new IntList();
  private readonly points = new IntList();

  constructor(readonly settings: IndexSettings) {
    this.starts.push(0);
  }

  get size(): number {
    return this.ids.length;
  }

  /** Ids must ascend. */
  add(id: number, text: string, weight: number): void {
    const { codes, alphabet } = this;
    const { items, length } = readText(text, this.settings, this.points);
    const characters = codes.length + length + (this.size + 1) * (this.settings.q - 1);
    if (id >= MAX_ROWS) throw overLimit('The number of rows', id + 1, MAX_ROWS, TOO_MUCH_DATA);
    if (characters > MAX_CHARACTERS)
      throw overLimit('The number of characters', characters, MAX_CHARACTERS, TOO_MUCH_DATA);

    this.spellings.push(derivedSpelling(text, this.points) ?? writeString(this.originals, text));
    const bytes = codes.reserve(length);
    const start = codes.length;
    for (let i = 0; i < length; i++) {
      const code = items[i] < 128 ? items[i] : alphabet.learn(items[i]);
      bytes[start + i] = code;
      if (code < FIRST_SHARED_CODE) continue;
      this.rarePositions.push(start + i);
      this.rarePoints.push(items[i]);
    }
    codes.length += length;
    if (weight !== 0) {
      while (this.weights.length < this.size) this.weights.push(0);
      this.weights.push(weight);
    }
    this.starts.push(codes.length);
    this.ids.push(id);
  }

  text(): CodedText {
    return {
      alphabet: this.alphabet,
      codes: this.codes.view(),
      rarePositions: this.rarePositions.view(),
      rarePoints: this.rarePoints.view(),
    };
  }
}
