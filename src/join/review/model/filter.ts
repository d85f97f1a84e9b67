/** Finds entries by the words or the line number of any of their rows. */
import type { Report } from './data.js';

/** The lines that have all the words, and the entries to show. Those with the very line that a number names come first. */
export interface Found {
  entries: number[];
  hits: Set<number>;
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
    const ranks = Uint8Array.from(texts, (text) => {
      if (!words.every((word) => text.includes(word))) return 0;
      return place && text.includes(number) && place.test(text) ? 2 : Number(!named);
    });
    const [found, hits]: [number[][], Set<number>] = [[[], [], [], []], new Set()];
    const rankOf = (line: number): number => {
      if (ranks[line] > 0) hits.add(line);
      return ranks[line];
    };
    for (const entry of entries) {
      const { rows, candidates = [] } = report.entries[entry];
      let [own, near] = [0, 0];
      for (const { line } of rows) own = Math.max(own, rankOf(line));
      for (const line of linesOf(entry) ?? []) own = Math.max(own, rankOf(line));
      for (const { line } of candidates) near = Math.max(near, rankOf(line));
      if (own + near > 0) found[own >= near ? 4 - 2 * own : 5 - 2 * near].push(entry);
    }
    const all = found.flat();
    if (all.length > 0 || named) return { entries: all, hits };
    // No one row has all the words, so they may be spread over a group.
    const has = (entry: number, word: string): boolean =>
      report.entries[entry].rows.some(({ line }) => texts[line].includes(word));
    return { entries: entries.filter((entry) => words.every((word) => has(entry, word))), hits };
  }
}
