/** What each piscina thread does with a task. */
import { GramsieveError } from '../errors.js';
import { Collection } from '../indexer/collection.js';
import { Segment } from '../indexer/segment.js';
import { IntList } from '../int-list.js';
import { nearest, query, search, setQuery } from '../search/lookup.js';
import { Selection } from '../search/selection.js';
import { verify } from '../search/verify.js';
import { MatchPacker } from './packed-matches.js';
import { probe } from './probe.js';
import type { Reply, Results, SharedIndex, Task } from './tasks.js';

/** A batch stops early at this much text, far below the longest string, and the rest of it is sent again. */
const MAX_PACKED_TEXT = 2 ** 24;

/** What the last task used. Segments and selections remember tables that take a while to make. */
let opened = new Map<number, Segment | Selection>();

function open(index: SharedIndex): { collection: Collection; selection?: Selection } {
  const before = opened;
  opened = new Map();
  const reuse = <T extends Segment | Selection>(key: number, make: () => T): T => {
    opened.set(key, before.get(key) ?? make());
    return opened.get(key) as T;
  };
  const { settings, removed, idCount, removedCount, within } = index;
  const segments = index.segments.map(({ key, memory }) => reuse(key, () => new Segment(memory, settings.q)));
  const collection = Object.assign(new Collection(settings, segments), { removed, idCount, removedCount });
  return { collection, selection: within && reuse(within.key, () => new Selection(within.memory)) };
}

function perform(task: Task): Results[keyof Results] {
  const { collection, selection } = open(task.index);
  const { settings } = collection;
  if (task.kind === 'probe') return probe(collection.segments()[0], settings, task, task.probes);
  if (task.kind === 'verify') {
    const segment = collection.segments()[task.segment];
    setQuery(collection, task.query, task.criteria).bind(segment);
    return verify(segment, query, IntList.of(task.rows)).copy();
  }
  const find = task.kind === 'search' ? search : nearest;
  const packer = new MatchPacker();
  for (let i = 0; i < task.queries.length && packer.textLength < MAX_PACKED_TEXT; i++) {
    packer.add(find(collection, task.queries[i], task.criteria, task.limit, selection));
  }
  return packer.pack();
}

export default function run(task: Task): Reply {
  try {
    return { result: perform(task) };
  } catch (error) {
    if (!(error instanceof GramsieveError)) throw error;
    const { code, problem, remedy, details } = error;
    return { refusal: { code, problem, remedy, details } };
  }
}
