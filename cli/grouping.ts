/** The groups of `dedupe`: under a bound or a judgement, with decisions and known groups, and with their survivors. */
import { UNSET } from '../src/filter/query.js';
import { type Bridge, type Constraints, groupUnder } from '../src/join/constrained-groups.js';
import { type EdgeStream, Edges } from '../src/join/edges.js';
import { type DuplicateGroup, type Grouping, groupRows, listGroups } from '../src/join/groups.js';
import type { EdgeFinder } from '../src/join/joiner.js';
import type { JoinRules } from '../src/join/options.js';
import type { Side } from '../src/join/side.js';
import { nameOfRow } from './input/decisions.js';
import type { Known } from './input/known.js';
import { counted, say } from './output/messages.js';
import type { Choice } from './survivors.js';

const NAMED_BRIDGES = 10;

function sliceOf({ textOf, blockOf, valuesOf }: Side, from: number, to: number): Side {
  return {
    count: to - from,
    textOf: (id) => textOf(from + id),
    blockOf: blockOf && ((id) => blockOf(from + id)),
    valuesOf: valuesOf && ((id) => valuesOf(from + id)),
  };
}

/** The new rows' edges among themselves, and then to the known rows, which follow them in `side`. */
async function* edgesOfNewRows(
  find: EdgeFinder,
  side: Side,
  rules: JoinRules,
  firstKnown: number,
): AsyncGenerator<Edges> {
  const fresh = sliceOf(side, 0, firstKnown);
  yield* find(undefined, fresh, rules, 'pairs').edges;
  for await (const { lefts, rights, distances, scores } of find(
    sliceOf(side, firstKnown, side.count),
    fresh,
    rules,
    'pairs',
  ).edges) {
    const edges = new Edges();
    for (let edge = 0; edge < scores.length; edge++)
      edges.add(rights.items[edge], firstKnown + lefts.items[edge], distances.items[edge], scores[edge]);
    yield edges;
  }
}

export async function groupByBound(
  find: EdgeFinder,
  side: Side,
  rules: JoinRules,
  constraints: Constraints,
): Promise<Grouping & { bridges: Bridge[] }> {
  const { known, decisions, linkage = 'connected' } = constraints;
  if (known === undefined && decisions === undefined)
    return { ...(await groupRows(find(undefined, side, rules, 'classes').edges, side.count, linkage)), bridges: [] };
  const edges: EdgeStream = known
    ? edgesOfNewRows(find, side, rules, known.firstId)
    : find(undefined, side, rules, 'pairs').edges;
  return groupUnder(edges, side.count, { ...constraints, byDistance: rules.criteria.maxEdits !== UNSET });
}

export function sayBridges(bridges: readonly Bridge[], { all }: Known): void {
  for (const { id, joined, other } of bridges.slice(0, NAMED_BRIDGES))
    say(
      `${nameOfRow(all.records, id)} bridges the known groups ${joined} and ${other}, and joins ${joined}, the closer.`,
    );
  if (bridges.length > NAMED_BRIDGES)
    say(
      `${counted(bridges.length, 'row')} bridge known groups in all. In JSON output, each has the other group as "bridges".`,
    );
}

export interface NumberedGroups {
  /** Those of two or more rows that have a new one, by their first rows. Each starts with its survivor. */
  groups: DuplicateGroup[];
  /** Per new row, its group's number, and the id of its survivor, which may be a known row. */
  numbers: Float64Array;
  survivors: Int32Array;
}

/** New groups are numbered as they first appear, those of one row too. A known group's survivor is one of its known rows. */
export function numberGroups({ representatives }: Grouping, choose: Choice, known: Known | undefined): NumberedGroups {
  const count = known?.firstId ?? representatives.length;
  const numbers = new Float64Array(count).fill(-1);
  const survivors = new Int32Array(count).map((_, id) => id);
  const ofNewRows =
    known === undefined ? representatives : representatives.map((first, id) => (first < count ? first : id));
  const groups = listGroups(ofNewRows).map(({ ids }): DuplicateGroup => {
    const earlier = ids.filter((id) => id >= count);
    const survivor = choose(earlier.length > 0 ? earlier : ids);
    if (survivor >= count) numbers[ids[0]] = known?.numbers[survivor - count] as number;
    for (const id of ids) if (id < count) survivors[id] = survivor;
    return { ids: [survivor, ...ids.filter((id) => id !== survivor)], representative: survivor };
  });
  let last = known?.numbers.reduce((a, b) => Math.max(a, b), 0) ?? 0;
  for (let id = 0; id < count; id++) {
    if (numbers[representatives[id]] < 0) numbers[id] = ++last;
    else numbers[id] = numbers[representatives[id]];
  }
  return { groups, numbers, survivors };
}
