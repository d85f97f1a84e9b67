import type { SavedDecision } from '../saved-decisions.js';
import type { Report, ReportEntry, ReportLine } from './data.js';

/** What the reviewer has said of one entry. Lines are named by their keys. */
export interface Verdict {
  word?: 'accept' | 'reject' | 'split';
  /** The lines that were on show when the word was given, those taken out, and the candidates added. */
  seen?: string[];
  out: string[];
  added: string[];
}

export type Reply = 'same' | 'different' | 'unsure';

export interface Review {
  /** Whether the browser keeps it over a reload. */
  kept: boolean;
  readonly size: number;
  /** The replies to the first questions. */
  readonly replies: readonly Reply[];
  /** Answers the next question, or without a reply takes the last answer back. */
  reply(reply?: Reply): void;
  of(entry: number): Verdict;
  /** Saying the same again takes it back. */
  say(entry: number, word: Verdict['word'], shown: ReportLine[]): void;
  toggle(entry: number, list: 'out' | 'added', key: string): void;
  undo(entry: number): void;
  csv(): string;
}

export function openReview({ entries, questions, noun, columns, valueColumns, earlier, id }: Report): Review {
  const TEXT_CHARACTERS = 60;
  const name = `gramsieve review ${id}`;
  let verdicts = new Map<number, Verdict>();
  let replies: Reply[] = [];

  function store(): void {
    try {
      localStorage.setItem(name, JSON.stringify([[...verdicts], replies]));
    } catch {
      review.kept = false;
    }
  }

  function set(entry: number, verdict: Verdict): void {
    if (verdict.word === undefined && verdict.out.length + verdict.added.length === 0) verdicts.delete(entry);
    else verdicts.set(entry, verdict);
    store();
  }

  function decision(verdict: SavedDecision['verdict'], ...sides: ReportLine[][]): SavedDecision[] {
    if (sides.some(({ length }) => length === 0)) return [];
    const textOf = ([{ cells }]: ReportLine[]): string =>
      cells
        .filter((cell, column) => cell !== '' && columns[column].compared)
        .join(' ')
        .slice(0, TEXT_CHARACTERS)
        .toWellFormed();
    const [lefts, rights] = sides.map((lines) => lines.map(({ key }) => key));
    const ofValues = [...lefts, ...rights].some((key) => key[0] === 'v');
    return [{ verdict, lefts, rights, columns: ofValues ? valueColumns : undefined, texts: sides.map(textOf) }];
  }

  function allApart(lines: ReportLine[]): SavedDecision[] {
    return lines.flatMap((line, at) => decision('reject', [line], lines.slice(at + 1)));
  }

  function decisionsOf(
    { lines, link, candidates = [] }: ReportEntry,
    { word, seen = [], out, added }: Verdict,
  ): SavedDecision[] {
    const [outside, inside] = [true, false].map((isOut) => lines.filter(({ key }) => out.includes(key) === isOut));
    const joining = decision(
      'accept',
      inside.slice(0, 1),
      candidates.filter(({ key }) => added.includes(key)),
    );
    // With nothing else left, the lines taken out can only be meant to part from each other.
    if (inside.length === 0) return allApart(outside);
    const apart = [...outside.flatMap((line) => decision('reject', [line], inside)), ...joining];
    const judged = inside.filter(({ key }) => seen.includes(key));
    if (word === undefined) return apart;
    if (word === 'split') {
      const [near, far] = [true, false].map((isNear) =>
        inside.filter((line) => lines.indexOf(line) < (link?.at ?? 0) === isNear),
      );
      return [...apart, ...decision('reject', near, far)];
    }
    if (lines.length === 1) return [...apart, ...decision(word, lines, lines)];
    return [...apart, ...(word === 'accept' ? decision(word, judged.slice(0, 1), judged.slice(1)) : allApart(judged))];
  }

  /** What was said of an entry overrules the earlier decisions and the answers that are about its lines. */
  function standing(decisions: SavedDecision[]): SavedDecision[] {
    const places = new Map<string, { entry: number; touched: boolean; side: number }[]>();
    for (const [entry, { word, out, added }] of verdicts) {
      const { lines, candidates = [] } = entries[entry];
      [...lines, ...candidates.filter(({ key }) => added.includes(key))].forEach(({ key, aliases = [] }, side) => {
        const touched = word !== undefined || out.includes(key) || added.includes(key);
        for (const alias of [key, ...aliases])
          places.set(alias, [...(places.get(alias) ?? []), { entry, touched, side }]);
      });
    }
    const isOverruled = (left: string, right: string, verdict: string): boolean =>
      (places.get(left) ?? []).some(
        (a) =>
          (places.get(right) ?? []).some((b) => a.entry === b.entry && (a.touched || b.touched)) ||
          // A left row that gets another partner gives up the one that it had.
          (noun === 'pair' && verdict === 'accept' && a.side === 0 && review.of(a.entry).added.length > 0),
      );
    return decisions.flatMap((one) => {
      const rests = one.lefts.map((left) => one.rights.filter((right) => !isOverruled(left, right, one.verdict)));
      if (rests.every(({ length }) => length === one.rights.length)) return one;
      return rests.flatMap((rights, at) => (rights.length === 0 ? [] : { ...one, lefts: [one.lefts[at]], rights }));
    });
  }

  /** A spreadsheet must not run it, wherever it takes a cell to end. */
  function cellOf(text: string): string {
    if (/^[\w ]*$/.test(text)) return text;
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
    get replies() {
      return replies;
    },
    reply(reply) {
      replies = reply === undefined ? replies.slice(0, -1) : [...replies, reply].slice(0, questions.length);
      store();
    },
    of: (entry) => verdicts.get(entry) ?? { out: [], added: [] },
    say(entry, word, shown) {
      const { out, added, word: before } = review.of(entry);
      const kept = noun === 'pair' && word === 'accept' ? [] : added;
      set(entry, word === before ? { out, added } : { word, seen: shown.map(({ key }) => key), out, added: kept });
    },
    toggle(entry, list, key) {
      const verdict = review.of(entry);
      const others = noun === 'pair' ? [] : verdict[list];
      set(entry, {
        ...verdict,
        [list]: verdict[list].includes(key) ? others.filter((other) => other !== key) : [...others, key],
      });
    },
    undo: (entry) => set(entry, { out: [], added: [] }),
    csv() {
      const answers = replies.flatMap((reply, at) =>
        reply === 'unsure'
          ? []
          : decision(reply === 'same' ? 'accept' : 'reject', [questions[at][0]], [questions[at][1]]),
      );
      const said = [...verdicts].flatMap(([entry, verdict]) => decisionsOf(entries[entry], verdict));
      const rows = [...standing([...earlier, ...answers]), ...said].map(
        ({ verdict, lefts, rights, texts, columns: names }) =>
          [verdict, lefts.join(' '), rights.join(' '), ...texts, names?.map(encodeURIComponent).join('/') ?? '']
            .map(cellOf)
            .join(','),
      );
      return `\ufeffdecision,left,right,left_text,right_text,columns\r\n${[...new Set(rows)].map((row) => `${row}\r\n`).join('')}`;
    },
  };
  try {
    const [said, answered] = JSON.parse(localStorage.getItem(name) ?? '[[], []]');
    [verdicts, replies] = [new Map(said), answered];
  } catch {
    review.kept = false;
  }
  return review;
}
