import { indexPieces } from '../../src/indexer/index-bytes.js';
import { totalLength } from '../../src/indexer/parts.js';
import { readName } from '../../src/io/output/file-name.js';
import { collectionOf } from '../../src/search/fuzzy-index.js';
import { type Arguments, type Command, expectPaths, FOUND, usageError, valueFlag } from '../command.js';
import { INDEX_FLAGS, INPUT_FLAGS, indexOptions, THREAD_FLAGS } from '../flags.js';
import { fuzzyIndexOf } from '../input/indexing.js';
import { loadNames } from '../input/load.js';
import { checkOutputPath, Destination } from '../output/destination.js';
import { counted, say } from '../output/messages.js';

async function run(args: Arguments): Promise<number> {
  const sources = expectPaths(args, 1, Number.POSITIVE_INFINITY, 'one or more sources');
  const path = args.text('output');
  if (path === undefined || path === '-') throw usageError('index needs a file to write.', 'Add -o FILE.gsi.');
  const named = readName(path).format;
  if (named !== undefined)
    throw usageError(`${path} is named as ${named}, but index writes a saved index.`, 'Name it .gsi.');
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
      threads: { ...THREAD_FLAGS.threads, describe: 'Accepted for uniformity; an index is built on one thread' },
    },
    Input: INPUT_FLAGS,
  },
  examples: [
    ['names.txt.gz -o names.gsi', 'Index a list'],
    ['cities.csv --column name --weight population -o cities.gsi', 'Index a table; its records are saved too'],
  ],
  run,
};
