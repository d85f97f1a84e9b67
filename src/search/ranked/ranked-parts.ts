/** The parts of a row that a ranked search paired with the query. It pairs them again, in a vocabulary of that one row. */
import type { Query } from '../../filter/query.js';
import { Terms } from '../../indexer/terms.js';
import { IntList } from '../../support/int-list.js';
import { banded, Span } from '../../text/metrics/banded.js';
import { ANY_DISTANCE } from '../../text/metrics/scores.js';
import { findTerms } from '../../text/words.js';
import { Pairing } from './pairing.js';
import { TermMatches } from './term-matches.js';

export function rankedParts(query: Query, row: IntList): { start: number; end: number }[] {
  const terms = new Terms({
    count: 1,
    firstRows: Int32Array.of(0, 1),
    groupOf: () => 0,
    readPoints: (_row, _group, out) => Object.assign(out, row),
  });
  const matches = new TermMatches(terms).find(query);
  const pairing = new Pairing(query, matches);
  pairing.pair(0);
  const [bounds, starts] = [findTerms(row, new IntList()).items, matches.starts.items];
  const parts = [];
  for (const pair of new Set(pairing.chosen)) {
    for (
      let place = pair?.place ?? 0, at = starts[pair?.asked ?? 0];
      pair !== undefined && place < pair.placeEnd;
      place++
    ) {
      const term = terms.spanOf(terms.rowWords[place], new Span());
      const typed = matches.part(at, starts[pair.askedEnd]);
      let [start, length] = [bounds[2 * place], term.length];
      at += length;
      if (place === pair.placeEnd - 1) {
        const edits = banded.measure(typed, term, ANY_DISTANCE, true, 'prefix');
        length = banded.end;
        if (edits > 0 && banded.measure(typed, term, 0, false, 'substring') === 0) {
          start += banded.end - typed.length;
          length = typed.length;
        }
      }
      parts.push({ start, end: start + length });
    }
  }
  return parts.sort((a, b) => a.start - b.start);
}
