/** The passages that texts share: words, windows, blocks, passages. */
import { checkInteger, checkOptions, checkStream, checkString } from '../support/checks.js';
import { IntList } from '../support/int-list.js';
import { textOf } from '../text/points.js';
import { findBlocks } from './blocks.js';
import { gatherPassages } from './gather.js';
import { Windows } from './windows.js';
import { WordReader } from './word-reader.js';

/** A text may come in pieces, such as a stream with an encoding. Only its words' numbers and offsets are held. */
export type Texts = Iterable<string | AsyncIterable<string>> | AsyncIterable<string | AsyncIterable<string>>;

/** Options of `findPassages`. */
export interface PassageOptions {
  /** The fewest equal words in a row that make a passage. Default 50. */
  minWords?: number;
  /** More texts, such as a benchmark's. Only passages that stand on both sides are given. */
  against?: Texts;
}

/** Where a passage stands: `text.slice(start, end)`, from the start of a word to the end of one. */
export interface PassagePlace {
  /** The text's position among the texts, or among those of `against`. */
  source: number;
  start: number;
  end: number;
  against?: true;
}

/** Words that two texts or more have in common, but for a few edits. */
export interface Passage {
  /** The number of words in its shortest place. */
  words: number;
  /** In the order of the texts, with those of `against` last. */
  places: PassagePlace[];
}

const DEFAULT_MIN_WORDS = 50;

async function readTexts(
  name: string,
  texts: Texts,
  reader: WordReader,
  onText: (source: number) => void,
): Promise<void> {
  let source = 0;
  for await (const text of texts) {
    const pieces = typeof text !== 'string' && Symbol.asyncIterator in Object(text) ? text : [text];
    for await (const piece of pieces)
      reader.read(checkString(pieces === text ? `A piece of ${name}[${source}]` : `${name}[${source}]`, piece));
    reader.endText();
    onText(source++);
  }
}

function comparePlaces(a: PassagePlace, b: PassagePlace): number {
  return (
    Number(a.against ?? false) - Number(b.against ?? false) || a.source - b.source || a.start - b.start || a.end - b.end
  );
}

/**
 * Like `findPassages`. `opening` gives a passage's first words as they were compared, since the texts are gone by then.
 * `onTooShort` hears how many texts of `against`, or else of `texts`, have words, but too few to hold a passage.
 */
export async function searchPassages(
  texts: Texts,
  options: PassageOptions,
  onTooShort?: (count: number, minWords: number) => void,
): Promise<(Passage & { opening(count: number): string[] })[]> {
  checkOptions(options, ['minWords', 'against']);
  const { against, minWords = DEFAULT_MIN_WORDS } = options;
  checkInteger('minWords', minWords, 1);
  checkStream('texts', texts, 'texts');
  if (against !== undefined) checkStream('against', against, 'texts');

  const reader = new WordReader();
  const { words, table } = reader;
  const [ends, sources] = [new IntList(), new IntList()];
  const keep = (source: number): void => {
    ends.push(words.length - 1);
    sources.push(source);
  };
  await readTexts(against ? 'against' : 'texts', against ?? texts, reader, keep);
  const sizes = ends.view().map((end, text) => end - (text === 0 ? 0 : ends.items[text - 1] + 1));
  onTooShort?.(sizes.filter((size) => size > 0 && size < minWords).length, minWords);
  const windows = new Windows(words, minWords);
  for (const end of ends.view()) windows.classify(end, true);
  const otherSide = against && words.length;
  if (against !== undefined) {
    // A text that shares nothing is forgotten at once, so a corpus of any size can be checked.
    reader.addsWords = false;
    await readTexts('texts', texts, reader, (source) => {
      const from = windows.classes.length;
      if (windows.classify(words.length - 1, false)) return keep(source);
      reader.cut(from);
      windows.classes.length = from;
    });
  }

  const blocks = findBlocks(windows.classes.view(), ends.view(), minWords, otherSide);
  const spell = (word: number): string =>
    textOf(table.points.items.subarray(table.starts.items[word], table.starts.items[word + 1]));
  return gatherPassages(blocks, words.items, ends.view(), minWords)
    .map((stretches) => ({
      words: stretches.reduce((least, { from, to }) => Math.min(least, to - from), words.length),
      places: stretches
        .map(
          ({ text, from, to }): PassagePlace => ({
            source: sources.items[text],
            start: reader.starts.items[from],
            end: reader.ends.items[to - 1],
            ...(from < (otherSide ?? 0) && { against: true }),
          }),
        )
        .sort(comparePlaces),
      opening: (count: number) =>
        Array.from(
          words.items.subarray(stretches[0].from, Math.min(stretches[0].to, stretches[0].from + count)),
          spell,
        ),
    }))
    .sort((a, b) => comparePlaces(a.places[0], b.places[0]));
}

/**
 * Every passage that two of the texts share, in the order of their first places. Any `minWords` words in a row that two texts
 * both have lie in two places of one passage, wherever they start. Words are compared as `fold` normalizes them.
 */
export async function findPassages(texts: Texts, options: PassageOptions = {}): Promise<Passage[]> {
  return (await searchPassages(texts, options)).map(({ words, places }) => ({ words, places }));
}
