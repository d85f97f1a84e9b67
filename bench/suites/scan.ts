/** `scan` of the books for 100,000 names, on one thread. */
import { AhoCorasick } from '@monyone/aho-corasick';
import { AhoCorasick as FastAhoCorasick } from '@monyone/aho-corasick/fast';
import { loadBooks } from '../../corpora/books.js';
import { loadImdbNames } from '../../corpora/names.js';
import { FuzzyIndex } from '../../src/index.js';
import { normalize } from '../../src/text/normalize.js';
import { race } from '../support/measure.js';
import { type Cell, printTable, requireEqual, times } from '../support/report.js';

const NAMES = 100_000;
const MOST_WORDS = 4;
const WORDS = /[\p{L}\p{N}\p{M}]+/gu;

function searchSpans(index: FuzzyIndex, text: string): string[] {
  const words = [...text.matchAll(WORDS)];
  return words.flatMap(({ index: start }, first) =>
    words.slice(first, first + MOST_WORDS).flatMap((last) => {
      const end = last.index + last[0].length;
      return index.search(text.slice(start, end), { maxEdits: 1 }).map(({ id }) => `${start} ${end} ${id}`);
    }),
  );
}

export async function scan(): Promise<void> {
  const all = await loadImdbNames();
  const names = Array.from(
    { length: Math.min(NAMES, all.length) },
    (_, at) => all[Math.floor((at * all.length) / NAMES)],
  );
  const index = FuzzyIndex.build(names);
  const texts = (await loadBooks()).map(({ text }) => text);
  const rows: Cell[][] = [];
  const compare = async (work: string, peer: string, maxEdits: number, theirs: () => unknown): Promise<void> => {
    const [own, other] = await race(3, [() => texts.map((text) => index.scan(text, { maxEdits })), theirs]);
    rows.push([work, own, peer, times(other / own)]);
  };

  const [sample] = texts;
  const short = index
    .scan(sample, { maxEdits: 1, overlaps: true })
    .filter(({ start, end }) => [...sample.slice(start, end).matchAll(WORDS)].length <= MOST_WORDS);
  requireEqual(
    'scan and search',
    short.map(({ start, end, id }) => `${start} ${end} ${id}`).sort(),
    searchSpans(index, sample).sort(),
  );
  await compare('k = 1', '`search` on every span of one to four words', 1, () =>
    texts.map((text) => searchSpans(index, text)),
  );

  const folded = texts.map((text) => normalize(text, 'fold'));
  const keywords = [...new Set(names.map((name) => normalize(name, 'fold')))].filter((name) =>
    /^\w(.*\w)?$/.test(name),
  );
  for (const [peer, matcher] of [
    ['`@monyone/aho-corasick`', new AhoCorasick(keywords)],
    ['The same, `fast`', new FastAhoCorasick(keywords)],
  ] as const) {
    const isWord = (at: number): boolean => /[\p{L}\p{N}\p{M}]/u.test(folded[0].charAt(at));
    const theirs = matcher.matchInText(folded[0]).filter(({ begin, end }) => !isWord(begin - 1) && !isWord(end));
    const ours = index.scan(folded[0], { maxEdits: 0, overlaps: true });
    requireEqual(
      peer,
      [...new Set(ours.map(({ start, end }) => `${start} ${end}`))].sort(),
      theirs.map(({ begin, end }) => `${begin} ${end}`).sort(),
    );
    await compare('k = 0', `${peer}, on text that is folded already`, 0, () =>
      folded.map((text) => matcher.matchInText(text)),
    );
  }
  const megabytes = texts.reduce((sum, { length }) => sum + length, 0) / 1e6;
  printTable(`scan of ${megabytes.toFixed(1)} million characters`, ['Bound', 'ms', 'Peer', 'Speed beside it'], rows);
}
