/** The library's two ways to learn how well a judgement went: by known groups, and by a sample that a person checks. */
import { checkInteger, checkOptions, checkString, conflict, unknownColumn } from '../../support/checks.js';
import { columnsNeeded } from '../auto/saved-model.js';
import type { Table } from '../core/table.js';
import { groupRows } from '../group/group-rows.js';
import { pairRows } from '../pairs/pair-rows.js';
import { type AuditPair, auditor, MAX_AUDIT } from '../proof/audit.js';
import { type Outcome, outcomeOfGroups, outcomeOfPairs } from '../proof/outcome.js';
import { type Accuracy, compareWithTruth } from '../proof/truth.js';
import { checkColumnLists } from './columns.js';
import type { JoinRow } from './input.js';
import { judgeRecords, type ModelOptions } from './judged.js';

/** Options of `measureAccuracy`: those of `findDuplicateRecords`, or with `right`, of `matchRecords`. */
export type AccuracyOptions = ModelOptions & {
  /** The property that is equal for records of one thing. It is never compared. */
  truth: string;
};

/** Options of `drawAudit`: those of `findDuplicateRecords`, or with `right`, of `matchRecords`. */
export type AuditOptions = ModelOptions & {
  /** The number of pairs. Default 100. */
  size?: number;
  /** The same seed gives the same sample. Default: a random one. */
  seed?: number;
};

const DEFAULT_AUDIT = 100;

export async function outcomeOf(
  records: Iterable<JoinRow>,
  { right, ...rest }: ModelOptions,
): Promise<{ outcome: Outcome; tables: Table[] }> {
  if ('known' in rest && rest.known !== undefined)
    throw conflict('known groups are not judged, so they cannot be checked.', 'Leave them out.');
  const judged = await judgeRecords(right === undefined ? { records } : { left: records, right }, rest);
  const { judgement, tables } = judged;
  const outcome =
    right === undefined
      ? outcomeOfGroups(judgement, await groupRows(tables[0], judgement, judged))
      : await outcomeOfPairs(judgement, pairRows(judgement, judged));
  return { outcome, tables };
}

/** Judges the records, and compares that with the groups that one of their properties gives. */
export async function measureAccuracy(records: Iterable<JoinRow>, options: AccuracyOptions): Promise<Accuracy> {
  checkOptions(options, Object.keys(options ?? {}));
  const { truth, ...rest } = options;
  checkString('truth', truth);
  const { columns, ignore } = checkColumnLists(rest);
  const judging = { ...rest, columns, ignore: rest.model === undefined ? [...ignore, truth] : ignore };
  const { outcome, tables } = await outcomeOf(records, judging);
  if (rest.model?.tables.some((layout) => columnsNeeded(layout).includes(truth)))
    throw conflict('The model compares the truth.', 'Learn one that ignores it.');
  const lacking = tables.find(({ columns, count }) => count > 0 && !columns.includes(truth));
  if (lacking !== undefined) throw unknownColumn('One table', truth, lacking.columns);
  return compareWithTruth(
    outcome,
    tables,
    tables.map((table) => table.columns.indexOf(truth)),
  );
}

/** A random sample of pairs on both sides of the cut. Give each a `decision`, and `estimatePrecision` weighs them. */
export async function drawAudit(records: Iterable<JoinRow>, options: AuditOptions = {}): Promise<AuditPair[]> {
  checkOptions(options, Object.keys(options ?? {}));
  const { size = DEFAULT_AUDIT, seed, ...rest } = options;
  checkInteger('size', size, 1, MAX_AUDIT);
  if (seed !== undefined) checkInteger('seed', seed, 0, 2 ** 31 - 1);
  return auditor((await outcomeOf(records, rest)).outcome)(size, seed);
}
