import { indexPieces } from '../../src/indexer/index-bytes.js';
import { totalLength } from '../../src/indexer/parts.js';
import { readName } from '../../src/io/output/file-name.js';
import { collectionOf } from '../../src/search/fuzzy-index.js';
import {
  type Arguments,
  type Command,
  expectPaths,
  type FlagGroup,
  FOUND,
  listFlag,
  switchFlag,
  usageError,
  valueFlag,
} from '../command.js';
import { INDEX_FLAGS, INPUT_FLAGS, indexOptions, THREAD_FLAGS } from '../flags.js';
import { fuzzyIndexOf } from '../input/indexing.js';
import { loadNames } from '../input/load.js';
import { checkOutputPath, Destination } from '../output/destination.js';
import { counted, say } from '../output/messages.js';

const MATCHER_FLAGS: FlagGroup = {
  key: valueFlag('The column that is different in every row'),
  ignore: listFlag('A column that neither matches rows nor tells them apart'),
  block: valueFlag('Match only rows that agree in this column'),
  rule: listFlag('A condition on every match, as in dedupe'),
  'min-score': valueFlag('The lowest score of a match (default 0.5)'),
  decisions: listFlag('The decisions saved from an HTML report. They teach it, and hold from then on'),
  model: valueFlag('Learn nothing, and score by a file from --save-model'),
};

async function run(args: Arguments): Promise<number> {
  const sources = expectPaths(args, 1, Number.POSITIVE_INFINITY, 'one or more sources');
  const path = args.text('output');
  const extension = args.has('auto') ? 'gsm' : 'gsi';
  if (path === undefined || path === '-') throw usageError('index needs a file to write.', `Add -o FILE.${extension}.`);
  const named = readName(path).format ?? (args.has('auto') && /\.gsi$/i.test(path) ? 'an index' : undefined);
  if (named !== undefined)
    throw usageError(
      `${path} is named as ${named}, but index writes a saved ${args.has('auto') ? 'matcher' : 'index'}.`,
      `Name it .${extension}.`,
    );
  if (args.has('auto')) return (await import('../matcher-index.js')).saveAutoIndex(args, sources, path);
  args.enables('auto', ...Object.keys(MATCHER_FLAGS));
  const options = await indexOptions(args);
  checkOutputPath(path, [...sources, ...args.list('replace')]);
  const loaded = await loadNames(args, sources, { mentioned: args.list('weight') });
  const index = fuzzyIndexOf(loaded, options, args.text('weight'));
  collectionOf(index).attachment = loaded.records.toAttachment();
  const pieces = indexPieces(collectionOf(index));
  const destination = new Destination(path);
  for (const piece of pieces) await destination.write(piece);
  await destination.commit();
  say(`Saved ${counted(index.size, 'row')} to ${path} (${(totalLength(pieces) / 1e6).toFixed(1)} MB).`);
  return FOUND;
}

export const command: Command = {
  usage: 'SOURCE... -o FILE.gsi',
  flags: {
    Index: {
      output: valueFlag('The file to write', 'o'),
      weight: valueFlag('A column of numbers; among equal matches, the higher comes first'),
      ...INDEX_FLAGS,
      threads: { ...THREAD_FLAGS.threads, describe: 'Worker threads for --auto. An index is built on one' },
    },
    Matcher: {
      auto: switchFlag('Judge and group the rows, and save a matcher for "gramsieve match"'),
      ...MATCHER_FLAGS,
    },
    Input: INPUT_FLAGS,
  },
  examples: [
    ['names.txt.gz -o names.gsi', 'Index a list'],
    ['cities.csv --column name --weight population -o cities.gsi', 'Index a table; its records are saved too'],
    ['customers.csv --auto --key id -o customers.gsm', 'Group a table, to match new rows against it'],
  ],
  run,
};
