/** The library's joins, on several machines. */
import { checkOptions, checkString, invalid, overLimit } from '../checks.js';
import type { Pair } from '../join/edges.js';
import type { DuplicateGroup } from '../join/groups.js';
import { checkBlockCount, type PairOptions } from '../join/options.js';
import {
  type DuplicateOptions,
  duplicatePairsAt,
  findDuplicatesAt,
  type GroupOptions,
  type JoinOptions,
  joinPairsAt,
} from '../join/pairs.js';
import type { JoinRow, TextOf, Venue } from '../join/venue.js';
import { MAX_CLUSTER_ROWS } from '../limits.js';
import { FileRows } from '../store/row-store.js';
import { onCluster } from './coordinator.js';
import { CLUSTER_OPTIONS, type ClusterOptions, checkCluster, checkClusterMetric } from './options.js';

/** Texts are read once and kept on disk, so they can come from a stream. */
export type Texts = Iterable<JoinRow> | AsyncIterable<JoinRow>;

function checkTexts(name: string, texts: Texts): void {
  if (typeof texts !== 'object' || texts === null || !(Symbol.iterator in texts || Symbol.asyncIterator in texts)) {
    throw invalid(name, texts, 'an array, or another iterable or a stream of strings');
  }
}

function venueOf(options: PairOptions & ClusterOptions): Venue<Texts> {
  checkOptions(options, Object.keys(options ?? {}));
  checkClusterMetric(options.metric);
  const cluster = checkCluster(options);
  const files: FileRows[] = [];
  const spill = async (name: string, texts: Texts, textOf: TextOf = checkString): Promise<FileRows> => {
    const rows = new FileRows(cluster.workDir);
    files.push(rows);
    for await (const text of texts) {
      if (rows.count === MAX_CLUSTER_ROWS)
        throw overLimit('The number of rows', rows.count + 1, MAX_CLUSTER_ROWS, 'Split the input.');
      rows.add([textOf(`An item of ${name}`, text)]);
    }
    return rows;
  };
  return {
    options: CLUSTER_OPTIONS,
    finder: (control) => onCluster(cluster, control),
    side(name, texts, blocksName, blocks, textOf) {
      checkTexts(name, texts);
      if (blocks !== undefined) checkTexts(blocksName, blocks);
      return async () => {
        const rows = await spill(name, texts, textOf);
        const keys = blocks && (await spill(blocksName, blocks));
        if (keys !== undefined) checkBlockCount(blocksName, keys.count, rows.count);
        return { count: rows.count, textOf: (id) => rows.cells(id)[0], blockOf: keys && ((id) => keys.cells(id)[0]) };
      };
    },
    close() {
      for (const file of files.splice(0)) file.close();
    },
  };
}

/** `duplicatePairs` of `gramsieve`, with the same result. `onProgress` counts jobs. */
export function duplicatePairs(texts: Texts, options: DuplicateOptions & ClusterOptions): AsyncGenerator<Pair> {
  return duplicatePairsAt(venueOf(options), texts, options);
}

/** `findDuplicates` of `gramsieve`, with the same result. `onProgress` counts jobs. */
export async function findDuplicates(texts: Texts, options: GroupOptions & ClusterOptions): Promise<DuplicateGroup[]> {
  return findDuplicatesAt(venueOf(options), texts, options);
}

/** `joinPairs` of `gramsieve`, with the same result. `onProgress` counts jobs. */
export function joinPairs(
  leftTexts: Texts,
  rightTexts: Texts,
  options: JoinOptions & ClusterOptions,
): AsyncGenerator<Pair> {
  return joinPairsAt(venueOf(options), leftTexts, rightTexts, options);
}
