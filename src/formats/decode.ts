/** Bytes to text. Nothing is ever replaced by U+FFFD: bytes that do not fit the encoding are an error. */
import { isAscii, isUtf8 } from 'node:buffer';
import { invalid } from '../checks.js';
import type { ByteSource } from './bytes.js';
import { countLineBreaks } from './lines.js';
import type { Reading } from './types.js';

const BYTE_ORDER_MARKS: [encoding: string, hex: string][] = [
  ['utf-8', 'efbbbf'],
  ['utf-32le', 'fffe0000'],
  ['utf-32be', '0000feff'],
  ['utf-16le', 'fffe'],
  ['utf-16be', 'feff'],
];
const OTHER_FILES: [what: string, hex: string][] = [
  ['an old Excel (.xls) or a password-protected Office file', 'd0cf11e0'],
  ['a PDF file', '255044462d'],
  ['a zip archive', '504b0304'],
  ['a bzip2 file', '425a6839314159'],
  ['an xz file', 'fd377a585a'],
  ['a Zstandard file', '28b52ffd'],
];
const REPLACEMENT = '\ufffd';
const NAME_THE_ENCODING = 'Name its encoding with --encoding, such as windows-1252, windows-1251 or shift_jis.';

function startsWith(head: Buffer, hex: string): boolean {
  return head.toString('hex', 0, hex.length / 2) === hex;
}

/** Without a mark, UTF-16 shows in the zero halves of its spaces, digits, line ends and Latin letters. */
function guessUtf16(head: Buffer): string | undefined {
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

class Decoder {
  private readonly reading: Reading;
  private line = 1;
  private endsInReturn = false;

  constructor(reading: Reading) {
    this.reading = reading;
  }

  /** UTF-8; or, when it was only assumed and the first bytes beyond ASCII are something else, Windows-1252. */
  async *utf8(chunks: AsyncIterable<Buffer>, assumed: boolean): AsyncGenerator<string> {
    const iterator = wholeCharacters(chunks);
    let undecided = assumed;
    for await (const bytes of iterator) {
      const text = bytes.toString('utf8');
      if (!isUtf8(bytes)) {
        if (!undecided || mostlyUtf8(text)) {
          const cause = assumed ? 'is not UTF-8, though other lines are' : 'is not UTF-8';
          throw this.refuse(text, REPLACEMENT, cause, 'Mend that line, or name one encoding for all with --encoding.');
        }
        this.reading.note('not UTF-8, so read as Windows-1252. If letters look wrong, use --encoding.');
        yield* this.legacy(prepend(bytes, iterator), 'windows-1252');
        return;
      }
      undecided &&= isAscii(bytes);
      yield this.checked(text);
    }
  }

  async *legacy(chunks: AsyncIterable<Buffer>, encoding: string): AsyncGenerator<string> {
    const { default: iconv } = await import('iconv-lite');
    if (!iconv.encodingExists(encoding))
      throw invalid('The encoding', encoding, 'a name such as utf-8, windows-1251 or shift_jis');
    const decoder = iconv.getDecoder(encoding);
    const unicode = /^(utf|ucs)/i.test(encoding);
    const take = (text: string): string => {
      if (!unicode && text.includes(REPLACEMENT))
        throw this.refuse(text, REPLACEMENT, `is not ${encoding}`, NAME_THE_ENCODING);
      return this.checked(text);
    };
    let length = 0;
    for await (const chunk of chunks) {
      length += chunk.length;
      yield take(decoder.write(chunk));
    }
    if (/^utf-?(16|32)/i.test(encoding) && length % 2 === 1) {
      throw this.reading.malformed(`it ends in the middle of a ${encoding} character.`, 'Get the file again.');
    }
    yield take(decoder.end() ?? '');
  }

  private checked(text: string): string {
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

  private refuse(text: string, culprit: string, cause: string, remedy: string): Error {
    const line = this.lineAfter(text.slice(0, text.indexOf(culprit)));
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

export async function* decodeText({ head, chunks }: ByteSource, reading: Reading): AsyncGenerator<string> {
  const other = OTHER_FILES.find(([, hex]) => startsWith(head, hex));
  if (other !== undefined)
    throw reading.malformed(`this is ${other[0]}.`, 'Unpack it, or save it as text, CSV or xlsx.', { binary: true });
  const marked = BYTE_ORDER_MARKS.find(([, hex]) => startsWith(head, hex))?.[0];
  const encoding = marked ?? reading.options.encoding ?? guessUtf16(head);
  const decoder = new Decoder(reading);
  const isUtf8Name = encoding === undefined || /^utf-?8$/i.test(encoding);
  let atStart = true;
  for await (const text of isUtf8Name
    ? decoder.utf8(chunks, encoding === undefined)
    : decoder.legacy(chunks, encoding)) {
    if (text === '') continue;
    yield atStart ? text.replace(/^\ufeff+/, '') : text;
    atStart = false;
  }
}
