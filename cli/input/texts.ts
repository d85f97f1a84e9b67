/** The texts that `scan` reads, and the lines that its finds are in. */
import { type ByteSource, openBytes } from '../../src/io/formats/bytes.js';
import { decodeText } from '../../src/io/formats/decode.js';
import { declaredCharset } from '../../src/io/formats/html-sniff.js';
import { countLineBreaks } from '../../src/io/formats/lines.js';
import { Reading } from '../../src/io/formats/types.js';
import type { PlacedFind, ScannedText, Window } from '../../src/search/pooled/scan-windows.js';
import { GramsieveError } from '../../src/support/errors.js';
import { lowerBound } from '../../src/support/int-list.js';
import { say } from '../output/messages.js';
import type { DocumentPath } from './documents.js';

/** Characters of a long line that are shown on either side of a find. */
const CONTEXT = 80;

export interface Place {
  file: string;
  line?: number;
  /** The line, or the part of it around the find, and where in that the find starts. */
  context: string;
  at: number;
}

export class Texts {
  /** Of each text so far: its file, and for a cell, the line of its row. */
  private readonly sources = new Map<number, { file: string; line?: number }>();
  private count = 0;
  private forgotten = 0;
  /** The line at which each window starts. */
  private readonly firstLines = new WeakMap<Window, number>();
  private last: Window | undefined;
  private breaks: { window: Window; ends: number[] } | undefined;

  async *ofFiles(documents: readonly DocumentPath[], encoding: string | undefined): AsyncGenerator<ScannedText> {
    for (const { path, found } of documents) {
      const bytes = await openBytes(path);
      this.sources.set(this.count++, { file: bytes.name });
      yield decoded(bytes, encoding, found);
    }
  }

  async *ofCells(paths: readonly string[], column: string, options: object): AsyncGenerator<ScannedText> {
    const [{ openSource }, { findColumn }] = await Promise.all([
      import('../../src/io/formats/source.js'),
      import('../../src/io/formats/columns.js'),
    ]);
    for (const path of paths) {
      const source = await openSource(path, { ...options, columns: [column], onNote: say });
      const place = findColumn(path, source.columns, column);
      for await (const { cells, line } of source) {
        this.sources.set(this.count++, { file: path === '-' ? 'standard input' : path, line });
        yield cells[place] ?? '';
      }
    }
  }

  /** Needs to hear of every window, in order. */
  readonly onWindow = (window: Window): void => {
    const { last } = this;
    const passed = last?.source === window.source ? last.text.slice(0, window.offset - last.offset) : undefined;
    this.firstLines.set(
      window,
      last && passed !== undefined ? (this.firstLines.get(last) as number) + countLineBreaks(passed) : 1,
    );
    this.last = window;
  };

  /** Needs the finds in order. */
  placeOf({ window, start, end }: PlacedFind): Place {
    const { text, offset, source } = window;
    while (this.forgotten < source) this.sources.delete(this.forgotten++);
    if (this.breaks?.window !== window)
      this.breaks = { window, ends: Array.from(text.matchAll(/\r\n?|\n/g), (found) => found.index + found[0].length) };
    const { ends } = this.breaks;
    const before = lowerBound(ends, start - offset + 1);
    const from = Math.max(ends[before - 1] ?? 0, start - offset - CONTEXT);
    const to = Math.min(ends[lowerBound(ends, end - offset + 1)] ?? text.length, end - offset + CONTEXT);
    const { file, line = (this.firstLines.get(window) as number) + before } = this.sources.get(source) as Place;
    const context = text
      .slice(from, to)
      .replace(/[\r\n\t]/g, ' ')
      .trimEnd()
      .replace(/^\p{Surrogate}|\p{Surrogate}$/gu, ' ');
    return { file, line, context, at: start - offset - from };
  }
}

/** `found` is set for a file in a folder, which may well be a picture or the like. */
export async function* decoded(
  bytes: ByteSource,
  encoding: string | undefined,
  found: boolean,
): AsyncGenerator<string> {
  try {
    yield* decodeText(bytes, new Reading(bytes.name, { encoding, onNote: say }), declaredCharset(bytes));
  } catch (error) {
    if (!(found && error instanceof GramsieveError && error.details.binary)) throw error;
    say(`${bytes.name} is not text, so it is left out.`);
  } finally {
    bytes.close();
  }
}
