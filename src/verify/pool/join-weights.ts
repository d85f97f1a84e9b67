/** The `tfidf` weights of a join, in shared memory. They are worked out once, and every thread takes them up. */
import { type Norms, weightsOf } from '../../indexer/gram-weights.js';
import { sharedCopy } from '../../indexer/parts.js';
import type { Segment } from '../../indexer/segment.js';
import { IntList } from '../../support/int-list.js';
import { GramTable } from '../../text/gram-table.js';
import { pad } from '../../text/grams.js';

/** The table of a join that is not indexed: its number of texts, a table of their grams, and how many have each. */
interface OtherTable {
  texts: number;
  slots: Int32Array;
  records: Int32Array;
  counts: Int32Array;
}

export interface JoinWeights {
  other: OtherTable;
  norms: Norms;
}

function countGrams(normalized: Iterable<IntList>, q: number): OtherTable {
  const table = new GramTable(q, 0);
  const [padded, records, counts, lastHolders] = Array.from({ length: 4 }, () => new IntList());
  let texts = 0;
  for (const points of normalized) {
    const count = pad(points, q, padded);
    table.addAll(padded.items, 1, 0, count, records.resize(count));
    while (counts.length < table.size) {
      counts.push(0);
      lastHolders.push(-1);
    }
    for (let at = 0; at < count; at++) {
      const gram = table.numberOf(records.items[at]);
      if (lastHolders.items[gram] !== texts) counts.items[gram]++;
      lastHolders.items[gram] = texts;
    }
    texts++;
  }
  return {
    texts,
    slots: sharedCopy(table.slots),
    records: sharedCopy(table.records.view()),
    counts: sharedCopy(counts.view()),
  };
}

/** Gives this thread's view of a join's segment the weights of both tables, unless it has them. */
export function adoptWeights(segment: Segment, other: OtherTable, norms?: Norms): void {
  const weights = weightsOf(segment);
  if (weights.norms !== undefined) return;
  const table = new GramTable(segment.q, 0, other.slots, other.records);
  const parts = [weights.holders, { table, counts: other.counts }];
  weights.reset({ texts: segment.entryCount + other.texts, parts }, norms);
}

/** `others` gives the normalized texts of the table that is not indexed. A self-join has none. */
export function weighJoin(segment: Segment, others: Iterable<IntList>): JoinWeights {
  const other = countGrams(others, segment.q);
  adoptWeights(segment, other);
  return { other, norms: weightsOf(segment).measureNorms() };
}
