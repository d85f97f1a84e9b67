/** The review page of groups, of pairs, and of an audit. */
import type { Judgement } from '../auto/judge.js';
import { DEFAULT_QUESTIONS } from '../auto/questions.js';
import type { EdgeSource } from '../core/edge-source.js';
import { type EdgeStream, Edges } from '../core/edges.js';
import type { Table } from '../core/table.js';
import { type GroupingOptions, type Groups, groupRows } from '../group/group-rows.js';
import type { Unmatched } from '../pairs/joined.js';
import type { Keeping } from '../pairs/pair-rows.js';
import type { AuditPair } from '../proof/audit.js';
import { alignColumns } from './columns.js';
import { GroupEntries } from './group-entries.js';
import { linesByContent, linesByValue } from './line-sets.js';
import type { NextCommands, Report } from './model/data.js';
import { counted } from './model/words.js';
import { PageLines } from './page-lines.js';
import { PairEntries } from './pair-entries.js';
import type { SavedDecision } from './saved-decisions.js';
import { writePage } from './write-page.js';

export interface Page {
  title: string;
  /** The decisions that this run applied. */
  earlier: SavedDecision[];
  /** Under `--auto`. */
  judgement?: Judgement;
  commands?: NextCommands;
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

function summaryOf(found: Groups, { known }: GroupingOptions): string {
  const { survivors } = found.numbered();
  const duplicates = survivors.filter((other, id) => other !== id).length;
  if (known === undefined)
    return `${counted(survivors.length, 'row')}: ${counted(found.groups.length, 'group')}, with ${counted(duplicates, 'row')} beyond the first of each.`;
  const joined = survivors.filter((id) => id >= known.firstId).length;
  return `${counted(survivors.length, 'new row')}: ${counted(joined, 'row')} in known groups, and ${counted(survivors.length - duplicates, 'new group')}. Those of two rows or more are listed as groups.`;
}

function capacityOf({ keep, limit }: Keeping): Pick<Report, 'mostPartners' | 'isOneToOne' | 'isExclusive'> {
  const isExclusive = keep !== 'all' && limit === undefined;
  const mostPartners = isExclusive ? 1 : Number.isFinite(limit) ? limit : undefined;
  return { mostPartners, isOneToOne: keep === 'one-to-one', isExclusive };
}

/** Groups the rows. Each group starts with its survivor. */
export async function reportGroups(
  { title, earlier, judgement, commands }: Page,
  table: Table,
  source: EdgeSource,
  options: GroupingOptions,
): Promise<{ found: Groups; pieces: AsyncGenerator<string> }> {
  const edges = new Edges();
  const found = await groupRows(table, judgement ? source : recording(source, edges), options);
  const valueColumns = table.compared.map((column) => table.columns[column]);
  const sets = [linesByValue(table, valueColumns, found.representatives, options)];
  const lines = new PageLines(sets, alignColumns([table], judgement), earlier, options.known !== undefined);
  const entries = new GroupEntries(lines, found, options, judgement, edges);
  const [asked, decided] = [judgement?.questions(DEFAULT_QUESTIONS) ?? [], options.decisions?.decidedIds()];
  const needed = [...asked.flatMap(({ left, right }) => [left, right]), ...(decided?.[0] ?? [])];
  const rest: Parameters<typeof writePage>[3] = () => ({
    kind: 'groups',
    summary: summaryOf(found, options),
    valueColumns,
    leftOut: entries.leftOut,
    questions: lines.questions(asked, decided),
    earlier,
    commands,
  });
  return { found, pieces: writePage(title, entries.all(needed), lines, rest) };
}

/** Rows without a partner are in the page as far as there is room, and all of them if `unmatched` asks for that. */
export async function* reportPairs(
  { title, earlier, judgement, commands }: Page,
  tables: Table[],
  source: EdgeSource,
  keeping: Keeping,
  tally = { pairs: 0 },
  unmatched: Unmatched = {},
): AsyncGenerator<string> {
  const { decisions } = keeping;
  const lines = new PageLines(tables.map(linesByContent), alignColumns(tables, judgement), earlier, tables.length > 1);
  const entries = new PairEntries(lines, source, keeping, judgement);
  await entries.find();
  tally.pairs = entries.pairs;
  const [asked, decided] = [judgement?.questions(DEFAULT_QUESTIONS) ?? [], decisions?.decidedIds()];
  const needed = (['left', 'right'] as const).map((side, at) => [
    ...asked.map((pair) => pair[side]),
    ...(decided?.[at] ?? []),
  ]);
  const sizes = tables.map(({ count }, side) =>
    counted(count, tables.length === 1 ? 'row' : `${['left', 'right'][side]} row`),
  );
  yield* writePage(title, entries.all(needed, unmatched), lines, () => ({
    kind: tables.length === 1 ? 'pairs' : 'join',
    ...capacityOf(keeping),
    summary: `${sizes.join(' and ')}: ${counted(entries.pairs, 'pair')}.`,
    valueColumns: [],
    leftOut: entries.leftOut,
    questions: lines.questions(asked, decided),
    earlier,
    commands,
  }));
}

/** A page that only asks about the pairs of an audit. */
export function reportAudit(
  { title, judgement, commands }: Page,
  tables: Table[],
  pairs: AuditPair[],
  keeping: Keeping,
): AsyncGenerator<string> {
  const lines = new PageLines(tables.map(linesByContent), alignColumns(tables, judgement), [], tables.length > 1);
  return writePage(title, [], lines, () => ({
    kind: tables.length === 1 ? 'groups' : 'join',
    ...capacityOf(keeping),
    summary: '',
    valueColumns: [],
    leftOut: 0,
    questions: pairs.map(({ left, right }) => [lines.show(0, left).line, lines.show(tables.length - 1, right).line]),
    tickets: pairs.map(({ ticket }) => ticket),
    earlier: [],
    commands,
  }));
}
