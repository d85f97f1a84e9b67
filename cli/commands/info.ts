import type { Segment } from '../../src/indexer/segment.js';
import { openBytes } from '../../src/io/formats/bytes.js';
import { safeJson } from '../../src/io/formats/escape.js';
import { ownColumns } from '../../src/io/formats/view.js';
import { FORMATS } from '../../src/io/output/file-name.js';
import { loadIndex } from '../../src/io/store/index-file.js';
import { collectionOf, type FuzzyIndex } from '../../src/search/fuzzy-index.js';
import { type Arguments, type Command, expectPaths, FOUND, switchFlag } from '../command.js';
import { outputFlags } from '../flags.js';
import { fromIndex } from '../input/loaded.js';
import { readIndexStream } from '../input/read.js';
import { isIndexFile, isMatcherFile } from '../input/saved-index.js';
import { Output } from '../output/output.js';

/** A pipe or a gzipped file is read as a stream. */
async function open(path: string, verify: boolean): Promise<FuzzyIndex> {
  if (isIndexFile(path)) return loadIndex(path, { verify });
  const bytes = await openBytes(path);
  try {
    return await readIndexStream(bytes, verify);
  } finally {
    bytes.close();
  }
}

async function indexFacts(path: string, verify: boolean): Promise<object> {
  const index = await open(path, verify);
  const { layout, names } = fromIndex(path, index, { options: {}, columns: [] }).records;
  const { files, columns, textColumns } = layout;
  const collection = collectionOf(index);
  const total = (count: (segment: Segment) => number): number =>
    collection.segments().reduce((sum, segment) => sum + count(segment), 0);
  return {
    ...collection.saved,
    rows: index.size,
    distinctRows: total(({ rows }) => rows.count),
    removedRows: collection.rowCount - index.size,
    aliases: collection.aliases.count - collection.removedAliases || undefined,
    q: index.q,
    normalize: index.normalize,
    transliterate: collection.settings.transliterate,
    replacements: collection.settings.replace?.length,
    weighted: total(({ sections }) => sections.weights.length) > 0,
    gramBitmaps: total(({ grams }) => grams.size),
    gramBitmapBytes: total(({ bitmaps }) => bitmaps.words.byteLength),
    sources: files,
    columns,
    indexedColumns: columns.length === 0 ? [] : textColumns.map((column) => names[column]),
  };
}

async function run(args: Arguments): Promise<number> {
  const [path] = expectPaths(args, 1, 1, 'one index file');
  const output = new Output(args, FORMATS, [path]);
  const facts = isMatcherFile(path)
    ? await (await import('../matcher-index.js')).matcherFacts(path)
    : await indexFacts(path, args.has('verify'));
  if (output.format === 'json' || output.format === 'jsonl') {
    await output.write([`${safeJson(JSON.stringify(facts))}\n`], 'table');
  } else {
    const rows = Object.entries(facts).map(([name, value]) => [name, [value].flat().join(', ')]);
    const view = { columns: ownColumns('property', 'value'), cells: (row: string[]) => row, json: JSON.stringify };
    await output.print(view, [rows.filter(([, value]) => value !== '')]);
  }
  return FOUND;
}

export const command: Command = {
  usage: 'FILE.gsi | FILE.gsm',
  flags: {
    Options: {
      verify: switchFlag('Rebuild the bitmaps and compare them, beyond checking the checksum'),
      ...outputFlags(FORMATS),
    },
  },
  examples: [['names.gsi', 'Its size, options and sources']],
  run,
};
