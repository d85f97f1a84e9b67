/** An index goes to the workers as handles to its shared memory, never as a copy. */
import { Selection } from '../../filter/selection.js';
import { Aliases } from '../../indexer/aliases.js';
import { Collection } from '../../indexer/collection.js';
import type { IndexSettings } from '../../indexer/draft.js';
import { Segment } from '../../indexer/segment.js';

/** Shared memory with a number that tells a worker whether it has met that memory before. */
interface Keyed<T> {
  key: number;
  memory: T;
}

export interface SharedIndex {
  settings: IndexSettings;
  segments: Keyed<Uint8Array>[];
  removed: Int32Array;
  idCount: number;
  removedCount: number;
  aliases: Int32Array;
  removedAliases: number;
  within?: Keyed<Int32Array>;
}

const keys = new WeakMap<object, number>();
let nextKey = 0;

function keyed<T extends object>(memory: T): Keyed<T> {
  if (!keys.has(memory)) keys.set(memory, nextKey++);
  return { key: keys.get(memory) as number, memory };
}

/** `snapshot` must not change afterwards. */
export function share(snapshot: Collection, selection?: Selection): SharedIndex {
  const { settings, removed, idCount, removedCount, removedAliases } = snapshot;
  const segments = snapshot.segments().map((segment) => keyed(segment.image));
  return {
    settings,
    segments,
    removed,
    idCount,
    removedCount,
    aliases: snapshot.aliases.view(),
    removedAliases,
    within: selection && keyed(selection.ids),
  };
}

/** What the last task used. Segments and selections remember tables that take a while to make. */
let opened = new Map<number, Segment | Selection>();

export function openShared(index: SharedIndex): { collection: Collection; selection?: Selection } {
  const before = opened;
  opened = new Map();
  const reuse = <T extends Segment | Selection>(key: number, make: () => T): T => {
    opened.set(key, before.get(key) ?? make());
    return opened.get(key) as T;
  };
  const { settings, removed, idCount, removedCount, removedAliases, within } = index;
  const segments = index.segments.map(({ key, memory }) => reuse(key, () => new Segment(memory, settings.q)));
  const collection = Object.assign(new Collection(settings, segments), {
    removed,
    idCount,
    removedCount,
    removedAliases,
  });
  collection.aliases = new Aliases(index.aliases);
  return { collection, selection: within && reuse(within.key, () => new Selection(within.memory)) };
}
