/** Rows with several names, within a bound. Each name is joined as a row of its own, and the best of a pair of rows counts. */

import { overLimit } from '../../support/checks.js';
import { upTo } from '../../support/counting-sort.js';
import { IntList } from '../../support/int-list.js';
import type { EdgeSource } from './edge-source.js';
import { Edges } from './edges.js';
import type { Side, Variant } from './side.js';

/** More combinations of a row's values than this would take the place of a table. */
const MOST_VARIANTS = 2 ** 16;

/** The names by which two rows matched. `alias` is the right row's, unless only the left table has several. */
export interface Aliased {
  alias?: string;
  leftAlias?: string;
}

export function aliasesOf(left: string | undefined, right: string | undefined): Aliased {
  if (right === undefined) return left === undefined ? {} : { alias: left };
  return left === undefined ? { alias: right } : { alias: right, leftAlias: left };
}

/** Every way to take one value from each list. An empty list gives a blank. */
export function combinations(lists: readonly (readonly string[])[]): string[][] {
  return lists.reduce<string[][]>(
    (rows, list) => rows.flatMap((row) => (list.length === 0 ? [''] : list).map((value) => [...row, value])),
    [[]],
  );
}

export function namesAsVariants(names: readonly string[]): Variant[] {
  return names.map((name) => ({ name, values: [] }));
}

/** Under rules, a row has a variant for each combination of the values of its ruled cells. */
export function ruledVariants(cells: readonly (string | string[])[]): Variant[] {
  const lists = cells.map((cell) => [cell].flat());
  const count = lists.reduce((product, { length }) => product * (length || 1), 1);
  if (count > MOST_VARIANTS)
    throw overLimit("The number of combinations of a row's values", count, MOST_VARIANTS, 'Split fewer columns.');
  return combinations(lists).map((values) => ({
    name: values.filter((_, at) => Array.isArray(cells[at])).join(' '),
    values,
  }));
}

interface Spread {
  side: Side;
  owners: Int32Array;
  /** Absent if no row has several. */
  names?: string[];
}

function spread(table: Side): Spread {
  const [owners, variants] = [new IntList(), [] as Variant[]];
  for (let id = 0; id < table.count; id++) {
    for (const variant of table.variantsOf?.(id) ?? [{ name: table.textOf(id), values: table.valuesOf?.(id) ?? [] }]) {
      owners.push(id);
      variants.push(variant);
    }
  }
  const { blockOf } = table;
  const names = variants.map(({ name }) => name);
  return {
    side: {
      count: owners.length,
      textOf: (id) => names[id],
      valuesOf: (id) => variants[id].values,
      blockOf: blockOf && ((id) => blockOf(owners.items[id])),
    },
    owners: owners.view(),
    names: owners.length > table.count ? names : undefined,
  };
}

/** `sourceOf` joins the names. */
export function withAliases(tables: readonly Side[], sourceOf: (sides: readonly Side[]) => EdgeSource): EdgeSource {
  const spreads = tables.map(spread);
  const [left, right = left] = spreads;
  const inner = sourceOf(spreads.map(({ side }) => side));
  /** By left row and then right row: the numbers of the two names that matched best. */
  const best: Map<number, [number, number]>[] = [];

  async function* fold(): AsyncGenerator<Edges> {
    let owner = 0;
    let partners = new Map<number, { names: [number, number]; distance: number; score: number }>();
    const flush = (edges: Edges): void => {
      if (partners.size === 0) return;
      const sorted = [...partners].sort(([a], [b]) => a - b);
      for (const [other, { distance, score }] of sorted) edges.add(owner, other, distance, score);
      best[owner] = new Map(sorted.map(([other, { names }]) => [other, names]));
      partners = new Map();
    };
    for await (const { lefts, rights, distances, scores } of inner.find('pairs').edges) {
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

  return {
    leftCount: tables[0].count,
    // Equal rows are no class here, so every mode has all pairs.
    find: () => ({ edges: fold(), firstIds: () => upTo(tables[tables.length - 1].count) }),
    preference: [inner.preference[0], (edges, edge) => -edges.scores[edge]],
    byDistance: inner.byDistance,
    aliasesOf(a, b) {
      const names = best[a]?.get(b);
      return aliasesOf(names && left.names?.[names[0]], names && right.names?.[names[1]]);
    },
  };
}
