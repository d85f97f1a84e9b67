/** Pairs as lines of CSV or TSV, made straight from the arrays of their ids. */
import { ByteList } from '../../src/indexer/byte-list.js';
import { fieldPrinter, type SeparatedStyle } from '../../src/io/formats/printers.js';
import { cellText, columnNames, type Piece } from '../../src/io/formats/view.js';
import { type EdgeStream, type Edges, NO_DISTANCE } from '../../src/join/core/edges.js';
import type { PairView } from './pairs.js';
import { appendNumber, appendText, NUMBER_BYTES, RowBytes } from './row-bytes.js';

/** Lines are handed on when they take more than this. */
const PIECE_BYTES = 2 ** 18;
const NEW_LINE = 10;

/** Gives what `separatedPrinter` would for this view. Needs a view that has `sides`, and a separator of one byte. */
export async function* pairLines(
  view: Required<PairView>,
  stream: EdgeStream,
  style: SeparatedStyle,
  tally: { pairs: number },
): AsyncGenerator<Piece> {
  const { sides, byEdits } = view;
  const [lefts, rights] = sides.map((side) => new RowBytes(side, style));
  const separator = style.delimiter.charCodeAt(0);
  const out = new ByteList();
  /** Returns the first edge that did not fit in the piece. */
  function fill(edges: Edges, first: number): number {
    let edge = first;
    for (; edge < edges.length && out.length < PIECE_BYTES; edge++) {
      out.reserve(3 * NUMBER_BYTES);
      appendNumber(out, edges.lefts.items[edge], separator);
      appendNumber(out, edges.rights.items[edge], separator);
      if (edges.ranks !== undefined) appendNumber(out, edges.ranks[edge], separator);
      appendText(out, cellText(edges.scores[edge]), separator);
      out.reserve(NUMBER_BYTES);
      if (byEdits && edges.distances.items[edge] === NO_DISTANCE) out.items[out.length++] = separator;
      else if (byEdits) appendNumber(out, edges.distances.items[edge], separator);
      lefts.append(edges.lefts.items[edge], out);
      rights.append(edges.rights.items[edge], out);
      out.items[out.length - 1] = NEW_LINE;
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
