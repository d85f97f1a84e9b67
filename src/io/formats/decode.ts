/** Bytes to text. Nothing is ever replaced by U+FFFD: bytes that do not fit the encoding are an error. */
import { isAscii, isUtf8 } from 'node:buffer';
import { invalid } from '../../support/checks.js';
import type { ByteSource } from './bytes.js';
import { refuseBinary } from './foreign.js';
import { countLineBreaks } from './lines.js';
import { peek } from './peek.js';
import type { Reading } from './types.js';

const BYTE_ORDER_MARKS: [encoding: string, hex: string][] = [
  ['utf-8', 'efbbbf'],
  ['utf-32le', 'fffe0000'],
  ['utf-32be', '0000feff'],
  ['utf-16le', 'fffe'],
  ['utf-16be', 'feff'],
];
const REPLACEMENT = '\ufffd';
/** Half of a surrogate pair, alone. */
const HALF_CHARACTER = /\p{Cs}/u;
/** Bytes that are read on from the first that is not UTF-8, to judge the code page by. */
const EVIDENCE_BYTES = 2 ** 18;
/** Its bytes are all ASCII, so only a page's label can show it. iconv-lite lacks it. */
const ESCAPED_JAPANESE = 'iso-2022-jp';
const NAME_THE_ENCODING = 'Name its encoding with --encoding, such as windows-1252, windows-1251 or shift_jis.';

const marksOf = new WeakMap<Reading, string>();

/** The U+FEFF, if any, that `decodeText` took off the start. It is known once the first text has come. */
export function byteOrderMarks(reading: Reading): string {
  return marksOf.get(reading) ?? '';
}

export function hadByteOrderMark(reading: Reading): boolean {
  return byteOrderMarks(reading) !== '';
}

function startsWith(head: Buffer, hex: string): boolean {
  return head.toString('hex', 0, hex.length / 2) === hex;
}

/** Without a mark, UTF-16 shows in the zero halves of its spaces, digits, line ends and Latin letters. */
function guessUtf16(head: Buffer): string | undefined {
  // One zero among several lines of UTF-8 is a stray: in UTF-16, each line end would have its own.
  if (head.indexOf(0) === head.lastIndexOf(0) && head.indexOf(10) < head.lastIndexOf(10) && isUtf8(head))
    return undefined;
  const [big, little] = [0, 1].map((zero) => {
    let count = 0;
    for (let at = 0; at + 1 < head.length; at += 2) {
      const other = head[at + 1 - zero];
      // U+4E00 and its like have a zero half too, so letters count for less than spaces and line ends.
      if (head[at + zero] === 0 && other > 0 && other < 128)
        count += other === 10 || other === 13 || other === 32 ? 8 : 1;
    }
    return count;
  });
  if (Math.max(big, little) < Math.max(head.length / 32, 2 * Math.min(big, little), 1)) return undefined;
  return little > big ? 'utf-16le' : 'utf-16be';
}

/** How many bytes at the end belong to a UTF-8 character that is not complete yet. */
function incompleteTail(bytes: Buffer): number {
  for (let back = 1; back <= Math.min(3, bytes.length); back++) {
    const byte = bytes[bytes.length - back];
    if (byte < 0x80) return 0;
    if (byte >= 0xc0) return Math.clz32(~byte << 24) > back ? back : 0;
  }
  return 0;
}

/** Whether more of the non-ASCII characters are good UTF-8 than not. */
function mostlyUtf8(text: string): boolean {
  const beyondAscii = text.replace(/[\0-\x7f]+/g, '');
  return 2 * beyondAscii.replaceAll(REPLACEMENT, '').length >= beyondAscii.length;
}

function nodeDecoder(encoding: string): { write(bytes: Buffer): string; end(): string } {
  const decoder = new TextDecoder(encoding);
  return { write: (bytes) => decoder.decode(bytes, { stream: true }), end: () => decoder.decode() };
}

class Decoder {
  private line = 1;
  private endsInReturn = false;

  constructor(private readonly reading: Reading) {}

  /** UTF-8; or, when it was only assumed and the first bytes beyond ASCII are something else, a code page. */
  async *utf8(chunks: AsyncIterable<Buffer>, assumed: boolean, declared?: string): AsyncGenerator<string> {
    const iterator = wholeCharacters(chunks);
    let undecided = assumed;
    for await (const bytes of iterator) {
      const ascii = isAscii(bytes);
      const text = bytes.toString(ascii ? 'latin1' : 'utf8');
      if (!ascii && !isUtf8(bytes)) {
        const { head, all } = await peek(prepend(bytes, iterator), undecided ? bytes.length + EVIDENCE_BYTES : 0);
        const evidence = Buffer.concat(head);
        if (!undecided || (declared === undefined && mostlyUtf8(evidence.toString()))) {
          const cause = assumed ? 'is not UTF-8, though other lines are' : 'is not UTF-8';
          throw this.refuse(text, REPLACEMENT, cause, 'Mend that line, or name one encoding for all with --encoding.');
        }
        const { chooseCodePage } = await import('./code-page.js');
        yield* this.named(all, chooseCodePage(evidence, declared, this.reading));
        return;
      }
      undecided &&= ascii;
      yield this.checked(text);
    }
  }

  async *named(chunks: AsyncIterable<Buffer>, encoding: string): AsyncGenerator<string> {
    const { default: iconv } = await import('iconv-lite');
    if (!iconv.encodingExists(encoding) && encoding !== ESCAPED_JAPANESE)
      throw invalid('The encoding', encoding, 'a name such as utf-8, windows-1251 or shift_jis');
    const decoder =
      encoding === ESCAPED_JAPANESE ? nodeDecoder(encoding) : iconv.getDecoder(encoding, { stripBOM: false });
    if (encoding !== ESCAPED_JAPANESE) this.reading.encoding = encoding;
    // An encoding that has all of Unicode can hold a U+FFFD that is no mistake.
    const written = /^(gb[-_ ]?18030|utf[-_ ]?32|ucs[-_ ]?4)/i.test(encoding)
      ? iconv.encode(REPLACEMENT, encoding, { addBOM: false })
      : undefined;
    let [unmet, tail] = [0, Buffer.alloc(0)];
    const unitBytes = /^(utf[-_ ]?16|ucs[-_ ]?2)/i.test(encoding)
      ? 2
      : /^(utf[-_ ]?32|ucs[-_ ]?4)/i.test(encoding)
        ? 4
        : 1;
    if (unitBytes === 1) this.reading.legacyEncoding = true;
    const take = (text: string): string => {
      // The UTF-16 decoder passes bad bytes on, where the others replace them.
      const culprit = unitBytes === 2 ? HALF_CHARACTER : REPLACEMENT;
      unmet -= text.split(culprit).length - 1;
      if (unmet < 0) throw this.refuse(text, culprit, `is not ${encoding}`, NAME_THE_ENCODING);
      return this.checked(text);
    };
    let [length, half] = [0, ''];
    for await (const chunk of chunks) {
      length += chunk.length;
      if (written !== undefined) {
        const bytes = Buffer.concat([tail, chunk]);
        for (let at = bytes.indexOf(written); at >= 0; at = bytes.indexOf(written, at + 1)) unmet++;
        tail = bytes.subarray(1 - written.length);
      }
      const text = half + decoder.write(chunk);
      half = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
      yield take(text.slice(0, text.length - half.length));
    }
    if (length % unitBytes !== 0) {
      const problem = `it ends in the middle of a ${encoding} character, on line ${this.line}.`;
      throw this.reading.malformed(problem, 'Get the file again.', { line: this.line });
    }
    yield take(half + (decoder.end() ?? ''));
  }

  checked(text: string): string {
    if (text.includes('\0')) {
      throw this.refuse(
        text,
        '\0',
        'has a zero byte, so this is not text',
        'If it is UTF-16, say --encoding utf-16le or utf-16be.',
      );
    }
    this.line = this.lineAfter(text);
    if (text !== '') this.endsInReturn = text.endsWith('\r');
    return text;
  }

  private lineAfter(text: string): number {
    return this.line + countLineBreaks(text) - (this.endsInReturn && text.startsWith('\n') ? 1 : 0);
  }

  private refuse(text: string, culprit: string | RegExp, cause: string, remedy: string): Error {
    const line = this.lineAfter(text.slice(0, text.search(culprit)));
    return this.reading.malformed(`line ${line} ${cause}.`, remedy, { line, binary: text.includes('\0') });
  }
}

async function* wholeCharacters(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let tail: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    const bytes = tail.length === 0 ? chunk : Buffer.concat([tail, chunk]);
    const whole = bytes.length - incompleteTail(bytes);
    tail = bytes.subarray(whole);
    yield bytes.subarray(0, whole);
  }
  yield tail;
}

async function* prepend(first: Buffer, rest: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  yield first;
  yield* rest;
}

/** @param declared The code page that the text itself names. It counts if the bytes are not UTF-8. */
export async function* decodeText(
  { head, chunks }: ByteSource,
  reading: Reading,
  declared?: string,
): AsyncGenerator<string> {
  refuseBinary(head, reading);
  const marked = BYTE_ORDER_MARKS.find(([, hex]) => startsWith(head, hex))?.[0];
  const encoding = marked ?? reading.options.encoding ?? (declared === ESCAPED_JAPANESE ? declared : guessUtf16(head));
  const decoder = new Decoder(reading);
  const isUtf8Name = encoding === undefined || /^utf[-_ ]?8$/i.test(encoding);
  let atStart = true;
  for await (const text of isUtf8Name
    ? decoder.utf8(chunks, encoding === undefined, declared)
    : decoder.named(chunks, encoding)) {
    const marks: number = atStart ? text.search(/[^\ufeff]|$/) : 0;
    if (marks > 0) marksOf.set(reading, byteOrderMarks(reading) + text.slice(0, marks));
    if (marks === text.length) continue;
    atStart = false;
    yield text.slice(marks);
  }
}

/** Each byte as one character, for a reader that decodes each value by itself. */
export async function* asBytes({ chunks }: ByteSource, reading: Reading): AsyncGenerator<string> {
  const decoder = new Decoder(reading);
  for await (const chunk of chunks) yield decoder.checked(chunk.toString('latin1'));
}
