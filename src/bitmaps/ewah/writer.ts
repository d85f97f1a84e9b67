import { IntList } from '../../support/int-list.js';
import { keepShape } from '../../support/keep-shape.js';
import type { Sink } from './sink.js';
import { literalCount, MAX_LITERALS, MAX_RUN, ONE_LITERAL, popcount } from './words.js';

/**
 * Compresses words into EWAH. It can write many bitmaps, one after another, into the same list.
 *
 * A single clean word between literals is stored as a literal: a marker would take the same room and cost readers
 * a branch.
 */
export class EwahWriter implements Sink {
  /** Set bits, and uncompressed words, written to the current bitmap. Both are complete after `flush`. */
  cardinality = 0;
  span = 0;
  private marker = -1;
  private heldOnes = 0;
  private heldIndex = -1;
  private heldBits = 0;

  constructor(readonly out: IntList = new IntList()) {}

  word(index: number, bits: number): void {
    if (index !== this.heldIndex) {
      this.writeHeldWord();
      this.heldIndex = index;
    }
    this.heldBits |= bits;
  }

  ones(index: number, count: number): void {
    this.writeHeldWord();
    this.holdOnes(index, count);
  }

  /** Writes everything held back. What comes next starts a new marker, so a reader can begin there. */
  flush(): void {
    this.writeHeldWord();
    this.writeHeldOnes();
    this.marker = -1;
  }

  /** Starts the next bitmap, after `flush`. */
  restart(): void {
    this.cardinality = 0;
    this.span = 0;
    this.heldIndex = -1;
  }

  private writeHeldWord(): void {
    const bits = this.heldBits;
    if (bits === 0) return;
    this.heldBits = 0;
    if (bits === -1) {
      this.holdOnes(this.heldIndex, 1);
      return;
    }
    this.writeHeldOnes();
    this.writeRun(0, this.heldIndex - this.span);
    this.writeLiteral(bits);
    this.cardinality += popcount(bits);
  }

  private holdOnes(index: number, count: number): void {
    if (index !== this.span + this.heldOnes) {
      this.writeHeldOnes();
      this.writeRun(0, index - this.span);
    }
    this.heldOnes += count;
    this.cardinality += count * 32;
  }

  private writeHeldOnes(): void {
    if (this.heldOnes === 0) return;
    this.writeRun(1, this.heldOnes);
    this.heldOnes = 0;
  }

  private writeRun(fillBit: number, count: number): void {
    if (count === 1 && this.marker >= 0) {
      this.writeLiteral(-fillBit | 0);
      return;
    }
    for (let left = count; left > 0; left -= MAX_RUN) {
      this.marker = this.out.length;
      this.out.push((Math.min(left, MAX_RUN) << 1) | fillBit);
    }
    this.span += count;
  }

  private writeLiteral(bits: number): void {
    const { out } = this;
    if (this.marker < 0 || literalCount(out.items[this.marker]) === MAX_LITERALS) {
      this.marker = out.length;
      out.push(0);
    }
    out.items[this.marker] += ONE_LITERAL;
    out.push(bits);
    this.span++;
  }
}

keepShape(new EwahWriter());
