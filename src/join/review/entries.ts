/** What the review page shows of groups and of pairs. */

import type { Judgement, Neighbour } from '../auto/judge.js';
import type { MemberLink } from '../auto/matches.js';
import { LEAST_DOUBTFUL } from '../auto/model.js';
import { DEFAULT_QUESTIONS } from '../auto/questions.js';
import type { EdgeSource } from '../core/edge-source.js';
import { type EdgeStream, Edges, SAME_ROW } from '../core/edges.js';
import { contentIn, type Table } from '../core/table.js';
import { bestMatchOf, type GroupingOptions, type Groups, groupRows } from '../group/group-rows.js';
import { findWeakestLink } from '../group/weakest-link.js';
import { pairBatches, type Unmatched } from '../pairs/joined.js';
import { type Keeping, pairRows } from '../pairs/pair-rows.js';
import type { AuditPair } from '../proof/audit.js';
import { type Aligned, alignColumns, lineOf } from './columns.js';
import type { ReportEntry, ReportLine } from './page/data.js';
import { type SavedDecision, savedKeyOf } from './saved-decisions.js';
import { writePage } from './write-page.js';

/** So many rows that came close are shown with an entry, if they score this much, or are this alike. */
const CANDIDATES = 3;
const NEAR_SCORE = 0.1;
const NEAR_LIKENESS = 0.3;
/** Rows may match though no word of theirs is equal, and their link is not worth nothing. */
const LEAST_LIKENESS = 0.1;
/** Of the rows that are in no group, those with the best near misses are shown. */
const LONE_ROWS = 500;

export interface Page {
  title: string;
  /** The decisions that this run applied. */
  earlier: SavedDecision[];
  /** Under `--auto`. */
  judgement?: Judgement;
}

function questionsOf({ judgement }: Page, tables: Table[], columns: Aligned[]): ReportLine[][] {
  return linesOf(judgement?.questions(DEFAULT_QUESTIONS) ?? [], tables, columns);
}

function linesOf(
  pairs: { left: number; right: number }[],
  [lefts, rights = lefts]: Table[],
  columns: Aligned[],
): ReportLine[][] {
  const facts = { score: null, namesFile: lefts !== rights };
  return pairs.map(({ left, right }) => [
    lineOf(lefts, left, columns, facts),
    lineOf(rights, right, columns, { ...facts, side: 1 }),
  ]);
}

/** The same source, which also keeps its edges. */
function recording(source: EdgeSource, kept: Edges): EdgeSource {
  async function* record(stream: EdgeStream): AsyncGenerator<Edges> {
    for await (const edges of stream) {
      for (let edge = 0; edge < edges.length; edge++) kept.addFrom(edges, edge);
      yield edges;
    }
  }
  const { find, findNew } = source;
  return {
    ...source,
    find(mode) {
      const found = find(mode);
      return { ...found, edges: record(found.edges) };
    },
    findNew: findNew && ((firstKnown) => record(findNew(firstKnown))),
  };
}

class GroupEntries {
  readonly columns: Aligned[];
  readonly valueColumns: string[];
  readonly questions: ReportLine[][];
  /** The keys that earlier decisions and the questions use. */
  private readonly named: Set<string>;
  /** Under a bound, by the first row of a group: its edges. */
  private readonly edges = new Map<number, MemberLink[]>();

  constructor(
    private readonly page: Page,
    private readonly table: Table,
    private readonly found: Groups,
    private readonly options: GroupingOptions,
    { lefts, rights, distances, scores }: Edges,
  ) {
    this.columns = alignColumns(table, table);
    this.valueColumns = table.compared.map((column) => table.columns[column]);
    this.questions = questionsOf(page, [table], this.columns);
    this.named = new Set([
      ...page.earlier.flatMap(({ lefts, rights }) => [...lefts, ...rights]),
      ...this.questions.flat().map(({ key }) => key),
    ]);
    scores.forEach((score, edge) => {
      const [a, b] = [lefts.items[edge], rights.items[edge]];
      const group = found.representatives[a];
      if (group !== found.representatives[b]) return;
      if (!this.edges.has(group)) this.edges.set(group, []);
      this.edges.get(group)?.push([a, b, distances.items[edge] === SAME_ROW ? 1 : score]);
    });
  }

  *all(): Generator<ReportEntry> {
    const { found, page, table } = this;
    for (const { ids, survivor } of found.groups)
      yield this.ofGroup([survivor, ...ids.filter((id) => id !== survivor)]);
    if (page.judgement === undefined) return;
    const grouped = new Set(found.groups.flatMap(({ ids }) => ids));
    const lone = Array.from({ length: this.options.known?.firstId ?? table.count }, (_, id) => id)
      .filter((id) => !grouped.has(id))
      // A near miss with a group is shown there, and one between two lone rows with the earlier.
      .map((id) => ({ id, near: this.nearMisses([id]).filter((other) => other.id > id && !grouped.has(other.id)) }))
      .filter(({ near }) => near.length > 0)
      .sort((a, b) => b.near[0].score - a.near[0].score);
    for (const { id, near } of lone.slice(0, LONE_ROWS))
      yield { lines: [this.lineOf([id], null)], candidates: this.candidates(near) };
  }

  private lineOf(
    ids: number[],
    score: number | null,
    why = bestMatchOf(this.page.judgement, this.found, ids[0])?.reasons,
  ): ReportLine {
    const { table, named } = this;
    const line = lineOf(table, ids[0], this.columns, { score, why, namesFile: this.options.known !== undefined });
    const keys = new Set(ids.map((id) => (id === ids[0] ? line.key : savedKeyOf(table.contentOf(id)))));
    const valueKey = savedKeyOf(contentIn(table, ids[0], this.valueColumns), true);
    const aliases = [valueKey, ...keys].filter((key) => named.has(key));
    if (keys.size > 1) line.key = valueKey;
    return { ...line, ...(ids.length > 1 && { count: ids.length }), ...(aliases.length > 0 && { aliases }) };
  }

  private ofGroup(ids: number[]): ReportEntry {
    const { table, found } = this;
    const byValue = new Map<string, number[]>();
    for (const id of ids) {
      const value = contentIn(table, id, this.valueColumns);
      (byValue.get(value) ?? (byValue.set(value, []).get(value) as number[])).push(id);
    }
    const values = [...byValue.values()].sort(
      (a, b) => Number(b[0] === ids[0]) - Number(a[0] === ids[0]) || b.length - a.length,
    );
    const weakest = findWeakestLink(values.length, this.linksOf(values), this.page.judgement !== undefined);
    const [near, far] = [false, true].map((side) => values.filter((_, at) => (weakest?.beyond[at] ?? false) === side));
    const candidates = this.candidates(this.nearMisses(values.map(([id]) => id)));
    return {
      // A row without a score is in its group because that was known.
      lines: [...near, ...far].map((own) => this.lineOf(own, Math.abs(found.bestScores[own[0]]))),
      link: weakest && { strength: weakest.strength, at: near.length },
      ...(candidates.length > 0 && { candidates }),
    };
  }

  private linksOf(values: number[][]): MemberLink[] {
    const { judgement } = this.page;
    const places = new Map(values.flatMap((ids, place) => ids.map((id) => [id, place])));
    const edges = judgement
      ? values.flatMap(([id]): MemberLink[] => {
          const first = judgement.firstOf(id);
          return first === id
            ? judgement.neighboursOf(id).map((other) => [id, other.id, strengthOf(other)])
            : [[first, id, 1]];
        })
      : (this.edges.get(this.found.representatives[values[0][0]]) ?? []);
    return edges.flatMap(([a, b, strength]): MemberLink[] => {
      const [x, y] = [places.get(a), places.get(b)];
      return x === undefined || y === undefined || x === y
        ? []
        : [[x, y, this.options.decisions?.accepts(a, b) ? 1 : strength]];
    });
  }

  /** The best row of each other group that came close to one of these. */
  private nearMisses(ids: number[]): (Neighbour & { to: number })[] {
    const { representatives } = this.found;
    const seen = new Set([representatives[ids[0]]]);
    return ids
      .flatMap((to) => (this.page.judgement?.neighboursOf(to) ?? []).map((other) => ({ ...other, to })))
      .filter(({ score, likeness }) => score >= (likeness >= NEAR_LIKENESS ? LEAST_DOUBTFUL : NEAR_SCORE))
      .filter(({ id, to }) => !this.options.decisions?.rejects(to, id))
      .sort((a, b) => b.score - a.score)
      .filter(({ id }) => seen.size < seen.add(representatives[id]).size)
      .slice(0, CANDIDATES);
  }

  private candidates(near: (Neighbour & { to: number })[]): ReportLine[] {
    return near.map(({ id, score, to }) => this.lineOf([id], score, this.page.judgement?.reasons(to, id)));
  }
}

/** Scores near 1 say little about which link is weakest, so the share of the rows that agrees counts too. */
function strengthOf({ score, likeness }: Neighbour): number {
  return score * Math.sqrt(Math.max(likeness, LEAST_LIKENESS));
}

/** Groups the rows. Each group starts with its survivor. */
export async function reportGroups(
  page: Page,
  table: Table,
  source: EdgeSource,
  options: GroupingOptions,
): Promise<{ found: Groups; pieces: AsyncGenerator<string> }> {
  const edges = new Edges();
  const found = await groupRows(table, page.judgement ? source : recording(source, edges), options);
  const entries = new GroupEntries(page, table, found, options, edges);
  const { columns, valueColumns, questions } = entries;
  return {
    found,
    pieces: writePage(
      page.title,
      { noun: 'group', columns, valueColumns, questions, earlier: page.earlier },
      entries.all(),
    ),
  };
}

/** Per left row, the right rows that it might have in place of its partner. Under a bound, those are within it. */
async function nextPartners(
  { judgement }: Page,
  source: EdgeSource,
  { keep, limit, decisions }: Keeping,
): Promise<(left: number) => { id: number; score: number }[]> {
  if (judgement) {
    const isNear = ({ score, likeness }: Neighbour): boolean => score >= NEAR_SCORE || likeness >= NEAR_LIKENESS;
    return (left) =>
      judgement.neighboursOf(left).filter((other) => isNear(other) && !decisions?.rejects(left, other.id));
  }
  const partners: { id: number; score: number }[][] = [];
  if (keep !== 'all' && limit === undefined) {
    for await (const { lefts, rights, scores } of pairRows(source, { keep: 'all', limit: CANDIDATES + 1, decisions }))
      for (const [edge, score] of scores.entries())
        partners[lefts.items[edge]] = [...(partners[lefts.items[edge]] ?? []), { id: rights.items[edge], score }];
  }
  return (left) => partners[left] ?? [];
}

function columnsOf(judgement: Judgement | undefined, [lefts, rights = lefts]: Table[]): Aligned[] {
  const paired = judgement?.summary.counted.map(({ column, rightColumn = column }): [string, string] => [
    column,
    rightColumn,
  ]);
  return alignColumns(lefts, rights, lefts === rights ? undefined : paired);
}

/** A page that only asks about the pairs of an audit. Each decision that it saves has the pair's ticket among its keys. */
export function reportAudit(
  title: string,
  tables: Table[],
  judgement: Judgement,
  pairs: AuditPair[],
): AsyncGenerator<string> {
  const columns = columnsOf(judgement, tables);
  const questions = linesOf(pairs, tables, columns);
  for (const [at, [line]] of questions.entries()) line.key += ` ${pairs[at].ticket}`;
  return writePage(title, { noun: 'pair', columns, valueColumns: [], questions, earlier: [], isAudit: true }, []);
}

/** A left row without a partner is shown if `unmatched` asks for it, or if it has candidates. */
export async function* reportPairs(
  page: Page,
  tables: Table[],
  source: EdgeSource,
  keeping: Keeping,
  tally = { pairs: 0 },
  unmatched: Unmatched = {},
): AsyncGenerator<string> {
  const [lefts, rights = lefts] = tables;
  const { judgement, earlier } = page;
  const namesFile = lefts !== rights;
  const columns = columnsOf(judgement, tables);
  const nextOf = namesFile ? await nextPartners(page, source, keeping) : () => [];
  const listsAll = keeping.keep === 'all' || keeping.limit !== undefined;
  const rightLine = (left: number | undefined, id: number, score: number | null): ReportLine =>
    lineOf(rights, id, columns, {
      side: 1,
      score,
      namesFile,
      why: left === undefined ? undefined : judgement?.reasons(left, id),
    });
  async function* entries(): AsyncGenerator<ReportEntry> {
    for await (const pairs of pairBatches(pairRows(source, keeping), tally, {
      ...unmatched,
      lefts: namesFile ? lefts.count : undefined,
    })) {
      for (const { left, right, score = null } of pairs) {
        const next =
          left === undefined || (listsAll && right !== undefined) ? [] : nextOf(left).filter(({ id }) => id !== right);
        if (right === undefined && next.length === 0 && unmatched.lefts === undefined) continue;
        const lines = left === undefined ? [] : [lineOf(lefts, left, columns, { score, namesFile })];
        if (right !== undefined) lines.push(rightLine(left, right, score));
        const candidates = next.slice(0, CANDIDATES).map((other) => rightLine(left, other.id, other.score));
        yield { lines, ...(candidates.length > 0 && { candidates }) };
      }
    }
  }
  const questions = questionsOf(page, tables, columns);
  yield* writePage(page.title, { noun: 'pair', columns, valueColumns: [], questions, earlier }, entries());
}
