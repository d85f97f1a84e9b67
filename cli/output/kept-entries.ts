/** The cards or references of the inputs less some, byte for byte, as one file. A card may name its own encoding, so it must come back in that. */
import iconv from 'iconv-lite';
import type { Card } from '../../src/io/formats/entries/grammar.js';
import { mergeCards } from '../../src/io/formats/entries/vcard-merge.js';
import type { Originals, SourceText } from '../input/originals.js';

/** Bytes written at a time. */
const PIECE_BYTES = 2 ** 16;
const MARK = /^(\ufeff|\xef\xbb\xbf)+/;
/** The first and the last lines of a Web of Science file. Its readers stop at the last. */
const [WOS_HEAD, WOS_END] = [/^(FN|VR) .*\r?\n/gm, /^EF\s*$/m];

/** `membersOf` gives the cards that are merged in a card's place, the survivor first. */
export function* keptEntries(
  originals: Originals,
  count: number,
  isKept: (id: number) => boolean,
  membersOf?: (id: number) => number[] | undefined,
): Generator<Uint8Array[]> {
  const { sources } = originals;
  const encodings = new Set(sources.map(({ reading }) => reading.encoding));
  const encoding = (encodings.size === 1 && sources[0].reading.encoding) || 'utf-8';
  const encode = (text: string): Buffer => iconv.encode(text, encoding, { addBOM: false });
  const bytesOf = (text: string, { reading }: SourceText): Buffer => {
    if (!reading.holdsBytes) return encode(text);
    const bytes = Buffer.from(text, 'latin1');
    return reading.encoding === undefined || reading.encoding === encoding
      ? bytes
      : encode(iconv.decode(bytes, reading.encoding));
  };
  const cardOf = (id: number): Card => originals.sourceOf(id).cardOf?.(originals.textOf(id).raw) as Card;

  let [piece, size, lineEnd, endsLine]: [Buffer[], number, string | undefined, boolean] = [[], 0, undefined, true];
  const add = (text: string, source: SourceText | undefined, startsLine = false): void => {
    if (text === '') return;
    lineEnd ??= /\r\n?|\n/.exec(text)?.[0];
    // A file's last line may have no end, and what comes next must not run on from it.
    const whole = (startsLine && !endsLine ? (lineEnd ?? '\n') : '') + text;
    endsLine = /[\r\n]$/.test(text) || text.replace(MARK, '') === '';
    size += piece[piece.push(source ? bytesOf(whole, source) : encode(whole)) - 1].length;
  };
  for (const [number, source] of sources.entries()) {
    for (let id = source.from; id < (sources[number + 1]?.from ?? count); id++) {
      // Between the entries of a later file there may be abbreviations that they use.
      const { before, raw } = originals.textOf(id);
      const isJoint = number > 0 && id === source.from;
      add(
        isJoint ? before.replace(MARK, '').replace(source.format === 'wos' ? WOS_HEAD : MARK, '') : before,
        source,
        isJoint,
      );
      // The file's mark stays, whatever becomes of its first entry.
      if (id === 0) add(MARK.exec(raw)?.[0] ?? '', source);
      const [survivor, ...others] = (isKept(id) && membersOf?.(id)) || [];
      if (survivor !== undefined) {
        const [head, added, tail] = mergeCards(cardOf(survivor), others.map(cardOf));
        add(head.replace(MARK, ''), originals.sourceOf(survivor), true);
        add(added, undefined);
        add(tail, originals.sourceOf(survivor));
      } else if (isKept(id))
        add(id === source.from ? raw.replace(MARK, '') : raw, source, isJoint || membersOf !== undefined);
      if (size < PIECE_BYTES) continue;
      yield [Buffer.concat(piece)];
      [piece, size] = [[], 0];
    }
    const after = source.after?.() ?? '';
    add(source.format === 'wos' && number < sources.length - 1 ? after.replace(WOS_END, '') : after, source);
  }
  yield [Buffer.concat(piece)];
}
