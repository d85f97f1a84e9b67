import { checkChoice, checkInteger, checkIterable, checkOptions, invalid } from '../../support/checks.js';
import { IntList, lowerBound } from '../../support/int-list.js';
import { combine, type WordOperation } from './combine.js';
import { Cursor } from './cursor.js';
import { readJava, type WordBits, writeJava } from './java-format.js';
import { admitBitmaps, checkBitmap } from './open.js';
import { type Sink, sinkRow } from './sink.js';
import { bitLength, literalCount, MAX_ROW, runLength } from './words.js';
import { EwahWriter } from './writer.js';

/** Options of `serialize` and `deserialize`. */
export interface SerializeOptions {
  /** 64 (the default) for JavaEWAH's `EWAHCompressedBitmap`, 32 for `EWAHCompressedBitmap32`. */
  wordBits?: WordBits;
}

/** `has` walks at most this many markers after its binary search; fewer would take more memory. */
const MARKERS_PER_SKIP = 16;

/** The bitmap of whatever `produce` puts into the sink. */
export let collect: (produce: (sink: Sink) => void) => Bitmap;

/** An immutable set of integers from 0 to 2³² − 1, compressed with EWAH. */
export class Bitmap implements Iterable<number> {
  /** How many integers it holds. */
  readonly size: number;
  readonly #words: Int32Array;
  readonly #span: number;
  #skips: { indexes: Int32Array; positions: Int32Array } | undefined;

  private constructor(writer: EwahWriter) {
    if (!(writer instanceof EwahWriter)) throw invalid('The argument', writer, 'the integers to Bitmap.from instead');
    writer.flush();
    this.size = writer.cardinality;
    this.#words = writer.out.copy();
    this.#span = writer.span;
  }

  static {
    collect = (produce) => {
      const writer = new EwahWriter();
      produce(writer);
      return new Bitmap(writer);
    };
    admitBitmaps(
      (value) => value instanceof Bitmap,
      (bitmap, cursor) => {
        cursor.open(bitmap.#words, 0, bitmap.#words.length, 0);
        cursor.size = bitmap.#words.length;
        cursor.cardinality = bitmap.size;
        return bitmap.#span;
      },
    );
  }

  /** The set of these integers, which may come in any order and may repeat. */
  static from(integers: Iterable<number>): Bitmap {
    const list = new IntList();
    let ascending = true;
    let previous = 0;
    for (const integer of checkIterable('integers', integers)) {
      list.push(checkInteger('A member of a bitmap', integer, 0, MAX_ROW));
      ascending &&= integer >= previous;
      previous = integer;
    }
    const rows = new Uint32Array(list.items.buffer, 0, list.length);
    if (!ascending) rows.sort();
    return collect((sink) => {
      for (let i = 0; i < rows.length; i++) sinkRow(sink, rows[i]);
    });
  }

  /** Reads the bytes that JavaEWAH's `serialize` writes. */
  static deserialize(bytes: Uint8Array, options: SerializeOptions = {}): Bitmap {
    if (!(bytes instanceof Uint8Array)) throw invalid('bytes', bytes, 'a Uint8Array');
    const wordBits = checkWordBits(options);
    return collect((sink) => readJava(bytes, wordBits, sink));
  }

  /** The bytes that JavaEWAH's `deserialize` reads. Its format holds integers up to 2³¹ − 2. */
  serialize(options: SerializeOptions = {}): Uint8Array {
    const last = this.#span - 1;
    const sizeInBits = last < 0 ? 0 : last * 32 + bitLength(this.#cursor().wordAt(last));
    return writeJava(this.#cursor(), sizeInBits, checkWordBits(options));
  }

  /** Whether it holds this integer. */
  has(integer: number): boolean {
    if (checkInteger('The integer', integer, 0) >= this.#span * 32) return false;
    this.#skips ??= this.#findSkips();
    const { indexes, positions } = this.#skips;
    const skip = lowerBound(indexes, (integer >>> 5) + 1) - 1;
    return new Cursor().open(this.#words, positions[skip], this.#words.length, indexes[skip]).has(integer);
  }

  /** Its integers, in ascending order. */
  toArray(): number[] {
    const rows: number[] = [];
    const cursor = this.#cursor();
    for (let row = cursor.nextRow(0, this.#span); row >= 0; row = cursor.nextRow(row + 1, this.#span)) rows.push(row);
    return rows;
  }

  /** Its integers, in ascending order. */
  *[Symbol.iterator](): IterableIterator<number> {
    const cursor = this.#cursor();
    for (let row = cursor.nextRow(0, this.#span); row >= 0; row = cursor.nextRow(row + 1, this.#span)) yield row;
  }

  /** The integers in both. */
  and(other: Bitmap): Bitmap {
    return this.#combine(other, Math.min, (a, b) => a & b);
  }

  /** The integers in either. */
  or(other: Bitmap): Bitmap {
    return this.#combine(other, Math.max, (a, b) => a | b);
  }

  /** The integers in exactly one of the two. */
  xor(other: Bitmap): Bitmap {
    return this.#combine(other, Math.max, (a, b) => a ^ b);
  }

  /** The integers in this one but not in the other. */
  andNot(other: Bitmap): Bitmap {
    return this.#combine(other, Math.max, (a, b) => a & ~b);
  }

  /** The integers from 0 to `universe` − 1 that it lacks. */
  not(universe: number): Bitmap {
    return everyRow(checkUniverse(universe)).andNot(this);
  }

  #cursor(): Cursor {
    return new Cursor().open(this.#words, 0, this.#words.length, 0);
  }

  #combine(other: Bitmap, span: (a: number, b: number) => number, operation: WordOperation): Bitmap {
    checkBitmap('The other bitmap', other);
    return collect((sink) => combine(this.#cursor(), other.#cursor(), span(this.#span, other.#span), operation, sink));
  }

  #findSkips(): { indexes: Int32Array; positions: Int32Array } {
    const indexes = new IntList();
    const positions = new IntList();
    for (let position = 0, index = 0, seen = 0; position < this.#words.length; seen++) {
      if (seen % MARKERS_PER_SKIP === 0) {
        indexes.push(index);
        positions.push(position);
      }
      const marker = this.#words[position];
      index += runLength(marker) + literalCount(marker);
      position += 1 + literalCount(marker);
    }
    return { indexes: indexes.copy(), positions: positions.copy() };
  }
}

function checkWordBits(options: SerializeOptions): WordBits {
  checkOptions(options, ['wordBits']);
  return checkChoice<WordBits>('wordBits', options.wordBits, [64, 32]);
}

export function checkUniverse(universe: unknown): number {
  return checkInteger('universe', universe, 0, MAX_ROW + 1);
}

/** The rows from 0 to `universe` − 1. */
export function everyRow(universe: number): Bitmap {
  const fullWords = Math.floor(universe / 32);
  return collect((sink) => {
    if (fullWords > 0) sink.ones(0, fullWords);
    sink.word(fullWords, ~(-1 << (universe % 32)));
  });
}
