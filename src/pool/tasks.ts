/** What the workers are asked to do. An index goes to them as handles to its shared memory, never as a copy. */
import type { Criteria } from '../filter/query.js';
import type { Collection } from '../indexer/collection.js';
import type { IndexSettings } from '../indexer/draft.js';
import type { Selection } from '../search/selection.js';
import type { PackedMatches } from './packed-matches.js';
import type { Found, ProbeRules, Probes } from './probe.js';

/** Shared memory with a number that tells a worker whether it has met that memory before. */
export interface Keyed<T> {
  key: number;
  memory: T;
}

export interface SharedIndex {
  settings: IndexSettings;
  segments: Keyed<Uint8Array>[];
  removed: Int32Array;
  idCount: number;
  removedCount: number;
  within?: Keyed<Int32Array>;
}

interface Common {
  index: SharedIndex;
  criteria: Criteria;
}

export type Task =
  | (Common & { kind: 'search' | 'nearest'; queries: string[]; limit: number })
  | (Common & { kind: 'verify'; query: string; segment: number; rows: Int32Array })
  | (Common & ProbeRules & { kind: 'probe'; probes: Probes });

export interface Results {
  search: PackedMatches;
  nearest: PackedMatches;
  verify: Int32Array;
  probe: Found;
}

/** An error of ours loses its class between threads, so it travels as its parts. */
export type Reply =
  { result: Results[keyof Results] } | { refusal: { code: string; problem: string; remedy: string; details: object } };

const keys = new WeakMap<object, number>();
let nextKey = 0;

function keyed<T extends object>(memory: T): Keyed<T> {
  if (!keys.has(memory)) keys.set(memory, nextKey++);
  return { key: keys.get(memory) as number, memory };
}

/** `snapshot` must not change afterwards. */
export function share(snapshot: Collection, selection?: Selection): SharedIndex {
  const { settings, removed, idCount, removedCount } = snapshot;
  const segments = snapshot.segments().map((segment) => keyed(segment.image));
  return { settings, segments, removed, idCount, removedCount, within: selection && keyed(selection.ids) };
}
