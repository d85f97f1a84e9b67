import { FORMATS } from '../../src/io/output/file-name.js';
import { searchPassages, type Texts } from '../../src/passages/find-passages.js';
import {
  type Arguments,
  type Command,
  expectPaths,
  FOUND,
  listFlag,
  NOTHING_FOUND,
  switchFlag,
  usageError,
  valueFlag,
} from '../command.js';
import { outputFlags, READING_FLAGS, readingOptions } from '../flags.js';
import { Corpus } from '../input/corpus.js';
import { listDocuments } from '../input/documents.js';
import { Output } from '../output/output.js';
import { printPassages, printSharedPairs, sayPassages, sayTooShort, sharedPairs } from '../output/passages.js';

async function run(args: Arguments): Promise<number> {
  const paths = expectPaths(args, 1, Number.POSITIVE_INFINITY, 'one or more texts');
  args.enables('against', 'clean', 'against-column');
  args.excludes('clean', 'pairs');
  const others = args.list('against');
  if ([...paths, ...others].filter((path) => path === '-').length > 1)
    throw usageError('Standard input can be read only once.', 'Give - once.');
  const [minWords, column] = [args.integer('min-words', 1), args.text('text-column')];
  const corpus = new Corpus(listDocuments(paths), column, '--text-column', readingOptions(args));
  const against = args.has('against')
    ? new Corpus(listDocuments(others), args.text('against-column') ?? column, '--against-column', {
        encoding: args.text('encoding'),
      })
    : undefined;
  const inputs = [...corpus.documents, ...(against?.documents ?? [])].map(({ path }) => path);
  await corpus.check();
  await against?.check();
  const search = (texts: Texts): ReturnType<typeof searchPassages> =>
    searchPassages(texts, { minWords, against: against?.texts() }, (count, least) =>
      sayTooShort(count, least, against !== undefined),
    );
  if (against !== undefined && args.has('clean')) {
    const { writeClean } = await import('../output/clean-corpus.js');
    return (await writeClean(args, corpus, against, inputs, search)) > 0 ? FOUND : NOTHING_FOUND;
  }

  const output = new Output(args, FORMATS, inputs);
  const found = await search(corpus.texts());
  const sides = { corpus, against };
  const pairs = sharedPairs(found, sides);
  if (args.has('pairs')) await printSharedPairs(pairs, output);
  else await printPassages(found, sides, output);
  sayPassages(found, pairs, sides, !args.has('pairs'));
  return found.length > 0 ? FOUND : NOTHING_FOUND;
}

export const command: Command = {
  usage:
    'TEXT...\n\nA TEXT is a file, a folder, a table with --text-column, or - for standard input. Every run of --min-words equal words that two texts share is found. Case, accents, punctuation and line ends do not count.',
  flags: {
    Matching: {
      'min-words': valueFlag('The fewest equal words in a row that make a passage (default 50)'),
      against: listFlag("More texts, such as a benchmark's. Only passages that stand on both sides are found"),
    },
    Input: {
      'text-column': valueFlag("The column of a table or JSONL that has each row's text"),
      'against-column': valueFlag('The same for the tables of --against, if it differs'),
      ...READING_FLAGS,
    },
    Output: {
      pairs: switchFlag('List each pair of texts, with the share of each that they have in common'),
      clean: switchFlag('With --against, write the rows that share no passage; or copy such files to -o FOLDER'),
      ...outputFlags(FORMATS),
    },
  },
  examples: [
    ['essays/', 'Copied passages, and how much each two essays share'],
    [
      'train.jsonl --text-column text --against test.jsonl --min-words 13 --clean -o clean.jsonl',
      'A corpus without what leaked from a benchmark',
    ],
  ],
  run,
};
