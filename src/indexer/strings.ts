/**
 * Strings as bytes: the length, then each UTF-16 unit, all as base-128 varints. Unlike UTF-8, this keeps lone
 * surrogates, and it decodes from shared memory without a copy.
 */
import { overLimit } from '../support/checks.js';
import { TOO_MUCH_DATA } from '../support/limits.js';
import type { ByteList } from './byte-list.js';

/** Offsets are signed 32-bit integers. */
const MAX_BYTES = 2 ** 31 - 16;
/** Units turned into a string by one call. */
export const UNITS_PER_CALL = 64;
const unitArrays = Array.from({ length: UNITS_PER_CALL + 1 }, (_, length) => [...new Int32Array(length)]);

/** A reused array of this length, which `String.fromCharCode.apply` reads much faster than a typed one. */
export function unitArray(length: number): number[] {
  return unitArrays[length];
}

function putNumber(bytes: Uint8Array, position: number, number: number): number {
  let at = position;
  let value = number;
  for (; value >= 0x80; value >>>= 7) bytes[at++] = value | 0x80;
  bytes[at] = value;
  return at + 1;
}

/** Appends a number below 2²⁸. */
export function writeNumber(out: ByteList, number: number): void {
  out.length = putNumber(out.reserve(4), out.length, number);
}

/** Appends a string and returns its offset. */
export function writeString(out: ByteList, text: string): number {
  const start = out.length;
  if (start + 3 * text.length > MAX_BYTES) throw overLimit('The size of the text', start, MAX_BYTES, TOO_MUCH_DATA);
  const bytes = out.reserve(3 * text.length + 4);
  let at = putNumber(bytes, start, text.length);
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    if (unit < 0x80) bytes[at++] = unit;
    else at = putNumber(bytes, at, unit);
  }
  out.length = at;
  return start;
}

/** Reads strings one after another. Whatever the bytes are, it ends and gives some string. */
export class StringReader {
  position = 0;

  constructor(public bytes: Uint8Array) {}

  get atEnd(): boolean {
    return this.position >= this.bytes.length;
  }

  readAt(position: number): string {
    this.position = position;
    let text = '';
    for (let left = Math.min(this.readNumber(), this.bytes.length - position); left > 0; left -= UNITS_PER_CALL) {
      const units = unitArray(Math.min(left, UNITS_PER_CALL));
      for (let i = 0; i < units.length; i++) units[i] = this.readNumber();
      text += String.fromCharCode.apply(null, units);
    }
    return text;
  }

  /** Moves past the string at the position. */
  skip(): void {
    const { bytes } = this;
    let left = this.readNumber();
    let at = this.position;
    for (; left > 0 && at < bytes.length; at++) left -= 1 - (bytes[at] >> 7);
    this.position = at + left;
  }

  readNumber(): number {
    let value = 0;
    for (let shift = 0; shift < 28; shift += 7) {
      const byte = this.bytes[this.position++];
      value |= (byte & 0x7f) << shift;
      if (!(byte >= 0x80)) break;
    }
    return value;
  }
}
