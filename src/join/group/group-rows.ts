/** From a source's edges to numbered groups with their survivors, under decisions and known groups. */
import { upTo } from '../../support/counting-sort.js';
import type { Judgement } from '../auto/judge.js';
import type { EdgeSource } from '../core/edge-source.js';
import type { Table } from '../core/table.js';
import { type Bridge, type Constraints, groupUnder } from './constrained-groups.js';
import { type Grouping, groupEdges, listGroups } from './groups.js';
import type { Known } from './partition.js';
import { type Choice, choiceOf, type Survivor } from './survivors.js';

export interface GroupingOptions extends Omit<Constraints, 'byDistance'> {
  survivor?: Survivor;
}

export interface Groups extends Grouping {
  /** Those of two or more rows that have a new one, by their first rows. The ids ascend. */
  groups: { ids: number[]; survivor: number }[];
  bridges: Bridge[];
  /** Per new row: its group's number, and the id of its survivor, which may be a known row. Worked out when first asked for. */
  numbered(): { numbers: Float64Array; survivors: Int32Array };
}

/** New groups are numbered as they first appear, those of one row too. */
function numberGroups(
  representatives: Int32Array,
  groups: Groups['groups'],
  known?: Known,
): ReturnType<Groups['numbered']> {
  const count = known?.firstId ?? representatives.length;
  const numbers = new Float64Array(count).fill(-1);
  const survivors = upTo(count);
  for (const { ids, survivor } of groups) {
    if (survivor >= count) numbers[ids[0]] = known?.numbers[survivor - count] as number;
    for (const id of ids) if (id < count) survivors[id] = survivor;
  }
  let last = known?.numbers.reduce((a, b) => Math.max(a, b), (known.nextGroup ?? 1) - 1) ?? 0;
  for (let id = 0; id < count; id++)
    numbers[id] = numbers[representatives[id]] < 0 ? ++last : numbers[representatives[id]];
  return { numbers, survivors };
}

/** A known group's survivor is one of its known rows. */
function withSurvivors({ representatives }: Grouping, choose: Choice, known?: Known): Groups['groups'] {
  if (known === undefined) return listGroups(representatives).map((ids) => ({ ids, survivor: choose(ids) }));
  const ofNewRows = representatives.map((first, id) => (first < known.firstId ? first : id));
  return listGroups(ofNewRows).map((ids) => {
    const earlier = ids.filter((id) => id >= known.firstId);
    return { ids, survivor: choose(earlier.length > 0 ? earlier : ids) };
  });
}

/** The table has any known rows after the new ones. */
export async function groupRows(table: Table, source: EdgeSource, options: GroupingOptions): Promise<Groups> {
  const { known, decisions, linkage = 'connected', survivor = 'first' } = options;
  const edges = known && source.findNew ? source.findNew(known.firstId) : source.find('classes').edges;
  const grouping =
    known === undefined && decisions === undefined
      ? { ...(await groupEdges(edges, table.count, linkage)), bridges: [] }
      : await groupUnder(edges, table.count, { ...options, byDistance: source.byDistance });
  const groups = withSurvivors(grouping, choiceOf(survivor, table), known);
  let numbered: ReturnType<Groups['numbered']> | undefined;
  return { ...grouping, groups, numbered: () => (numbered ??= numberGroups(grouping.representatives, groups, known)) };
}

/** A row's best match by a judgement, unless decisions or known groups have parted the two. */
export function bestMatchOf(
  judgement: Judgement | undefined,
  { representatives }: Grouping,
  id: number,
): ReturnType<Judgement['explain']> {
  const best = judgement?.explain(id);
  return best && representatives[best.partner] === representatives[id] ? best : undefined;
}
