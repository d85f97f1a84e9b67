/** Words and shared runs, the plain way. */
import { normalize } from '../../dist/src/text/normalize.js';

const ALONE = String.raw`(?=[\p{L}\p{N}\p{M}])[\p{sc=Han}\p{scx=Hira}\p{scx=Kana}\p{sc=Thai}]`;
const WORD = new RegExp(String.raw`${ALONE}|(?:(?!${ALONE})[\p{L}\p{N}\p{M}])+`, 'gu');

export const foldedWords = (text) => normalize(text, 'fold').match(WORD) ?? [];

/** Needs a text that folding does not lengthen or shorten. */
export const placedWords = (text) =>
  [...text.toLowerCase().matchAll(WORD)].map(({ 0: word, index }) => ({
    word,
    start: index,
    end: index + word.length,
  }));

/** For each run of `minWords` words, all its places. */
export function runsOf(texts, minWords) {
  const runs = new Map();
  for (const { text, ...own } of texts) {
    const words = placedWords(text);
    for (let at = 0; at + minWords <= words.length; at++) {
      const key = words
        .slice(at, at + minWords)
        .map(({ word }) => word)
        .join(' ');
      runs.set(key, [...(runs.get(key) ?? []), { ...own, start: words[at].start, end: words[at + minWords - 1].end }]);
    }
  }
  return [...runs.values()];
}
