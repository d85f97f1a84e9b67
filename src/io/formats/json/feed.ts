import { overLimit } from '../../../support/checks.js';
import { MAX_TEXT_LENGTH } from '../../../support/limits.js';
import { countLineBreaks, rowTooLong } from '../lines.js';
import type { Reading } from '../types.js';
import { BadSyntax, MAX_DEPTH, TooDeep } from './syntax.js';

/** UTF-16 units of a document that are in memory at once: all of a layout by columns, or what surrounds an array. */
export const MAX_HELD_LENGTH = 2 ** 26;
export const MEND_IT = 'Mend it, or set --input-format or --skip-lines.';

/** The part of an input that has been read and not yet used. */
export class Feed {
  readonly reading: Reading;
  text = '';
  ended = false;
  /** The lines that have been taken. */
  lines = 0;
  private readonly pieces: AsyncIterator<string>;
  private passed = '';

  constructor(texts: AsyncIterable<string>, reading: Reading) {
    this.pieces = texts[Symbol.asyncIterator]();
    this.reading = reading;
  }

  /** Doubles the text, up to just past `limit`, so that scanning it again each time takes linear time in all. */
  async grow(limit: number): Promise<void> {
    const wanted = Math.min(2 * this.text.length, limit);
    const parts = [this.text];
    let { length } = this.text;
    do {
      const next = await this.pieces.next();
      if (next.done) this.ended = true;
      else length += parts[parts.push(next.value) - 1].length;
    } while (length <= wanted && !this.ended);
    this.text = parts.join('');
  }

  /** Reads more of a row that is not whole yet. */
  growRow(line: number): Promise<void> {
    if (this.text.length > MAX_TEXT_LENGTH) throw rowTooLong(this.reading, line);
    return this.grow(MAX_TEXT_LENGTH);
  }

  /** Reads more of a text that has to be held whole. */
  async growHeld(): Promise<void> {
    await this.grow(MAX_HELD_LENGTH);
    if (this.text.length <= MAX_HELD_LENGTH) return;
    const what = `${this.reading.name}: the length of the JSON that is outside an array of rows`;
    const remedy = 'Name the array with --json-path, or save the rows as JSON Lines.';
    throw overLimit(what, this.text.length, MAX_HELD_LENGTH, remedy);
  }

  async holdAll(): Promise<void> {
    while (!this.ended) await this.growHeld();
  }

  take(length: number): string {
    const taken = this.text.slice(0, length);
    this.text = this.text.slice(length);
    return taken;
  }

  /** The next line and its end, if all of it has been read. */
  takeLine(): string | undefined {
    const { text, ended } = this;
    const at = text.search(/[\r\n]/);
    if (at < 0 ? !ended || text === '' : !ended && at === text.length - 1 && text[at] === '\r') return undefined;
    this.lines++;
    return this.take(at < 0 ? text.length : at + (text.startsWith('\r\n', at) ? 2 : 1));
  }

  async skipLines(count: number): Promise<void> {
    while (this.lines < count) {
      const line = this.takeLine();
      if (line !== undefined) this.pass(line);
      else if (this.ended) return;
      else await this.growRow(this.lines + 1);
    }
  }

  /** Sets aside text that belongs to no row, if it is going to be written back. */
  pass(text: string): void {
    if (this.reading.needs.raw) this.passed += text;
  }

  takePassed(): string {
    const { passed } = this;
    this.passed = '';
    return passed;
  }

  /** The line of a place in the text, as long as only whole lines have been taken. */
  lineAt(at: number): number {
    return this.lines + countLineBreaks(this.text.slice(0, at)) + 1;
  }

  /** Words a fault of syntax for the user. Any other error is returned as it is. */
  explain(error: unknown, where: (at: number) => string): unknown {
    const { reading } = this;
    if (error instanceof TooDeep)
      return overLimit(`${reading.name}: the nesting of the JSON`, MAX_DEPTH + 1, MAX_DEPTH, 'Flatten its records.');
    if (!(error instanceof BadSyntax)) return error;
    return reading.malformed(`the JSON is not valid (${error.message}) ${where(error.at)}.`, MEND_IT);
  }

  async close(): Promise<void> {
    await this.pieces.return?.();
  }
}
