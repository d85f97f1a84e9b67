/** Finds entries by the words or the line number of any of their rows. */
import type { Report } from './data.js';

/** Per line, 0 unless it has all the words; and the entries to show. Those with the very line that a number names come first. */
export interface Found {
  entries: number[];
  hits: Uint8Array;
}

function plain(text: string): string {
  return (/^[\t-~]*$/.test(text) ? text : text.normalize('NFKD').replace(/\p{M}/gu, '')).toLowerCase();
}

export class Filter {
  private readonly texts: string[] = [];

  constructor(private readonly report: Report) {}

  /** Reads so many more lines ahead of the first search. Returns whether some are left. */
  prepare(count = Number.POSITIVE_INFINITY): boolean {
    const { lines } = this.report;
    for (const { place = '', cells = [], others = '' } of lines.slice(this.texts.length, this.texts.length + count))
      this.texts.push(plain(`${place}\t${cells.join('\t')}\n${others}`));
    return this.texts.length < lines.length;
  }

  /** `entries` keep their order, and `linesOf` gives those of one that it has now. */
  find(query: string, entries: readonly number[], linesOf: (entry: number) => readonly number[] | undefined): Found {
    this.prepare();
    const { texts, report } = this;
    const wanted = plain(query).trim();
    const [, named, number] = /(?:^|\s)(line |id )?(\d+)$/.exec(wanted) ?? [];
    const words = (named ? wanted.slice(0, wanted.lastIndexOf(named)) : wanted).split(/[\s,]+/).filter(Boolean);
    const place = number && new RegExp(`^[^\\t\\n]*\\b(line|id) ${number}(?![^\\t\\n])`, 'm');
    // Per line: 2 if it has the words and the number is its place, 1 if it has the words.
    const hits = new Uint8Array(texts.length);
    for (let line = 0; line < texts.length; line++) {
      const text = texts[line];
      let at = 0;
      while (at < words.length && text.includes(words[at])) at++;
      if (at === words.length) hits[line] = place && text.includes(number) && place.test(text) ? 2 : Number(!named);
    }
    const found: number[][] = [[], [], [], []];
    for (const entry of entries) {
      const { rows, candidates = [] } = report.entries[entry];
      let own = 0;
      let near = 0;
      for (const { line } of rows) own = Math.max(own, hits[line]);
      for (const line of linesOf(entry) ?? []) own = Math.max(own, hits[line]);
      for (const { line } of candidates) near = Math.max(near, hits[line]);
      if (own + near > 0) found[own >= near ? 4 - 2 * own : 5 - 2 * near].push(entry);
    }
    const all = found[0].concat(...found.slice(1));
    if (all.length > 0 || named || words.length < 2) return { entries: all, hits };
    // No one row has all the words, so they may be spread over a group.
    const has = (entry: number, word: string): boolean =>
      report.entries[entry].rows.some(({ line }) => texts[line].includes(word));
    return { entries: entries.filter((entry) => words.every((word) => has(entry, word))), hits };
  }
}
