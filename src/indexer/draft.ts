import { LONGEST_DERIVED } from '../kernels/codes.js';
import { overLimit } from '../support/checks.js';
import { IntList } from '../support/int-list.js';
import { MAX_CHARACTERS, MAX_ROWS, TOO_MUCH_DATA } from '../support/limits.js';
import { readText, type TextRules } from '../text/points.js';
import { ByteList } from './byte-list.js';
import { BLOCK_TEXTS, BLOCK_UNITS, CodedTexts } from './coded-texts.js';
import { derivedSpelling } from './spelling.js';
import { writeString } from './strings.js';

/** What an index is built with. It is saved inside it. */
export interface IndexSettings extends TextRules {
  q: number;
  /** Set when its rows stand for the items of a `RecordIndex`. */
  holdsItems?: boolean;
}

/** Fewer texts are quicker to take one by one. */
const FEWEST_IN_BLOCK = 16;

/** Texts on their way into a segment. Ids must ascend. */
export class Draft {
  readonly texts: CodedTexts;
  /** Per entry, in the order of arrival. */
  readonly ids = new IntList();
  readonly spellings = new IntList();
  /** It ends at the last that is not 0. */
  readonly weights: number[] = [];
  readonly originals = new ByteList();
  /** The texts of the last ids, which wait to be read as one block. */
  private waiting: string[] = [];
  private waitingUnits = 0;

  constructor(readonly settings: IndexSettings) {
    this.texts = new CodedTexts(settings);
  }

  add(id: number, text: string, weight: number): void {
    if (id >= MAX_ROWS) throw overLimit('The number of rows', id + 1, MAX_ROWS, TOO_MUCH_DATA);
    // Near the limit, a text is read at once, so that the one that passes it is the one that is refused.
    if (this.characters > MAX_CHARACTERS / 2) {
      this.flush();
      this.checkRoom(readText(text, this.settings).length);
    }
    if (weight !== 0) {
      while (this.weights.length < this.ids.length) this.weights.push(0);
      this.weights.push(weight);
    }
    this.ids.push(id);
    this.waitingUnits += text.length;
    if (this.waiting.push(text) === BLOCK_TEXTS || this.waitingUnits >= BLOCK_UNITS) this.flush();
  }

  /** Reads the texts that wait. */
  flush(): void {
    const { texts, waiting, spellings } = this;
    const first = texts.size;
    // Only `writeString` knows when the originals are full.
    const isBlock =
      waiting.length >= FEWEST_IN_BLOCK &&
      this.waitingUnits <= LONGEST_DERIVED * waiting.length &&
      this.originals.length < 2 ** 30;
    const refused = isBlock ? texts.addLines({ text: waiting.join('\n'), count: waiting.length }, this) : undefined;
    for (const line of refused ?? texts.skip(waiting.length)) {
      const points = texts.set(first + line, waiting[line]);
      if (refused === undefined)
        spellings.push(derivedSpelling(waiting[line], points) ?? writeString(this.originals, waiting[line]));
    }
    this.waiting = [];
    this.waitingUnits = 0;
  }

  /** With their padding. */
  private get characters(): number {
    return this.texts.characters + (this.ids.length + 1) * (this.settings.q - 1);
  }

  private checkRoom(length: number): void {
    const characters = this.characters + length;
    if (characters > MAX_CHARACTERS)
      throw overLimit('The number of characters', characters, MAX_CHARACTERS, TOO_MUCH_DATA);
  }
}
