/** Cuts a table into shards of rows of like size, so that most pairs of shards cannot match and need no job. */
import type { Hash } from 'node:crypto';
import { closeSync, fsyncSync, openSync, readFileSync } from 'node:fs';
import { type Criteria, UNSET } from '../../filter/query.js';
import { ByteList } from '../../indexer/byte-list.js';
import { StringReader, writeNumber } from '../../indexer/strings.js';
import { fileError } from '../../io/formats/file-errors.js';
import { writeFully } from '../../io/store/atomic-file.js';
import { writeRow } from '../../io/store/row-store.js';
import { IntList } from '../../support/int-list.js';
import { checkRow } from '../../support/limits.js';
import { GramSet } from '../../text/metrics/gram-set.js';
import { matchesNeeded } from '../../text/metrics/jaro-winkler.js';
import { isEditMetric, type SetMetric } from '../../text/metrics/names.js';
import { editsWithin, leastSizeRatio } from '../../text/metrics/scores.js';
import { readText } from '../../text/points.js';
import type { JoinRules } from '../core/options.js';
import type { Side } from '../core/side.js';
import { clusterError } from './redis.js';
import type { RunFolder } from './run-folder.js';

/** A row's size is its number of distinct grams under a set metric, and otherwise its length. */
export interface Shard {
  number: number;
  rows: number;
  smallest: number;
  largest: number;
}

/** By default a shard's index takes a few hundred MB. */
const DEFAULT_SHARD_ROWS = 1_000_000;
const DEFAULT_SHARD_CHARACTERS = 20_000_000;
/** What the coordinator buffers for all shards together, and for the hash. */
const BUFFERED_BYTES = 2 ** 24;
const HASHED_BYTES = 2 ** 18;

function cellsOf(side: Side, id: number): string[] {
  return side.blockOf === undefined ? [side.textOf(id)] : [side.textOf(id), side.blockOf(id)];
}

export class ShardPlan {
  readonly shards: Shard[] = [];
  private readonly side: Side;
  /** Per id: first its size, then its place in `shards`. */
  private readonly homes: Int32Array;

  /** Reads the table once, feeding `hash` with all of it. Shards are numbered from `first`. */
  constructor(side: Side, rules: JoinRules, shardRows: number | undefined, first: number, hash: Hash) {
    this.side = side;
    this.homes = new Int32Array(side.count);
    const [points, grams, bytes] = [new IntList(), new GramSet(), new ByteList()];
    let [total, largest] = [0, 0];
    hash.update(`${side.count}\n`);
    for (let id = 0; id < side.count; id++) {
      const cells = cellsOf(side, id);
      readText(checkRow(cells[0], id), rules, points);
      this.homes[id] =
        isEditMetric(rules.criteria.metric) || rules.criteria.metric === 'jaro-winkler'
          ? points.length
          : grams.set(points, rules.q as number).table.size;
      total += points.length;
      largest = Math.max(largest, this.homes[id]);
      writeRow(bytes, cells);
      if (bytes.length < HASHED_BYTES && id < side.count - 1) continue;
      hash.update(bytes.view());
      bytes.length = 0;
    }
    const fitting = Math.ceil((DEFAULT_SHARD_CHARACTERS * side.count) / (total + 1));
    this.assign(shardRows ?? Math.min(DEFAULT_SHARD_ROWS, fitting), largest, first);
  }

  private assign(shardRows: number, largest: number, first: number): void {
    const { homes, shards } = this;
    const ranks = new Int32Array(largest + 2);
    for (const size of homes) ranks[size + 1]++;
    for (let size = 0; size <= largest; size++) ranks[size + 1] += ranks[size];
    while (shards.length * shardRows < homes.length)
      shards.push({ number: first + shards.length, rows: 0, smallest: largest, largest: 0 });
    homes.forEach((size, id) => {
      homes[id] = Math.floor(ranks[size]++ / shardRows);
      const shard = shards[homes[id]];
      shard.rows++;
      shard.smallest = Math.min(shard.smallest, size);
      shard.largest = Math.max(shard.largest, size);
    });
  }

  /** Reads the table again, and appends each row, after its id, to its shard's file. */
  write(folder: RunFolder): void {
    const buffers = this.shards.map(() => new ByteList());
    const append = (home: number, last: boolean): void => {
      const path = folder.shardPath(this.shards[home].number);
      let descriptor: number | undefined;
      try {
        descriptor = openSync(path, 'a');
        writeFully(descriptor, buffers[home].view());
        if (last) fsyncSync(descriptor);
      } catch (error) {
        throw fileError('write', path, error);
      } finally {
        if (descriptor !== undefined) closeSync(descriptor);
      }
      buffers[home].length = 0;
    };
    this.homes.forEach((home, id) => {
      writeNumber(buffers[home], id);
      writeRow(buffers[home], cellsOf(this.side, id));
      if (buffers[home].length * buffers.length > BUFFERED_BYTES) append(home, false);
    });
    for (const home of buffers.keys()) append(home, true);
  }
}

/** Whether the two rows closest in size could match. */
export function canMatch(a: Shard, b: Shard, { metric, match, maxEdits, minScore }: Criteria): boolean {
  const [small, large] = [Math.min(a.largest, b.largest), Math.max(a.smallest, b.smallest)];
  if (small >= large || match === 'words') return true;
  if (metric === 'jaro-winkler') return matchesNeeded(minScore, small, large) <= small;
  if (!isEditMetric(metric)) return small >= large * leastSizeRatio(metric as SetMetric, minScore);
  return large - small <= (maxEdits === UNSET ? editsWithin(minScore, large) : maxEdits);
}

/** A shard as a table of its own, with the id in the whole table of each of its rows. Those ascend. */
export function readShard(path: string, expectedRows: number): { side: Side; ids: Int32Array } {
  let bytes: Uint8Array;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw fileError('read', path, error);
  }
  const reader = new StringReader(bytes);
  const [ids, starts] = [new IntList(), new IntList()];
  let width = 0;
  while (!reader.atEnd) {
    ids.push(reader.readNumber());
    width = reader.readNumber();
    starts.push(reader.position);
    for (let cell = 0; cell < width && !reader.atEnd; cell++) reader.skip();
  }
  if (ids.length !== expectedRows || reader.position !== bytes.length) {
    throw clusterError(`${path} is damaged.`, 'Remove its folder and run again.', { path });
  }
  // Texts are decoded as they are needed: a million live strings would keep the garbage collector busy.
  const textOf = (row: number): string => reader.readAt(starts.items[row]);
  const blockOf = (row: number): string => {
    reader.position = starts.items[row];
    reader.skip();
    return reader.readAt(reader.position);
  };
  return { side: { count: ids.length, textOf, blockOf: width > 1 ? blockOf : undefined }, ids: ids.view() };
}
