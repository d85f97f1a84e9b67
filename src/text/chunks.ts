import { checkInteger, checkOptions, checkString } from '../support/checks.js';

/** A piece of a text. `text` is `original.slice(start, end)`. */
export interface Chunk {
  text: string;
  start: number;
  end: number;
}

/** Options of `chunkText`. */
export interface ChunkOptions {
  /** The fewest characters in every chunk but the last. Default 1,000. */
  minLength?: number;
}

const DEFAULT_MIN_LENGTH = 1000;
/** The paper drops paragraphs of more than 20,000 characters. We split them. */
const HUGE_PARAGRAPH = 20_000;
const LINE_BREAK = /\r\n?|\n/g;

interface Span {
  start: number;
  end: number;
}

/** The stretches of text between blank lines, without the white space around them. */
export function* paragraphs(text: string): Generator<Span> {
  let start = 0;
  let end = text.length;
  for (const { 0: space, index } of text.matchAll(/\s{2,}|^\s|\s$/g)) {
    if (index + space.length === text.length) {
      end = index;
    } else if (index === 0 || (space.match(LINE_BREAK)?.length ?? 0) >= 2) {
      if (index > 0) yield { start, end: index };
      start = index + space.length;
    }
  }
  if (start < end) yield { start, end };
}

/** The offset `count` characters on from `from`, at most `to`. CRLF is one character, so line ends do not move cuts. */
function advance(text: string, from: number, to: number, count: number): { at: number; left: number } {
  let at = from;
  let left = count;
  for (; at < to && left > 0; left--) {
    const point = text.codePointAt(at) as number;
    at += point > 0xffff || (point === 13 && text[at + 1] === '\n') ? 2 : 1;
  }
  return { at, left };
}

/** Cuts a huge paragraph about every `length` characters, at white space where there is some nearby. */
function* split(text: string, { start, end }: Span, length: number): Generator<Span> {
  for (let from = start; from < end; ) {
    const earliest = advance(text, from, end, length).at;
    const space = text.slice(earliest, Math.min(end, earliest + length)).search(/\s/);
    const cut = earliest + Math.max(space, 0);
    yield { start: from, end: cut };
    from = cut;
    while (from < end && /\s/.test(text[from])) from++;
  }
}

/**
 * Joins paragraphs until a chunk has `minLength` characters, as Kaser and Lemire do, but drops only the white space
 * between chunks: the last short piece is kept, and a paragraph of more than 20,000 characters is split.
 */
export function chunkText(text: string, options: ChunkOptions = {}): Chunk[] {
  checkString('text', text);
  checkOptions(options, ['minLength']);
  const minLength = options.minLength === undefined ? DEFAULT_MIN_LENGTH : options.minLength;
  checkInteger('minLength', minLength, 1);
  const chunks: Chunk[] = [];
  let open: Span | undefined;
  let missing = minLength;
  const close = ({ start, end }: Span): void => {
    chunks.push({ text: text.slice(start, end), start, end });
    open = undefined;
    missing = minLength;
  };
  for (const paragraph of paragraphs(text)) {
    const huge = advance(text, paragraph.start, paragraph.end, HUGE_PARAGRAPH).at < paragraph.end;
    for (const { start, end } of huge ? split(text, paragraph, minLength) : [paragraph]) {
      missing = advance(text, open?.end ?? start, end, missing).left;
      open = { start: open?.start ?? start, end };
      if (missing === 0) close(open);
    }
  }
  if (open !== undefined) close(open);
  return chunks;
}
