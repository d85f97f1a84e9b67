/**
 * The filter for `typeahead`. It measures each query word against the beginnings of all of a segment's words, and leaves
 * a branch as soon as nothing further down can be closer. A match has a close word for every query word, so the candidates
 * are the rows of the query word whose close words are rarest.
 */
import type { Segment } from '../indexer/segment.js';
import { FORK_END, FORK_FIELDS, FORK_POINT, type Vocabulary, vocabularyOf } from '../indexer/vocabulary.js';
import { IntList } from '../support/int-list.js';
import { Span } from '../text/metrics/banded.js';
import { wordAt, wordBound } from '../text/metrics/word-pairs.js';
import { textOf } from '../text/points.js';
import type { Query } from './query.js';
import type { Screen } from './screen.js';

/** How close each word of a vocabulary is to one query word. */
export class CloseWords {
  /** Per word: 0 if it is too far; else 2 + twice its edits, and 1 more if only a beginning of it is that close. */
  marks = new Uint16Array(0);
  /** The first and end of each run of marked words, and how many rows they have in all. */
  readonly runs = new IntList();
  postings = 0;
  /** What the marks are for. While someone types, and while a bound is widened, most words stay as they are. */
  private asked = '';
  private readonly columns = new IntList();
  private readonly bests = new IntList();

  find(vocabulary: Vocabulary, word: Span, bound: number, swaps: boolean): void {
    const { points, starts, forks, size } = vocabulary;
    const { length: m, from, points: own } = word;
    const k = Math.min(bound, m);
    const asked = `${vocabulary.number} ${k} ${swaps} ${own.subarray(from, from + m)}`;
    if (asked === this.asked) return;
    this.asked = asked;
    this.clear(size);
    // One column of the usual table for each character of the current branch. Cells outside the band stay above k,
    // and after each column comes its least cell.
    const width = m + 2;
    const table = this.columns.resize((m + k + 2) * width).fill(k + 1, 0, this.columns.length);
    const closest = this.bests.resize(m + k + 2);
    for (let i = 0; i <= k; i++) table[i] = i;
    closest[0] = table[m];
    table[m + 1] = 0;
    for (let at = 0; at < size; ) {
      let depth = forks[FORK_FIELDS * at];
      // With no edit to spare, a branch goes on only by a character that the word has near this place.
      if (table[depth * width + m + 1] === k && closest[depth] > k) {
        const point = forks[FORK_FIELDS * at + FORK_POINT];
        const last = Math.min(m, depth + k + 1);
        let near = Math.max(0, depth - k);
        while (near < last && own[from + near] !== point) near++;
        if (near >= last) {
          at = forks[FORK_FIELDS * at + FORK_END];
          continue;
        }
      }
      const start = starts[at];
      const length = starts[at + 1] - start;
      let open = true;
      while (open && depth < length) {
        const point = points[start + depth];
        const here = ++depth * width;
        let least = Math.min(depth, k + 1);
        table[here] = least;
        for (let i = Math.max(1, depth - k), last = Math.min(m, depth + k); i <= last; i++) {
          const kept = table[here - width + i - 1] + (own[from + i - 1] === point ? 0 : 1);
          let cost = Math.min(kept, table[here - width + i] + 1, table[here + i - 1] + 1);
          if (
            swaps &&
            i > 1 &&
            depth > 1 &&
            own[from + i - 2] === point &&
            own[from + i - 1] === points[start + depth - 2]
          )
            cost = Math.min(cost, table[here - 2 * width + i - 2] + 1);
          table[here + i] = cost;
          least = Math.min(least, cost);
        }
        table[here + m + 1] = least;
        closest[depth] = Math.min(closest[depth - 1], table[here + m]);
        open = least <= Math.min(k, closest[depth]);
      }
      const end = open ? at + 1 : vocabulary.endOfBranch(at, depth);
      const edits = closest[depth];
      if (edits <= k) this.mark(vocabulary, at, end, 2 + 2 * edits + Number(table[depth * width + m] > edits));
      at = end;
    }
  }

  private clear(size: number): void {
    const { runs } = this;
    if (this.marks.length < size) this.marks = new Uint16Array(size);
    else for (let i = 0; i < runs.length; i += 2) this.marks.fill(0, runs.items[i], runs.items[i + 1]);
    runs.length = 0;
    this.postings = 0;
  }

  private mark({ firstPostings }: Vocabulary, from: number, to: number, mark: number): void {
    const { runs, marks } = this;
    for (let word = from; word < to; word++) marks[word] = mark;
    this.postings += firstPostings[to] - firstPostings[from];
    if (runs.length > 0 && runs.items[runs.length - 1] === from) runs.length--;
    else runs.push(from);
    runs.push(to);
  }
}

export class WordPlan {
  /** For each word of the query that was screened last. Verification reads them in place of the rows' text. */
  readonly closeWords: CloseWords[] = [];
  private readonly rowBits = new IntList();
  private readonly span = new Span();

  /** Fills `closeWords`, and returns the number of the query word with the fewest rows; or −1 if one has none. */
  findCloseWords(segment: Segment, query: Query): number {
    const vocabulary = vocabularyOf(segment);
    const { closeWords } = this;
    let rarest = -1;
    for (let i = 0; i < query.words.length / 2; i++) {
      closeWords[i] ??= new CloseWords();
      const bound = wordBound(query, i, query.editsAllowed(0));
      closeWords[i].find(vocabulary, wordAt(this.span, query.points, query.words, i), bound, query.swaps);
      if (closeWords[i].postings === 0) return -1;
      if (rarest < 0 || closeWords[i].postings < closeWords[rarest].postings) rarest = i;
    }
    return rarest;
  }

  run(segment: Segment, query: Query, word: number, screen: Screen): void {
    const { postings, firstPostings } = vocabularyOf(segment);
    const { runs } = this.closeWords[word];
    const bits = this.rowBits.resize((segment.rows.count + 31) >>> 5).fill(0, 0, this.rowBits.length);
    for (let i = 0; i < runs.length; i += 2) {
      for (let at = firstPostings[runs.items[i]], stop = firstPostings[runs.items[i + 1]]; at < stop; at++)
        bits[postings[at] >>> 5] |= 1 << postings[at];
    }
    screen.select(segment, 0, segment.rows.lengths.length);
    screen.addRows(bits, this.rowBits.length, this.closeWords[word].postings);
    const step = screen.run(segment, 'words', 1, query.algorithm);
    const [start, end] = query.words.items.subarray(2 * word);
    if (step !== undefined) step.inputs = [textOf(query.points.items.subarray(start, end))];
  }
}
