import type { Report, ReportGroup } from './page-data.js';

/** What the reviewer has said of one group. Rows are named by their keys. */
export interface Verdict {
  word?: 'accept' | 'reject';
  /** The rows that were on show when the word was given, and those taken out. */
  seen?: string[];
  out: string[];
}

export interface Review {
  /** Whether the browser keeps it over a reload. */
  kept: boolean;
  readonly size: number;
  of(group: number): Verdict;
  /** Saying the same again takes it back. */
  say(group: number, word: Verdict['word'], shown: ReportGroup): void;
  toggleRow(group: number, key: string): void;
  undo(group: number): void;
  csv(): string;
}

/** Runs in the report's page, as its source text, so it can use nothing outside itself. */
export function openReview({ groups, columns, earlier, id }: Report): Review {
  const TEXT_CHARACTERS = 60;
  const name = `gramsieve review ${id}`;
  let verdicts = new Map<number, Verdict>();

  function set(group: number, verdict: Verdict): void {
    if (verdict.word === undefined && verdict.out.length === 0) verdicts.delete(group);
    else verdicts.set(group, verdict);
    try {
      localStorage.setItem(name, JSON.stringify([...verdicts]));
    } catch {
      review.kept = false;
    }
  }

  function decisionsOf(rows: ReportGroup, { word, seen = [], out }: Verdict): [string, string, string][] {
    const keys = [...new Set(rows.map(({ key }) => key))];
    const inside = [...new Set(seen)].filter((key) => !out.includes(key));
    const pair = (verdict: string, a: string, b: string): [string, string, string] =>
      keys.indexOf(a) <= keys.indexOf(b) ? [verdict, a, b] : [verdict, b, a];
    const apart = out.flatMap((key) =>
      keys.filter((other) => !out.includes(other)).map((other) => pair('reject', key, other)),
    );
    // With nothing else left, the rows taken out can only be meant to part from each other.
    const [rest, verdict] = out.length === keys.length ? [keys, 'reject'] : [inside, word];
    if (verdict === undefined) return apart;
    if (keys.length === 1) return [pair(verdict, keys[0], keys[0])];
    const leaders = verdict === 'accept' ? rest.slice(0, 1) : rest;
    return [...apart, ...leaders.flatMap((key, at) => rest.slice(at + 1).map((other) => pair(verdict, key, other)))];
  }

  /** A spreadsheet must not run it, wherever it takes a cell to end. */
  function cellOf(text: string): string {
    return `"${text
      .replace(/\p{Cc}/gu, ' ')
      .replace(/(^|[;,])(?=[\s"]*[=+\-@＝＋－＠])/g, "$1'")
      .replaceAll('"', '""')}"`;
  }

  const review: Review = {
    kept: true,
    get size() {
      return verdicts.size;
    },
    of: (group) => verdicts.get(group) ?? { out: [] },
    say(group, word, shown) {
      const { out, word: before } = review.of(group);
      set(group, word === before ? { out } : { word, seen: shown.map(({ key }) => key), out });
    },
    toggleRow(group, key) {
      const { out, ...rest } = review.of(group);
      set(group, { ...rest, out: out.includes(key) ? out.filter((other) => other !== key) : [...out, key] });
    },
    undo: (group) => set(group, { out: [] }),
    csv() {
      const lines: string[][] = [];
      const overruled = new Set<object>();
      const byLeft = new Map<string, Report['earlier']>();
      for (const one of earlier) byLeft.set(one.left, [...(byLeft.get(one.left) ?? []), one]);
      for (const [group, verdict] of verdicts) {
        const textOf = (cells: string[]): string =>
          cells
            .filter((cell, column) => cell !== '' && columns[column].compared)
            .join(' ')
            .slice(0, TEXT_CHARACTERS)
            .toWellFormed();
        const texts = new Map(groups[group].map(({ key, cells }) => [key, textOf(cells)]));
        for (const [word, left, right] of decisionsOf(groups[group], verdict))
          lines.push([word, left, right, texts.get(left) ?? '', texts.get(right) ?? '']);
        for (const old of [...texts.keys()].flatMap((key) => byLeft.get(key) ?? [])) {
          const isTouched =
            verdict.word !== undefined || verdict.out.includes(old.left) || verdict.out.includes(old.right);
          if (isTouched && texts.has(old.right)) overruled.add(old);
        }
      }
      const standing = earlier
        .filter((one) => !overruled.has(one))
        .map(({ verdict, left, right, texts }) => [verdict, left, right, ...texts]);
      const rows = [...standing, ...lines].map((cells) =>
        cells.map((cell) => (/^\w*$/.test(cell) ? cell : cellOf(cell))).join(','),
      );
      return `\ufeffdecision,left,right,left_text,right_text\r\n${[...new Set(rows)].map((row) => `${row}\r\n`).join('')}`;
    },
  };
  try {
    verdicts = new Map(JSON.parse(localStorage.getItem(name) ?? '[]'));
  } catch {
    review.kept = false;
  }
  return review;
}
