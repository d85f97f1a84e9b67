/** Rows' cells as the bytes of CSV or TSV. */
import { ByteList } from '../../src/indexer/byte-list.js';
import { fieldPrinter, type SeparatedStyle } from '../../src/io/formats/printers.js';
import type { RecordView } from './record-view.js';

/** The encoded rows of one table are forgotten when they take more than this. */
const KEPT_BYTES = 2 ** 25;
/** Rows are remembered by the low bits of their ids. */
const SLOTS = 2 ** 17;
/** The most that a whole number and its separator take. */
export const NUMBER_BYTES = 11;
const [SPACE, QUOTE, ZERO, TILDE] = [32, 34, 48, 126];
const encoder = new TextEncoder();

/** Each of these three adds a separator after what it writes. */
export function appendText(out: ByteList, text: string, separator: number): void {
  const bytes = out.reserve(3 * text.length + 1);
  let bits = 0;
  for (let i = 0; i < text.length; i++) bits |= bytes[out.length + i] = text.charCodeAt(i);
  out.length += bits < 0x80 ? text.length : encoder.encodeInto(text, bytes.subarray(out.length)).written;
  bytes[out.length++] = separator;
}

/** Needs a number from 0 to 2³¹ − 1, and room for it. */
export function appendNumber(out: ByteList, number: number, separator: number): void {
  const bytes = out.items;
  let end = out.length + 1;
  for (let power = 10; power <= number; power *= 10) end++;
  for (let at = end - 1, rest = number; at >= out.length; at--) {
    const tens = (rest / 10) | 0;
    bytes[at] = ZERO + rest - 10 * tens;
    rest = tens;
  }
  bytes[end] = separator;
  out.length = end + 1;
}

/** Writes the text only if nothing would quote or guard it: printable ASCII that starts with a letter or a digit. */
function appendPlain(out: ByteList, text: string, from: number, to: number, separator: number): boolean {
  const first = text.charCodeAt(from) | 32;
  if (from === to || !((first >= 97 && first <= 122) || (first >= ZERO && first <= ZERO + 9))) return false;
  const bytes = out.reserve(to - from + 1);
  const start = out.length - from;
  // Each test is a sign bit.
  let faults = 0;
  for (let i = from; i < to; i++) {
    const unit = text.charCodeAt(i);
    faults |= (unit - SPACE) | (TILDE - unit) | ((unit ^ QUOTE) - 1) | ((unit ^ separator) - 1);
    bytes[start + i] = unit;
  }
  if (faults < 0) return false;
  bytes[start + to] = separator;
  out.length = start + to + 1;
  return true;
}

/** A table's row is encoded once, however often it is written. A list's is copied from its block. Needs a separator of one byte. */
export class RowBytes {
  private readonly kept = new ByteList();
  /** Per slot: its row's id plus one, where its bytes start and end, and how many of its cells the guard changes. */
  private readonly slots = new Int32Array(4 * SLOTS);
  private readonly list: RecordView['list'];
  private readonly field: ReturnType<typeof fieldPrinter>;
  private readonly separator: number;

  constructor(
    private readonly view: RecordView,
    private readonly style: SeparatedStyle,
  ) {
    this.field = fieldPrinter(view.columns, style);
    this.separator = style.delimiter.charCodeAt(0);
    this.list = view.list;
  }

  /** Adds the row's cells, each with a separator after it. */
  append(id: number, out: ByteList): void {
    const { list, separator } = this;
    if (list === undefined) {
      this.copy(id, out);
      return;
    }
    out.reserve(NUMBER_BYTES);
    appendNumber(out, list.places.of(id).line, separator);
    const { text, from, to } = list.rows.find(id);
    if (!appendPlain(out, text, from, to, separator)) appendText(out, this.field(text.slice(from, to), 1), separator);
  }

  private copy(id: number, out: ByteList): void {
    const { slots } = this;
    const slot = 4 * (id & (SLOTS - 1));
    if (slots[slot] !== id + 1) this.encode(id, slot);
    else if (this.style.guard !== undefined) this.style.guard.changed += slots[slot + 3];
    const [from, to] = [this.kept.items, out.reserve(slots[slot + 2] - slots[slot + 1])];
    let { length } = out;
    for (let at = slots[slot + 1], end = slots[slot + 2]; at < end; at++) to[length++] = from[at];
    out.length = length;
  }

  private encode(id: number, slot: number): void {
    const { kept, slots, separator } = this;
    const { guard } = this.style;
    if (kept.length > KEPT_BYTES) {
      kept.length = 0;
      slots.fill(0);
    }
    const changed = guard?.changed ?? 0;
    slots[slot] = id + 1;
    slots[slot + 1] = kept.length;
    const cells = this.view.cells(id);
    for (let column = 0; column < cells.length; column++) {
      const cell = cells[column];
      if (typeof cell !== 'string' || !appendPlain(kept, cell, 0, cell.length, separator))
        appendText(kept, this.field(cell, column), separator);
    }
    slots[slot + 2] = kept.length;
    slots[slot + 3] = (guard?.changed ?? 0) - changed;
  }
}
