/**
 * All the functions that `RecordMatcher` and its file call. The library for Node loads this module, and the judgement behind
 * it, on the first such call, so that a program without a matcher does not wait for it.
 */
import { checkFraction, checkOptions, checkString, conflict, invalid } from '../../support/checks.js';
import { checkReplace } from '../../text/replace.js';
import { CUT, type Model } from '../auto/model.js';
import { checkModel } from '../auto/saved-model.js';
import { runJudging } from '../auto/scores.js';
import { Decisions, type KeyedDecision } from '../core/decisions.js';
import { checkControl, type JoinControl } from '../core/options.js';
import { checkRules } from '../exact/rules/column-rules.js';
import { noteUnreadable } from '../exact/rules/unreadable.js';
import { Partition } from '../group/partition.js';
import { checkColumnLists, JUDGEMENT_OPTIONS } from '../library/columns.js';
import { checkSplit, keyDecisions, type RecordDecision } from '../library/input.js';
import { GroupedRecords, type Judged } from './grouped-records.js';
import type { MatcherOptions } from './record-matcher.js';
import { type Settings, tableFor } from './settings.js';
import { labelOf } from './standing-decisions.js';

export { checkMatcherHeader, matcherPieces, openMatcher, tidied } from './matcher-bytes.js';
export { findMatches } from './matches.js';

export function labelDecisions(decisions: Iterable<RecordDecision>): KeyedDecision[] {
  return keyDecisions(decisions, labelOf);
}

export function judgeAgain(grouped: GroupedRecords, control: JoinControl): Promise<Judged> {
  return runJudging(grouped.judgeAll([], control), control, grouped.records.size * grouped.records.columns.size);
}

export async function groupRecords(
  records: Iterable<object>,
  settings: Settings,
  { decisions, model, control }: { decisions: KeyedDecision[]; model?: Model; control: JoinControl },
): Promise<GroupedRecords> {
  if (settings.rules?.some(({ bound }) => 'metric' in bound && bound.metric === 'tfidf'))
    throw conflict(
      'A matcher cannot keep a rule by tfidf, whose weights change with every record.',
      'Give it another metric.',
    );
  const grouped = new GroupedRecords(settings);
  const entries = grouped.records.prepare(records);
  const table = tableFor(settings, { count: entries.length, rowAt: (id) => entries[id].record });
  if (settings.rules && control.onNote) await noteUnreadable(settings.rules, [table], control.onNote);
  // Decisions that contradict each other are refused here.
  if (decisions.length > 0)
    new Partition(table.count, { decisions: new Decisions(decisions, table, undefined, labelOf) }, false);
  grouped.decisions.add(decisions);
  if (entries.length > 0 || model !== undefined)
    grouped.adopt(await runJudging(grouped.judgeAll(entries, control, model), control, table.count * table.width));
  return grouped;
}

export function buildMatcher(records: Iterable<object>, options: MatcherOptions): Promise<GroupedRecords> {
  checkOptions(options, ['primaryKey', 'blocks', ...JUDGEMENT_OPTIONS]);
  const { primaryKey, blocks, minScore = CUT, decisions = [] } = options;
  if (typeof primaryKey !== 'string')
    throw invalid('primaryKey', primaryKey, 'the property that is different for every record');
  const split = checkSplit(options.split);
  const model = options.model === undefined ? undefined : structuredClone(checkModel(options.model));
  const settings = {
    primaryKey,
    minScore: checkFraction('minScore', minScore),
    ...checkColumnLists(options),
    split: split && [...split],
    rules: options.rules === undefined ? undefined : checkRules(options.rules),
    replace: checkReplace(options.replace),
    blocks: blocks === undefined ? undefined : checkString('blocks', blocks),
    isModelGiven: model !== undefined,
  };
  return groupRecords(records, settings, {
    decisions: labelDecisions(decisions),
    model,
    control: checkControl(options),
  });
}
