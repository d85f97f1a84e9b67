/** Rows with several names, within a bound. Each name is joined as a row of its own, and the best of a pair of rows counts. */
import { upTo } from '../../support/counting-sort.js';
import type { EdgeSource, FoundEdges } from '../core/edge-source.js';
import { type EdgeMode, Edges } from '../core/edges.js';
import type { RowClasses } from '../core/row-classes.js';
import type { Side } from '../core/side.js';
import { aliasesOf, listVariants } from '../core/variants.js';
import { betweenClasses, classesOf, isCrowded, takesPart } from './equal-rows.js';

interface Spread {
  side: Side;
  owners: Int32Array;
  /** Absent if no row has several. */
  names?: string[];
}

function spread(table: Side): Spread {
  const { count, blockOf, namesOf } = table;
  const variants = namesOf && listVariants(count, namesOf);
  if (variants === undefined) return { side: table, owners: upTo(count) };
  const [owners, names] = [Int32Array.from(variants, ({ owner }) => owner), variants.map(({ name }) => name)];
  const side: Side = {
    count: owners.length,
    textOf: (id) => names[id],
    valuesOf: (id) => variants[id].values,
    blockOf: blockOf && ((id) => blockOf(owners[id])),
  };
  return { side, owners, names: owners.length > count ? names : undefined };
}

/** `sourceOf` joins the names. */
export function withAliases(
  tables: readonly Side[],
  isRuled: boolean,
  sourceOf: (sides: readonly Side[]) => EdgeSource,
): EdgeSource {
  const spreads = tables.map(spread);
  const [left, right = left] = spreads;
  const inner = sourceOf(spreads.map(({ side }) => side));
  /** By left row and then right row: the numbers of the two names that matched best. */
  const best: Map<number, [number, number]>[] = [];
  let classes: RowClasses[] | undefined;

  async function* fold(source: EdgeSource): AsyncGenerator<Edges> {
    let owner = 0;
    let partners = new Map<number, { names: [number, number]; distance: number; score: number }>();
    const flush = (edges: Edges): void => {
      if (partners.size === 0) return;
      const sorted = [...partners].sort(([a], [b]) => a - b);
      for (const [other, { distance, score }] of sorted) edges.add(owner, other, distance, score);
      best[owner] ??= new Map();
      for (const [other, { names }] of sorted) best[owner].set(other, names);
      partners = new Map();
    };
    for await (const { lefts, rights, distances, scores } of source.find('pairs').edges) {
      const edges = new Edges();
      scores.forEach((score, edge) => {
        const names: [number, number] = [lefts.items[edge], rights.items[edge]];
        const [own, other, distance] = [left.owners[names[0]], right.owners[names[1]], distances.items[edge]];
        if (own !== owner) flush(edges);
        owner = own;
        const rival = partners.get(other);
        const isBetter = !rival || ((inner.byDistance ? distance - rival.distance : 0) || rival.score - score) < 0;
        if (isBetter && (left !== right || own !== other)) partners.set(other, { names, distance, score });
      });
      yield edges;
    }
    const edges = new Edges();
    flush(edges);
    yield edges;
  }

  function find(mode: EdgeMode): FoundEdges {
    if (mode !== 'pairs') classes ??= tables.map((table) => classesOf(table, isRuled));
    const rows = mode === 'pairs' ? [] : (classes ?? []);
    // Where equal rows are few they are no classes, and every mode has all pairs.
    if (!rows.some(isCrowded)) return { edges: fold(inner), firstIds: () => upTo(tables[tables.length - 1].count) };
    // The other rows are in no block. They still count in the weights of `tfidf`.
    const sides = spreads.map(({ side, owners }, at) => ({
      ...side,
      blockOf: (id: number) => (takesPart(rows[at], owners[id]) ? (side.blockOf?.(id) ?? '0') : ''),
    }));
    return betweenClasses(fold(sourceOf(sides)), rows);
  }

  return {
    leftCount: tables[0].count,
    find,
    preference: [inner.preference[0], (edges, edge) => -edges.scores[edge]],
    byDistance: inner.byDistance,
    aliasesOf(a, b) {
      const firstOf = (side: number, id: number): number => classes?.at(side)?.firstOf(id) ?? id;
      const names = best[a]?.get(b) ?? best[firstOf(0, a)]?.get(firstOf(-1, b));
      return aliasesOf(names && left.names?.[names[0]], names && right.names?.[names[1]]);
    },
  };
}
