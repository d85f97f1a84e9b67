/**
 * A table that is made of several sources. Judged as one, it would teach wrong things. Two sources word things differently
 * again and again, which in one table is the mark of look-alikes; and what passes between two sources would pass within one.
 * So its scores come from a judgement of each source alone, and from a join of each with those above it. The join's groups
 * are paired one to one, or two things of one source could be merged by way of a row in another.
 */
import { DisjointSets } from '../../support/disjoint-sets.js';
import { IntList } from '../../support/int-list.js';
import type { Steps } from '../core/steps.js';
import type { Table } from '../core/table.js';
import { NO_ROW } from './corpus.js';
import type { Evidence } from './evidence.js';
import type { Graph } from './graph.js';
import { findGroups } from './groups.js';
import { meritsOf } from './partners.js';
import { chanceOf } from './regression.js';
import type { Judging, Part, Rows } from './rows.js';
import type { Study } from './study.js';

/** By the two rows, the lower first, as one number. */
export type PartLinks = Map<number, { cosine: number; logOdds: number }>;

/** Lower log-odds are not kept, and no pair that is left out has more. */
const UNLINKED = -4;
/** The most for a pair of which one row has a better partner. It is still shown as a near miss. */
const OUTDONE = -2;

type Score = (tables: Table[], judging: Judging) => Steps<{ studied: Study; logOdds: Float32Array }>;

function sliceOf(table: Table, from: number, to: number): Table {
  const shifted = <Value>(read?: (id: number) => Value) => read && ((id: number) => read(from + id));
  const cells = (id: number): readonly string[] => table.cells(from + id);
  return { ...table, count: to - from, cells, listsOf: shifted(table.listsOf), blockOf: shifted(table.blockOf) };
}

/** Gives an edge's first ids in the whole, where its tables start at these. */
function endsOf(
  { corpus: { firstIds }, evidence: { graph } }: Study,
  left: number,
  right: number,
): (edge: number) => [number, number] {
  return (edge) => [left + firstIds[graph.lefts[edge]], right + firstIds[graph.rights[edge]]];
}

export function* linkParts(
  table: Table,
  { corpus }: Rows,
  parts: readonly Part[],
  judging: Judging,
  score: Score,
): Steps<PartLinks> {
  const {
    replace,
    minScore,
    networks,
    choices: [choice],
  } = judging;
  const control = { ...judging.control, onProgress: undefined };
  const asked: Judging = { choices: [choice], replace, minScore, networks, keep: 'all', control };
  const [links, groups]: [PartLinks, DisjointSets] = [new Map(), new DisjointSets(table.count)];
  const link = (ids: number[], cosine: number, logOdds: number): void => {
    const [a, b] = ids.map((id) => corpus.sides[0].rowOf[id]).sort((x, y) => x - y);
    if (a !== b && a !== NO_ROW && logOdds > (links.get(a * corpus.count + b)?.logOdds ?? UNLINKED))
      links.set(a * corpus.count + b, { cosine, logOdds });
  };
  for (const { from, to } of parts.filter((part) => part.from < part.to)) {
    const own = sliceOf(table, from, to);
    const alone = yield* score([own], asked);
    const within = endsOf(alone.studied, from, from);
    for (const [edge, logOdds] of alone.logOdds.entries())
      if (logOdds > UNLINKED) link(within(edge), alone.studied.evidence.graph.cosines[edge], logOdds);
    for (const edge of findGroups(alone.studied, asked, alone.logOdds.map(chanceOf)).matches)
      groups.join(...within(edge));
    if (from === 0) continue;

    const { studied, logOdds } = yield* score([sliceOf(table, 0, from), own], { ...asked, choices: [choice, choice] });
    const [across, scores] = [endsOf(studied, 0, from), logOdds.map(chanceOf)];
    const merits = meritsOf(studied.evidence, scores, logOdds, minScore);
    const partners = new Map<number, number>();
    for (const edge of studied.evidence
      .edgesWhere((one) => logOdds[one] > UNLINKED)
      .sort((a, b) => merits[b] - merits[a])) {
      const [a, b] = across(edge).map((id) => groups.rootOf(id));
      const isOpen = (partners.get(a) ?? b) === b && (partners.get(b) ?? a) === a;
      if (isOpen && scores[edge] >= minScore) partners.set(a, b).set(b, a);
      link(
        across(edge),
        studied.evidence.graph.cosines[edge],
        isOpen ? logOdds[edge] : Math.min(logOdds[edge], OUTDONE),
      );
    }
    for (const [a, b] of partners) groups.join(a, b);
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

export function scoreByLinks({ graph, logOdds }: Evidence, links: PartLinks, rows: number): void {
  for (let edge = 0; edge < graph.count; edge++)
    logOdds[edge] =
      links.get(graph.lefts[edge] * rows + graph.rights[edge])?.logOdds ?? Math.min(logOdds[edge], UNLINKED);
}
