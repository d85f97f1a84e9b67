/** Between the values of a field that an entry has several times. */
export const REPEATED = '; ';

export interface Field {
  column: string;
  /** What the format calls it. */
  tag: string;
  value: string;
}

/** A line of a card. */
export interface Property {
  group: string | undefined;
  /** In capitals. */
  tag: string;
  /** Each after a semicolon. */
  parameters: string;
  /** Decoded, but still with its escapes. */
  value: string;
  /** Whether it is a picture or the like, in base 64. */
  isBinary: boolean;
}

export interface Card {
  text: string;
  properties: Property[];
}

/** How a format's entries are cut out of its text, and read. */
export interface Grammar {
  /** The columns that have a name of ours. */
  columns: readonly string[];
  /** Between entries, this shows one whose start was lost. */
  stray: RegExp;
  /** Where the next entry starts, or −1. */
  startOf(text: string, from: number): number;
  /** Where that one ends, or −1 if it may go on. `isLast` says that no more text will come. */
  endOf(text: string, start: number, isLast: boolean): number;
  /** Nothing for an entry that is no record, such as a comment. */
  fieldsOf(entry: string, broken: (problem: string) => Error): Field[] | undefined;
}

/** The first match of a global pattern from a place on. */
export function matchFrom(pattern: RegExp, text: string, from: number): RegExpExecArray | null {
  pattern.lastIndex = from;
  return pattern.exec(text);
}

/** From `title TI T1|year PY` to each tag's column. */
export function columnsByTag(list: string): Map<string, string> {
  return new Map(
    list.split('|').flatMap((entry) => {
      const [column, tags] = [entry.match(/^[a-z ]+(?= )/)?.[0] ?? '', entry.match(/[A-Z][\w-]*/g) ?? []];
      return tags.map((tag): [string, string] => [tag, column]);
    }),
  );
}
