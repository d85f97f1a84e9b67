/** The library's joins, on several machines. */
import { FileRows } from '../../io/store/row-store.js';
import { checkOptions, checkStream, checkString, invalid, overLimit } from '../../support/checks.js';
import { MAX_CLUSTER_ROWS } from '../../support/limits.js';
import { checkBlockCount, type PairOptions } from '../core/options.js';
import { type DuplicateOptions, type GroupOptions, groupsOn, type JoinOptions, pairsOn } from '../library/bounded.js';
import { blocksNameOf, checkJoinRow, type JoinRow, type StoredRows } from '../library/input.js';
import type { Backend } from '../library/matching.js';
import type { DuplicateGroup } from '../library/results.js';
import type { Pairs } from '../pairs/pair-stream.js';
import { onCluster } from './coordinator.js';
import { CLUSTER_OPTIONS, type ClusterOptions, checkCluster, checkClusterMetric } from './options.js';

/** Texts are read once and kept on disk, so they can come from a stream. */
export type Texts = Iterable<JoinRow> | AsyncIterable<JoinRow>;

/** What JSON would lose or refuse becomes what a rule reads of it. */
function storable(_key: string, value: unknown): unknown {
  if (value instanceof Set) return [...value];
  return typeof value === 'bigint' || (typeof value === 'number' && !Number.isFinite(value)) ? String(value) : value;
}

function backendOf(options: PairOptions & ClusterOptions): Backend<Texts> {
  checkOptions(options, Object.keys(options ?? {}));
  checkClusterMetric(options.metric);
  const cluster = checkCluster(options);
  const files: FileRows[] = [];
  const spill = async (texts: Texts, textOf: (row: unknown, id: number) => string): Promise<StoredRows> => {
    const rows = new FileRows(cluster.workDir);
    files.push(rows);
    for await (const text of texts) {
      if (rows.count === MAX_CLUSTER_ROWS)
        throw overLimit('The number of rows', rows.count + 1, MAX_CLUSTER_ROWS, 'Split the input.');
      rows.add([textOf(text, rows.count)]);
    }
    return { count: rows.count, rowAt: (id) => rows.cells(id)[0] };
  };
  return {
    options: CLUSTER_OPTIONS,
    finder: (control) => onCluster(cluster, control),
    open(name, texts, blocks, shape) {
      const blocksName = blocksNameOf(name);
      const named = blocks === undefined || (typeof blocks === 'string' && shape.rows === 'records');
      checkStream(name, texts, 'strings');
      if (!named) checkStream(blocksName, blocks, 'strings');
      return async () => {
        const { count, rowAt } = await spill(texts, (given, id) => {
          const row = checkJoinRow(name, id, given, shape);
          if (typeof row !== 'string' && shape.rows === 'texts')
            throw invalid(`${name}[${id}]`, row, 'a string, on a cluster');
          return typeof row === 'string' ? row : JSON.stringify(row, storable);
        });
        const keys = named ? blocks : await spill(blocks, (key) => checkString(`An item of ${blocksName}`, key));
        if (typeof keys === 'object') checkBlockCount(blocksName, keys.count, count);
        const rows = { count, rowAt: shape.rows === 'texts' ? rowAt : (id: number) => JSON.parse(rowAt(id) as string) };
        return { name, rows, blocks: keys, shape };
      };
    },
    close() {
      for (const file of files.splice(0)) file.close();
    },
  };
}

/** `duplicatePairs` of `gramsieve`, with the same result. `onProgress` counts jobs. */
export function duplicatePairs(texts: Texts, options: DuplicateOptions & ClusterOptions): Pairs {
  return pairsOn(backendOf(options), { texts }, options);
}

/** `findDuplicates` of `gramsieve`, with the same result. `onProgress` counts jobs. */
export async function findDuplicates(texts: Texts, options: GroupOptions & ClusterOptions): Promise<DuplicateGroup[]> {
  return groupsOn(backendOf(options), texts, options);
}

/** `joinPairs` of `gramsieve`, with the same result. `onProgress` counts jobs. */
export function joinPairs(leftTexts: Texts, rightTexts: Texts, options: JoinOptions & ClusterOptions): Pairs {
  return pairsOn(backendOf(options), { leftTexts, rightTexts }, options);
}
