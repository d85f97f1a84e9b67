/** Cuts whole lines of separated values into records. This is the hot loop of reading a table. */

export interface Dialect {
  delimiter: string;
  /** Whether a field may be quoted. Without quotes, a tab-separated `\N` is an empty value, as in IMDb's files. */
  quotes: boolean;
  /** Whether the spaces after a separator belong to it. */
  spaced: boolean;
  /** Whether `\"` within quotes is a quote, even where it could end the field. */
  backslashes?: boolean;
  /** Whether the first line is Excel's `sep=`. */
  declared?: boolean;
}

/** No text has a zero, so a row is never split by it. */
export const NO_DELIMITER = '\0';
export const WHOLE_LINES: Dialect = { delimiter: NO_DELIMITER, quotes: false, spaced: false };

const [LF, CR, QUOTE, BACKSLASH, BYTE_ORDER_MARK] = [10, 13, 34, 92, 0xfeff];

/** It remembers where the next separator and line ends are, so that no stretch of text is searched twice. */
export class Scanner {
  /** Where the next record starts. */
  at = 0;
  /** Whether the last record has a line break within quotes. */
  spansLines = false;
  /** Whether such a field ends in a stray quote, and so has most likely swallowed other rows. */
  swallows = false;
  /** Turns true at the first field that makes sense only so. */
  backslashes: boolean;
  /** Whether more text may follow, which could still give a field with backslashes its end. */
  mayGoOn = false;
  /** Hears where each cell starts, and whether quotes enclose it. */
  onCell: ((cell: string, start: number, enclosed: boolean) => void) | undefined;
  private text = '';
  private width = 1;
  private nextDelimiter = -1;
  private nextFeed = -1;
  private nextReturn = -1;
  private escaped = false;

  constructor(private readonly dialect: Dialect) {
    this.backslashes = dialect.backslashes === true;
  }

  seek(text: string, at: number): void {
    this.text = text;
    this.at = at;
    this.nextDelimiter = this.nextFeed = this.nextReturn = -1;
  }

  /** The next record's cells. If a quote is still open at the end of the text, undefined, and `at` stays. */
  next(quotes: boolean): string[] | undefined {
    const { text } = this;
    const { delimiter, spaced } = this.dialect;
    const cells = new Array<string>(this.width);
    let count = 0;
    // Joining two files leaves a mark at the start of a line.
    let at = text.charCodeAt(this.at) === BYTE_ORDER_MARK ? this.at + 1 : this.at;
    let lineEnd = this.lineEnd(at);
    this.spansLines = this.swallows = false;
    for (;;) {
      if (spaced) at = this.afterSpaces(at, lineEnd);
      let cell = '';
      let end = at;
      let enclosed = false;
      if (quotes && at < lineEnd && text.charCodeAt(at) === QUOTE) {
        const close = this.closingQuote(at);
        if (close < 0) return undefined;
        end = close + 1;
        enclosed = this.endsField(end);
        cell = this.escaped ? this.unescaped(text.slice(at + 1, close)) : text.slice(at + 1, close);
        if (!enclosed) cell = `"${cell}"`;
        if (close > lineEnd) {
          lineEnd = this.lineEnd(end);
          this.spansLines = true;
          this.swallows ||= !enclosed;
        }
      }
      if (!enclosed) {
        const from = end;
        if (this.nextDelimiter < from) this.nextDelimiter = this.find(delimiter, from);
        end = Math.min(this.nextDelimiter, lineEnd);
        cell = from === at ? text.slice(from, end) : cell + text.slice(from, end);
      }
      cells[count++] = cell;
      this.onCell?.(cell, at, enclosed);
      if (end >= lineEnd) break;
      at = end + delimiter.length;
    }
    if (count < this.width) cells.length = count;
    this.width = count;
    const isPair = lineEnd === this.nextReturn && this.nextFeed === lineEnd + 1;
    this.at = Math.min(text.length, lineEnd + (isPair ? 2 : 1));
    return cells;
  }

  private find(what: string, from: number): number {
    const at = this.text.indexOf(what, from);
    return at < 0 ? this.text.length : at;
  }

  private lineEnd(from: number): number {
    if (this.nextFeed < from) this.nextFeed = this.find('\n', from);
    if (this.nextReturn < from) this.nextReturn = this.find('\r', from);
    return Math.min(this.nextFeed, this.nextReturn);
  }

  private afterSpaces(from: number, lineEnd: number): number {
    let at = from;
    while (at < lineEnd && this.text[at].trim() === '' && !this.endsField(at)) at++;
    return at;
  }

  private endsField(at: number): boolean {
    const { text } = this;
    if (at >= text.length) return true;
    const { delimiter } = this.dialect;
    const code = text.charCodeAt(at);
    if (code === delimiter.charCodeAt(0)) return delimiter.length === 1 || text.startsWith(delimiter, at);
    return code === LF || code === CR;
  }

  /** By RFC 4180, unless only backslashes give the field a proper end. Returns −1 if it has none. */
  private closingQuote(open: number): number {
    const { text } = this;
    if (this.backslashes) {
      const close = this.closeWithBackslashes(open);
      if (close !== undefined) return close;
    }
    let close = text.indexOf('"', open + 1);
    const first = close;
    while (close >= 0 && close + 1 < text.length && text.charCodeAt(close + 1) === QUOTE)
      close = text.indexOf('"', close + 2);
    this.escaped = close !== first;
    if (first < 0 || text.charCodeAt(first - 1) !== BACKSLASH || (close >= 0 && this.endsField(close + 1)))
      return close;
    const other = this.closeWithBackslashes(open);
    if (other === undefined) return close;
    this.backslashes ||= other >= 0;
    return other;
  }

  /** Undefined if backslashes give the field no proper end, and −1 if only more text can tell. */
  private closeWithBackslashes(open: number): number | undefined {
    const { text } = this;
    for (let at = open + 1; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === BACKSLASH || (code === QUOTE && text[at + 1] === '"')) at++;
      else if (code === QUOTE) {
        if (!this.endsField(at + 1)) return undefined;
        this.escaped = true;
        return at;
      }
    }
    return this.mayGoOn ? -1 : undefined;
  }

  private unescaped(inner: string): string {
    return this.backslashes ? inner.replace(/\\(["\\])|"(")/g, '$1$2') : inner.replaceAll('""', '"');
  }
}
