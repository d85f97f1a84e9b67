/** From a source's edges to the pairs that are written: decisions first, and then the partners that each row keeps. */
import { checkInteger, conflict } from '../../support/checks.js';
import type { Decisions } from '../core/decisions.js';
import type { EdgeSource, FoundEdges } from '../core/edge-source.js';
import { type EdgeStream, Edges } from '../core/edges.js';
import type { Keep } from '../core/options.js';
import { RowClasses, splitClasses } from '../core/row-classes.js';
import { decidePairs } from './decided-pairs.js';
import { keepBest, keepOneToOne } from './keep.js';

/** Which of a left row's partners stay. Within one table, all do. */
export interface Keeping {
  keep: Keep;
  limit?: number;
  decisions?: Decisions;
  onTie?: () => void;
}

export function checkLimit(limit: unknown, keep: Keep | undefined): number | undefined {
  if (limit === undefined || limit === Number.POSITIVE_INFINITY) return limit;
  if (keep === 'one-to-one')
    throw conflict('one-to-one gives a row one partner, so it takes no limit.', 'Give one of them.', { limit });
  return checkInteger('limit', limit, 1);
}

/** The right rows that a left row can come to keep: the first few of each class that nothing later tells apart. */
class Shortlist {
  private readonly spellingOf: EdgeSource['spellingOf'];
  private readonly lists = new Map<number, Int32Array>();
  private readonly listsByKey = new Map<number, Int32Array>();
  private rows: RowClasses | undefined;

  constructor(
    private readonly found: FoundEdges,
    private readonly most: number,
    private readonly decisions?: Decisions,
    spellingOf?: EdgeSource['spellingOf'],
  ) {
    this.spellingOf = spellingOf;
  }

  /** Each edge to a class becomes one to each of its rows on the list. */
  async *edges(): AsyncGenerator<Edges> {
    for await (const found of this.found.edges) {
      const { lefts, rights, distances, scores } = found;
      const [edges, partners] = [new Edges(), [] as [id: number, edge: number][]];
      for (let edge = 0; edge < found.length; edge++) {
        for (const id of this.of(rights.items[edge])) partners.push([id, edge]);
        if (edge + 1 < found.length && lefts.items[edge + 1] === lefts.items[edge]) continue;
        for (const [id, from] of partners.splice(0).sort((a, b) => a[0] - b[0]))
          edges.add(lefts.items[from], id, distances.items[from], scores[from]);
      }
      yield edges;
    }
  }

  idsOfKey(key: number): Int32Array {
    if (!this.listsByKey.has(key)) {
      const listed = (id: number): boolean => this.of(this.classes().classes[id]).includes(id);
      this.listsByKey.set(key, (this.decisions as Decisions).rights.idsOf(key).filter(listed));
    }
    return this.listsByKey.get(key) as Int32Array;
  }

  /** Per right id, the first that is equal to it both for the join and for the decisions. */
  firstIds(): Int32Array {
    const { classes } = this.classes();
    return this.decisions ? new RowClasses(splitClasses(classes, this.decisions.rights.classes)).firstIds() : classes;
  }

  private classes(): RowClasses {
    this.rows ??= new RowClasses(this.found.firstIds());
    return this.rows;
  }

  private of(first: number): Int32Array {
    const ids = this.classes().idsOf(first);
    if (ids.length <= this.most) return ids;
    if (!this.lists.has(first)) {
      const counts = new Map<string, number>();
      const isEarly = (id: number): boolean => {
        const kind = `${this.decisions?.rights.classes[id]} ${this.spellingOf?.(id)}`;
        return (counts.set(kind, (counts.get(kind) ?? 0) + 1).get(kind) as number) <= this.most;
      };
      this.lists.set(first, ids.filter(isEarly));
    }
    return this.lists.get(first) as Int32Array;
  }
}

/** The pairs that stay, sorted by left id and then right id, or by rank under a limit. */
export function pairRows(source: EdgeSource, { keep, limit, decisions, onTie }: Keeping): EdgeStream {
  if (keep === 'all' && limit === undefined) {
    const { edges } = source.find('pairs');
    return decisions ? decidePairs(edges, decisions, keep, (key) => decisions.rights.idsOf(key)) : edges;
  }
  if (keep === 'best' && limit === undefined && decisions === undefined && source.findsBest)
    return keepBest(source.find('best').edges, source.preference, limit, onTie);
  const found = source.find('classes');
  if (keep === 'one-to-one' && decisions === undefined)
    return keepOneToOne(found.edges, source.leftCount, found.firstIds);
  // One row more than is kept shows whether there is a tie.
  const shortlist =
    keep === 'one-to-one'
      ? new Shortlist(found, 1, decisions)
      : new Shortlist(found, (limit ?? 1) + 1, decisions, source.spellingOf);
  const edges = decisions
    ? decidePairs(shortlist.edges(), decisions, limit === undefined ? keep : 'all', (key) => shortlist.idsOfKey(key))
    : shortlist.edges();
  const isAccepted = decisions?.accepts.bind(decisions);
  if (keep === 'one-to-one') return keepOneToOne(edges, source.leftCount, () => shortlist.firstIds(), isAccepted);
  return keepBest(edges, source.preference, limit, onTie, isAccepted);
}
