/** The SOURCE arguments of any command, to records. */
import { fromIndex, type Loaded, type Wanted } from './loaded.js';
import { isIndexFile, openIndexFile } from './saved-index.js';

export async function loadSources(paths: readonly string[], wanted: Wanted): Promise<Loaded> {
  if (paths.length === 1 && isIndexFile(paths[0])) return fromIndex(paths[0], await openIndexFile(paths[0]), wanted);
  const { readSources } = await import('./read.js');
  return readSources(paths, wanted);
}
