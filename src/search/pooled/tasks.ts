/** The jobs on an index. */
import type { Criteria } from '../../filter/query.js';
import { IntList } from '../../support/int-list.js';
import type { Job } from '../../verify/pool/job.js';
import { openShared, type SharedIndex } from '../../verify/pool/shared-index.js';
import { searcherFor } from '../../verify/searcher.js';
import type { WeighedFind } from '../finds.js';
import { search } from '../lookup.js';
import { nearest } from '../nearest.js';
import { scanText } from '../scan.js';
import { MatchPacker, type PackedMatches } from './packed-matches.js';

/** A batch stops early at this much text, far below the longest string, and the rest of it is sent again. */
const MAX_PACKED_TEXT = 2 ** 24;

interface Asked {
  index: SharedIndex;
  criteria: Criteria;
}

export const answerJob: Job<Asked & { kind: 'search' | 'nearest'; queries: string[]; limit: number }, PackedMatches> = {
  name: 'answer',
  run({ index, criteria, kind, queries, limit }) {
    const { collection, selection } = openShared(index);
    const find = kind === 'search' ? search : nearest;
    const packer = new MatchPacker();
    for (let i = 0; i < queries.length && packer.textLength < MAX_PACKED_TEXT; i++) {
      packer.add(find(collection, queries[i], criteria, limit, selection));
    }
    return packer.pack();
  },
};

export const verifyJob: Job<Asked & { query: string; segment: number; rows: Int32Array }, Int32Array> = {
  name: 'verify',
  run(task) {
    const { collection } = openShared(task.index);
    const segment = collection.segments()[task.segment];
    const searcher = searcherFor(task.query);
    searcher.setQuery(collection, task.query, task.criteria).bind(segment);
    return searcher.verify(segment, IntList.of(task.rows)).copy();
  },
};

export const scanJob: Job<Asked & { texts: string[] }, WeighedFind[][]> = {
  name: 'scan',
  run({ index, criteria, texts }) {
    const { collection } = openShared(index);
    return texts.map((text) => scanText(collection, text, criteria));
  },
};
