/** `passages --clean`: the corpus without the texts that share a passage with the others. */
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { fileError } from '../../src/io/formats/file-errors.js';
import { FORMATS, readName } from '../../src/io/output/file-name.js';
import { FileRows } from '../../src/io/store/row-store.js';
import type { Passage, Texts } from '../../src/passages/find-passages.js';
import { type Arguments, usageError } from '../command.js';
import { readingOptions } from '../flags.js';
import type { Corpus } from '../input/corpus.js';
import { loadSources } from '../input/load.js';
import { counted, grouped, say } from './messages.js';
import { inBatches, Output } from './output.js';
import { printUnique } from './unique.js';

/** Gives the positions of the texts to drop. */
type FindDropped = (texts: Texts) => Promise<Set<number>>;

/** The rows wait in a temporary file, so the corpus need not fit in memory. Returns how many there were. */
async function cleanTables(args: Arguments, corpus: Corpus, output: Output, findDropped: FindDropped): Promise<number> {
  const loaded = await loadSources(
    corpus.tables.map(({ path }) => path),
    {
      options: readingOptions(args),
      columns: [corpus.column as string],
      store: () => new FileRows(tmpdir()),
      types: output.needsTypes,
      writesBack: { format: output.requested, toTerminal: output.destination.isTerminal },
    },
  );
  const { records } = loaded;
  function* texts(): Generator<string> {
    for (const id of records.ids()) yield records.text(id);
  }
  const dropped = await findDropped(texts());
  await printUnique(loaded, (id) => !dropped.has(id), output);
  return records.rows.count;
}

/** The deepest folder that holds all of these files and folders. */
function commonFolder(paths: readonly string[]): string {
  const folders = paths.map((path) => (statSync(path).isDirectory() ? resolve(path) : dirname(resolve(path))));
  return folders.reduce((common, folder) => {
    let own = common;
    while (relative(own, folder).split(sep)[0] === '..') own = dirname(own);
    return own;
  });
}

/** The folder appears only when it is complete. */
function copyFiles(paths: readonly string[], root: string, folder: string): void {
  let temporary: string | undefined;
  try {
    temporary = mkdtempSync(join(dirname(resolve(folder)), '.gramsieve-'));
    const copy = join(temporary, 'copy');
    mkdirSync(copy);
    for (const path of paths)
      cpSync(path, join(copy, relative(root, path)), { dereference: true, preserveTimestamps: true });
    renameSync(copy, folder);
  } catch (error) {
    throw fileError('write', folder, error);
  } finally {
    if (temporary !== undefined) rmSync(temporary, { recursive: true, force: true });
  }
}

/** Copies the files that stay into the folder of `-o`; or without one, lists them. */
async function cleanFiles(
  args: Arguments,
  corpus: Corpus,
  inputs: string[],
  findDropped: FindDropped,
): Promise<number> {
  const paths = corpus.documents.map(({ path }) => path);
  if (paths.includes('-'))
    throw usageError(
      '--clean cannot write back a text from standard input.',
      'Give files, or a table with --text-column.',
    );
  const folder = args.text('output');
  const copies =
    folder !== undefined &&
    folder !== '-' &&
    !args.has('format') &&
    readName(folder).format === undefined &&
    !/\.txt$/i.test(folder);
  if (copies && existsSync(folder) && !(statSync(folder).isDirectory() && readdirSync(folder).length === 0))
    throw usageError(`${folder} is there already, and --clean makes a new folder.`, 'Give -o another name.');
  const output = copies ? undefined : new Output(args, FORMATS, inputs);
  const dropped = await findDropped(corpus.texts());
  const kept = paths.filter((_, source) => !dropped.has(source));
  if (output === undefined) copyFiles(kept, commonFolder(args.positionals), folder as string);
  else {
    const view = {
      columns: [{ name: 'file', own: true }],
      cells: (at: number) => [kept[at]],
      json: (at: number) => JSON.stringify({ file: kept[at] }),
    };
    await output.print(view, inBatches(kept.keys()), { format: output.requested ?? 'list' });
    say('These are the names of the files that stay. -o FOLDER copies them.');
  }
  return paths.length;
}

/** Returns the number of texts that it read. */
export async function writeClean(
  args: Arguments,
  corpus: Corpus,
  against: Corpus,
  inputs: string[],
  search: (texts: Texts) => Promise<Passage[]>,
): Promise<number> {
  const { tables, documents } = corpus;
  if (tables.length > 0 && tables.length < documents.length) {
    const other = documents.find((document) => !tables.includes(document))?.path;
    throw usageError(
      `${tables[0].path} is a table and ${other} is not, so they cannot be written as one.`,
      'Clean each kind by itself.',
    );
  }
  const dropped = new Set<number>();
  const findDropped: FindDropped = async (texts) => {
    for (const { places } of await search(texts))
      for (const place of places) if (!place.against) dropped.add(place.source);
    return dropped;
  };
  const count =
    tables.length > 0
      ? await cleanTables(args, corpus, new Output(args, FORMATS, inputs), findDropped)
      : await cleanFiles(args, corpus, inputs, findDropped);
  say(
    `${counted(count, 'text')} against ${grouped(against.lengths.length)}: ${grouped(count - dropped.size)} kept, ${grouped(dropped.size)} dropped.`,
  );
  return count;
}
