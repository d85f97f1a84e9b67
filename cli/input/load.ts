/** The SOURCE arguments of any command, to records. */
import type { Arguments } from '../command.js';
import { readingOptions } from '../flags.js';
import { fromIndex, type Loaded, type Wanted } from './loaded.js';
import { isIndexFile, openIndexFile } from './saved-index.js';
import { applySplits, splitsOf } from './split.js';

export async function loadSources(paths: readonly string[], wanted: Wanted): Promise<Loaded> {
  if (paths.length === 1 && isIndexFile(paths[0])) return fromIndex(paths[0], await openIndexFile(paths[0]), wanted);
  const { readSources } = await import('./read.js');
  return readSources(paths, wanted);
}

/** The rows of an index: read as the flags say, with the cells that `--split` names split. */
export async function loadNames(args: Arguments, paths: readonly string[], wanted?: Partial<Wanted>): Promise<Loaded> {
  const [options, columns, splits] = [readingOptions(args), args.list('column'), splitsOf(args)];
  const loaded = await loadSources(paths, { options, columns, unguessed: splits.map(([name]) => name), ...wanted });
  applySplits(splits, [loaded]);
  return loaded;
}
