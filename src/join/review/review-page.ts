/** The review page and its saved decisions, for a program. */
import { checkChoice, checkOptions, checkString } from '../../support/checks.js';
import type { EdgeSource } from '../core/edge-source.js';
import { KEEP_MODES, LINKAGES } from '../core/options.js';
import type { Known } from '../group/partition.js';
import { checkSurvivor } from '../group/survivors.js';
import { checkBoundJoin, type GroupOptions, type JoinOptions, THIS_MACHINE } from '../library/bounded.js';
import {
  blocksOfSides,
  contentOfRow,
  inputOf,
  type JoinRow,
  keyDecisions,
  type RecordDecision,
  storeRows,
  tableOf,
} from '../library/input.js';
import {
  type Judged,
  judgeOneTable,
  judgeTwoTables,
  type MatchRecordOptions,
  type RecordOptions,
} from '../library/judged.js';
import { tableWithKnown } from '../library/results.js';
import { checkLimit, type Keeping } from '../pairs/pair-rows.js';
import { reportGroups, reportPairs } from './entries.js';
import { readSavedDecisions, savedKeyOf } from './saved-decisions.js';

/**
 * Options of `reviewPage`: those of `findDuplicateRecords`, or with `right`, of `matchRecords`. With `maxEdits` or
 * `metric`, they are those of `findDuplicates` or `joinPairs`.
 */
export type ReviewOptions = (RecordOptions | MatchRecordOptions | GroupOptions | JoinOptions) & {
  right?: Iterable<JoinRow>;
  title?: string;
};

type Prepared = Omit<Judged, 'judgement'> &
  Partial<Keeping & Pick<Judged, 'judgement'>> & { source: EdgeSource; known?: Known };

function byBound(
  rows: Iterable<JoinRow>,
  right: Iterable<JoinRow> | undefined,
  options: GroupOptions & JoinOptions,
): Prepared {
  const others = right ? ['keep', 'limit', 'leftBlocks', 'rightBlocks'] : ['linkage', 'known', 'survivor'];
  const { shape, sourceOf, decisionsOf } = checkBoundJoin(THIS_MACHINE, options, ['blocks', ...others]);
  const blocks = right ? blocksOfSides(options) : [options.blocks];
  const { table, known } = tableWithKnown(inputOf('left', rows, blocks[0], shape), options.known);
  const tables = right ? [table, tableOf(inputOf('right', right, blocks[1], shape))] : [table];
  const keep = checkChoice('keep', options.keep, KEEP_MODES);
  return {
    tables,
    known,
    source: sourceOf(tables),
    decisions: decisionsOf(tables),
    keep,
    limit: checkLimit(options.limit, keep),
  };
}

async function prepare(
  rows: Iterable<JoinRow>,
  right: Iterable<JoinRow> | undefined,
  options: object,
): Promise<Prepared> {
  const { maxEdits, metric } = options as GroupOptions;
  if (maxEdits !== undefined || metric !== undefined) return byBound(rows, right, options);
  const judged = right ? await judgeTwoTables(rows, right, options) : await judgeOneTable(rows, options);
  return { ...judged, source: judged.judgement };
}

/** The page of `--format html`, which needs no other file. The decisions that it saves go to `readDecisions` or `--decisions`. */
export async function reviewPage(records: Iterable<JoinRow>, options: ReviewOptions = {}): Promise<string> {
  checkOptions(options, Object.keys(options ?? {}));
  const { right, title = right ? 'Matches' : 'Duplicates', ...rest } = options;
  // They are read twice, and an iterator can be read once.
  const given =
    typeof rest.decisions === 'object' && Symbol.iterator in Object(rest.decisions)
      ? [...rest.decisions]
      : rest.decisions;
  const {
    tables,
    source,
    judgement,
    decisions,
    known,
    keep = 'all',
    limit,
  } = await prepare(records, right, { ...rest, decisions: given });
  const earlier = keyDecisions(given ?? [], savedKeyOf).map((one) => ({ ...one, texts: ['', ''] }));
  const page = { title: checkString('title', title), earlier, judgement };
  const { survivor, linkage } = rest as GroupOptions;
  const grouping = {
    decisions,
    known,
    survivor: checkSurvivor(survivor),
    linkage: checkChoice('linkage', linkage, LINKAGES),
  };
  const pieces = right
    ? reportPairs(page, tables, source, { keep, limit, decisions })
    : (await reportGroups(page, tables[0], source, grouping)).pieces;
  let html = '';
  for await (const piece of pieces) html += piece;
  return html;
}

/** The decisions in a file that the review page saved, as far as they name rows of these tables. */
export async function readDecisions(path: string, ...tables: Iterable<JoinRow>[]): Promise<RecordDecision[]> {
  const stored = tables.map((table) => storeRows('records', table, { rows: 'either' }));
  const saved = await readSavedDecisions([checkString('path', path)]);
  const rows = new Map<string, JoinRow[]>(
    saved.flatMap(({ lefts, rights }) => [...lefts, ...rights].map((key) => [key, []])),
  );
  for (const columns of new Map(
    [undefined, ...saved.map((one) => one.columns)].map((own) => [JSON.stringify(own), own]),
  ).values()) {
    for (const { count, rowAt } of stored)
      for (let id = 0; id < count; id++)
        rows.get(savedKeyOf(contentOfRow(rowAt(id), columns), columns !== undefined))?.push(rowAt(id));
  }
  return saved.flatMap(({ verdict: decision, lefts, rights, columns }) =>
    lefts.flatMap((a) =>
      rights.flatMap((b) => {
        const [[left], [right]] = [a, b].map((key) => rows.get(key) as JoinRow[]);
        if (left === undefined || right === undefined) return [];
        // A line of one row is the only row with its values, so those name it as well.
        return { decision, left, right, ...((a[0] === 'v' || b[0] === 'v') && { columns }) };
      }),
    ),
  );
}
