/** The text of the inputs less some rows, as one file of the first one's format. */
import { quoted } from '../../src/io/formats/escape.js';
import type { Records } from '../../src/io/store/records.js';
import type { Originals, SourceText } from '../input/originals.js';
import type { Output } from './output.js';

/** Characters written at a time. */
const PIECE_LENGTH = 2 ** 16;

/** Puts a JSON array's commas right where its first items are dropped, or several files are joined. */
class ArrayText {
  private isEmpty = true;

  fit(text: string, isItem: boolean): string {
    const hasComma = /^\s*,/.test(text);
    const fitted =
      this.isEmpty && hasComma ? text.replace(',', '') : isItem && !this.isEmpty && !hasComma ? `,${text}` : text;
    if (/\S/.test(fitted)) this.isEmpty = !isItem && /[[{]\s*$/.test(fitted);
    return fitted;
  }
}

export function* keptText(
  records: Records,
  originals: Originals,
  isKept: (id: number) => boolean,
  output: Output,
): Generator<string> {
  const { format, delimiter } = records.layout;
  const [first] = originals.sources;
  const { guard } = output;
  const prefixOf = (cell: string): string => guard?.prefixOf(cell, true) ?? '';
  const guarded = (text: string, { prefixCells }: SourceText): string =>
    guard === undefined || prefixCells === undefined || !/[=+\-@＝＋－＠\t\r]/.test(text)
      ? text
      : prefixCells(text, prefixOf);
  const array = format === 'json' ? new ArrayText() : undefined;
  let lineEnd: string | undefined;
  let endsLine = true;
  const fitted = (text: string, isItem: boolean): string => {
    if (array !== undefined || text === '') return array?.fit(text, isItem) ?? '';
    lineEnd ??= /\r\n?|\n/.exec(text)?.[0];
    // A file's last line may have no end, and the next file's rows must not run on from it.
    const start = isItem && !endsLine ? (lineEnd ?? '\n') : '';
    endsLine = /[\r\n\ufeff]$/.test(text);
    return start + text;
  };
  let piece = first.mark;
  for (const [number, source] of originals.sources.entries()) {
    for (let id = source.from; id < (originals.sources[number + 1]?.from ?? records.rows.count); id++) {
      const { before, raw } = originals.textOf(id);
      if (source === first) piece += fitted(guarded(before, first), false);
      if (!isKept(id)) continue;
      // A later table may have other separators, or its columns in another order.
      const again = (): string =>
        records
          .cells(id)
          .map((cell) => quoted(prefixOf(cell) + cell, delimiter))
          .join(delimiter);
      piece += fitted(
        source === first || first.prefixCells === undefined ? guarded(raw, source) : again() + (lineEnd ?? '\n'),
        true,
      );
      if (piece.length < PIECE_LENGTH) continue;
      yield piece;
      piece = '';
    }
  }
  yield piece + fitted(guarded(first.after?.() ?? '', first), false);
}
