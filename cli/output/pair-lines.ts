/** Pairs as lines of CSV or TSV, made straight from the arrays of their ids. A row's cells are encoded once, however many pairs it is in. */
import { ByteList } from '../../src/indexer/byte-list.js';
import { fieldPrinter, type SeparatedStyle } from '../../src/io/formats/printers.js';
import { cellText, columnNames, type Piece } from '../../src/io/formats/view.js';
import { type EdgeStream, type Edges, NO_DISTANCE } from '../../src/join/core/edges.js';
import type { PairView } from './pairs.js';
import type { RecordView } from './record-view.js';

/** The encoded rows of one table are forgotten when they take more than this. */
const KEPT_BYTES = 2 ** 25;
/** Lines are handed on when they take more than this. */
const PIECE_BYTES = 2 ** 18;
/** Rows are remembered by the low bits of their ids. */
const SLOTS = 2 ** 17;
/** The most that a line's ids, rank, score and distance take. */
const NUMBER_BYTES = 96;
const [ZERO, NEW_LINE] = [48, 10];
const encoder = new TextEncoder();

function append(out: ByteList, text: string): void {
  const bytes = out.reserve(3 * text.length);
  let bits = 0;
  for (let i = 0; i < text.length; i++) bits |= bytes[out.length + i] = text.charCodeAt(i);
  out.length += bits < 0x80 ? text.length : encoder.encodeInto(text, bytes.subarray(out.length)).written;
}

/** Needs room for the digits and a separator after them. */
function appendNumber(out: ByteList, number: number, separator: number): void {
  let end = out.length + 1;
  for (let rest = number; rest >= 10; rest = (rest / 10) | 0) end++;
  for (let at = end - 1, rest = number; at >= out.length; at--, rest = (rest / 10) | 0)
    out.items[at] = ZERO + (rest % 10);
  out.items[end] = separator;
  out.length = end + 1;
}

class EncodedRows {
  private readonly bytes = new ByteList();
  /** Per slot: its row's id plus one, where its bytes start and end, and how many of its cells the guard changes. */
  private readonly slots = new Int32Array(4 * SLOTS);
  private readonly view: RecordView;
  private readonly style: SeparatedStyle;
  private readonly field: ReturnType<typeof fieldPrinter>;

  constructor(view: RecordView, style: SeparatedStyle) {
    [this.view, this.style, this.field] = [view, style, fieldPrinter(view.columns, style)];
  }

  /** Adds the row's cells, and a byte after them. */
  copy(id: number, out: ByteList, after: number): void {
    const { slots } = this;
    const slot = 4 * (id & (SLOTS - 1));
    if (slots[slot] !== id + 1) this.encode(id, slot);
    else if (this.style.guard !== undefined) this.style.guard.changed += slots[slot + 3];
    const [from, to] = [this.bytes.items, out.reserve(slots[slot + 2] - slots[slot + 1] + 1)];
    let { length } = out;
    for (let at = slots[slot + 1], end = slots[slot + 2]; at < end; at++) to[length++] = from[at];
    to[length] = after;
    out.length = length + 1;
  }

  private encode(id: number, slot: number): void {
    const { bytes, slots } = this;
    const { guard, delimiter } = this.style;
    if (bytes.length > KEPT_BYTES) {
      bytes.length = 0;
      slots.fill(0);
    }
    const changed = guard?.changed ?? 0;
    const cells = this.view.cells(id);
    slots[slot] = id + 1;
    slots[slot + 1] = bytes.length;
    for (let column = 0; column < cells.length; column++) {
      if (column > 0) append(bytes, delimiter);
      append(bytes, this.field(cells[column], column));
    }
    slots[slot + 2] = bytes.length;
    slots[slot + 3] = (guard?.changed ?? 0) - changed;
  }
}

/** Gives what `separatedPrinter` would for this view. Needs a view that has `sides`, and a separator of one byte. */
export async function* pairLines(
  view: Required<PairView>,
  stream: EdgeStream,
  style: SeparatedStyle,
  tally: { pairs: number },
): AsyncGenerator<Piece> {
  const { sides, byEdits } = view;
  const [lefts, rights] = sides.map((side) => new EncodedRows(side, style));
  const separator = style.delimiter.charCodeAt(0);
  const out = new ByteList();
  /** Returns the first edge that did not fit in the piece. */
  function fill(edges: Edges, first: number): number {
    let edge = first;
    for (; edge < edges.length && out.length < PIECE_BYTES; edge++) {
      out.reserve(NUMBER_BYTES);
      appendNumber(out, edges.lefts.items[edge], separator);
      appendNumber(out, edges.rights.items[edge], separator);
      if (edges.ranks !== undefined) appendNumber(out, edges.ranks[edge], separator);
      append(out, cellText(edges.scores[edge]));
      out.items[out.length++] = separator;
      if (byEdits && edges.distances.items[edge] === NO_DISTANCE) out.items[out.length++] = separator;
      else if (byEdits) appendNumber(out, edges.distances.items[edge], separator);
      lefts.copy(edges.lefts.items[edge], out, separator);
      rights.copy(edges.rights.items[edge], out, NEW_LINE);
    }
    return edge;
  }
  for await (const edges of stream) {
    if (tally.pairs === 0 && edges.length > 0)
      yield `${columnNames(view.columns).map(fieldPrinter(view.columns, style)).join(style.delimiter)}\n`;
    tally.pairs += edges.length;
    for (let edge = 0; edge < edges.length; out.length = 0) {
      edge = fill(edges, edge);
      yield [out.items.slice(0, out.length)];
    }
  }
}
