/** An index goes to the workers as handles to its shared memory, never as a copy. */
import { prefixesOf, usesPrefixes } from '../../filter/prefix-plan.js';
import type { Criteria } from '../../filter/query.js';
import { Selection } from '../../filter/selection.js';
import { Aliases } from '../../indexer/aliases.js';
import { Collection } from '../../indexer/collection.js';
import type { IndexSettings } from '../../indexer/draft.js';
import { weighGrams } from '../../indexer/gram-weights.js';
import { PrefixLists } from '../../indexer/prefixes.js';
import { Segment } from '../../indexer/segment.js';
import { receive, type Sent, send } from '../../kernels/resident.js';
import { isEditMetric } from '../../text/metrics/names.js';

/** Shared memory with a number that tells a worker whether it has met that memory before. */
interface Keyed<T> {
  key: number;
  memory: T;
}

/** A segment's image, and what has been built for it since. */
interface SharedSegment {
  key: number;
  image: Sent;
  gramImage: Uint8Array | undefined;
  prefixes: (Sent | undefined)[];
}

export interface SharedIndex {
  settings: IndexSettings;
  segments: SharedSegment[];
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

/** Builds what so many searches will read, so that each worker does not build its own. */
export function buildShared(snapshot: Collection, criteria: Criteria, searches: number): void {
  const { metric } = criteria;
  if (criteria.match === 'ranked') return;
  if (metric === 'tfidf') weighGrams(snapshot);
  for (const segment of snapshot.segments()) {
    if (metric === 'jaro-winkler' || isEditMetric(metric)) void segment.letters;
    else if (usesPrefixes(criteria)) prefixesOf(segment, metric, searches);
    if (metric !== 'jaro-winkler') void segment.bitmaps;
  }
}

/** `snapshot` must not change afterwards. */
export function share(snapshot: Collection, selection?: Selection): SharedIndex {
  const { settings, removed, idCount, removedCount, removedAliases } = snapshot;
  const segments = snapshot.segments().map(({ image, gramImage, prefixes }) => ({
    key: keyed(image).key,
    image: send(image),
    gramImage,
    prefixes: prefixes.map((lists) => lists && send(lists.image)),
  }));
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
  const segments = index.segments.map(({ key, image, gramImage, prefixes }) => {
    const segment = reuse(key, () => new Segment(receive(image), settings.q));
    segment.gramImage ??= gramImage;
    for (const [kind, sent] of prefixes.entries()) {
      const lists = sent && new PrefixLists(receive(sent));
      if (lists !== undefined && lists.facts[1] !== segment.prefixes[kind]?.facts[1]) segment.prefixes[kind] = lists;
    }
    return segment;
  });
  const collection = Object.assign(new Collection(settings, segments), {
    removed,
    idCount,
    removedCount,
    removedAliases,
  });
  collection.aliases = new Aliases(index.aliases);
  return { collection, selection: within && reuse(within.key, () => new Selection(within.memory)) };
}
