/**
 * A table that is made of several sources. Two sources word things differently again and again, which in one table is the
 * mark of look-alikes. A join expects it. So each source is also joined with those above it, and its matches count at least
 * as much in the whole. They are one to one, or two rows of one source could be merged by way of a third.
 */
import { IntList } from '../../support/int-list.js';
import type { Steps } from '../core/steps.js';
import type { Table } from '../core/table.js';
import { NO_ROW } from './corpus.js';
import type { Evidence } from './evidence.js';
import type { Graph } from './graph.js';
import { findPartners } from './partners.js';
import { chanceOf } from './regression.js';
import type { Judging, Part, Rows } from './rows.js';
import type { Study } from './study.js';

/** By the two rows, the lower first, as one number. */
export type PartLinks = Map<number, { cosine: number; logOdds: number }>;

type Join = (tables: Table[], judging: Judging) => Steps<{ studied: Study; logOdds: Float32Array }>;

function sliceOf(table: Table, from: number, to: number): Table {
  const shifted = <Value>(read?: (id: number) => Value) => read && ((id: number) => read(from + id));
  const cells = (id: number): readonly string[] => table.cells(from + id);
  return { ...table, count: to - from, cells, listsOf: shifted(table.listsOf), blockOf: shifted(table.blockOf) };
}

export function* linkParts(
  table: Table,
  { corpus }: Rows,
  parts: readonly Part[],
  judging: Judging,
  join: Join,
): Steps<PartLinks> {
  const links: PartLinks = new Map();
  const [choice] = judging.choices;
  const { replace, minScore, networks, control } = judging;
  const asked: Judging = {
    choices: [choice, choice],
    replace,
    minScore,
    networks,
    keep: 'one-to-one',
    control: { ...control, onProgress: undefined },
  };
  for (const { from, to } of parts.filter((part) => part.from > 0 && part.from < part.to)) {
    const { studied, logOdds } = yield* join([sliceOf(table, 0, from), sliceOf(table, from, to)], asked);
    const { lefts, rights, cosines } = studied.evidence.graph;
    const { firstIds } = studied.corpus;
    for (const edge of findPartners(studied, asked, logOdds.map(chanceOf), logOdds).matches) {
      const [a, b] = [firstIds[lefts[edge]], from + firstIds[rights[edge]]].map((id) => corpus.sides[0].rowOf[id]);
      if (a !== b && a !== NO_ROW && b !== NO_ROW)
        links.set(Math.min(a, b) * corpus.count + Math.max(a, b), { cosine: cosines[edge], logOdds: logOdds[edge] });
    }
  }
  return links;
}

/** The graph with an edge for each link. `rows` is the number of rows. */
export function withLinks(graph: Graph, links: PartLinks, rows: number): Graph {
  const missing = new Map(links);
  for (let edge = 0; edge < graph.count; edge++) missing.delete(graph.lefts[edge] * rows + graph.rights[edge]);
  const [lefts, rights] = [IntList.of(graph.lefts), IntList.of(graph.rights)];
  const cosines = new Float32Array(graph.count + missing.size);
  cosines.set(graph.cosines);
  for (const [pair, { cosine }] of missing) {
    cosines[lefts.length] = cosine;
    lefts.push(Math.floor(pair / rows));
    rights.push(pair % rows);
  }
  return { ...graph, count: cosines.length, lefts: lefts.view(), rights: rights.view(), cosines };
}

export function raiseToLinks({ graph, logOdds }: Evidence, links: PartLinks, rows: number): void {
  for (let edge = 0; edge < graph.count; edge++) {
    const link = links.get(graph.lefts[edge] * rows + graph.rights[edge]);
    if (link !== undefined) logOdds[edge] = Math.max(logOdds[edge], link.logOdds);
  }
}
