/** `index --auto`: a table to a saved matcher; and what `info` says of that. */
import { statSync } from 'node:fs';
import { CUT } from '../src/join/auto/model.js';
import { ruledColumns } from '../src/join/exact/rules/column-rules.js';
import type { GroupedRecords } from '../src/join/matcher/grouped-records.js';
import { MATCHER_VERSION } from '../src/join/matcher/matcher-bytes.js';
import { loadMatcher, saveMatcher } from '../src/join/matcher/matcher-file.js';
import { groupRecords } from '../src/join/matcher/operations.js';
import { contentsOf, matcherOf } from '../src/join/matcher/record-matcher.js';
import { readSavedDecisions } from '../src/join/review/saved-decisions.js';
import { checkReplace } from '../src/text/replace.js';
import { type Arguments, FOUND, usageError } from './command.js';
import { indexOptions, readingOptions } from './flags.js';
import { inRows, keyedRows, labelSaved } from './input/keyed-records.js';
import { loadSources } from './input/load.js';
import { columnOf } from './input/loaded.js';
import { readModel } from './input/model-file.js';
import { splitsOf } from './input/split.js';
import { tableOf } from './input/table.js';
import { controlOf, sayUnreadable, sideFiles } from './joining.js';
import { listAside } from './judging.js';
import { checkOutputPath } from './output/destination.js';
import { counted, say } from './output/messages.js';
import { readRules } from './rules.js';

function sizeOf({ records, groups }: GroupedRecords): { rows: number; groups: number } {
  return { rows: records.size, groups: new Set(groups.numbers.view().filter((_, id) => records.has(id))).size };
}

export function saySaved(grouped: GroupedRecords, path: string): void {
  const { rows, groups } = sizeOf(grouped);
  say(`Saved ${counted(rows, 'row')} in ${counted(groups, 'group')} to ${path}.`);
}

export async function saveAutoIndex(args: Arguments, sources: string[], path: string): Promise<number> {
  args.excludes('auto', 'weight', 'q', 'normalize', 'transliterate');
  const [key, block] = [args.text('key'), args.text('block')];
  if (key === undefined)
    throw usageError('index --auto needs the column that is different in every row.', 'Add --key COLUMN.');
  checkOutputPath(path, [...sources, ...sideFiles(args)]);
  const [minScore, replace] = [args.fraction('min-score') ?? CUT, checkReplace((await indexOptions(args)).replace)];
  const [rules, splits, control] = [readRules(args, false), splitsOf(args), controlOf(args)];
  const model = args.has('model') ? readModel(args.text('model') as string) : undefined;
  const saved = await readSavedDecisions(args.list('decisions'));

  const loaded = await loadSources(sources, {
    options: readingOptions(args),
    columns: [],
    comparesText: false,
    mentioned: [key],
  });
  const nameOf = (name: string): string => {
    const column = columnOf(loaded, name);
    return loaded.records.names[column];
  };
  const settings = {
    primaryKey: nameOf(key),
    minScore,
    columns: args.has('column') ? args.list('column').map(nameOf) : undefined,
    ignore: args.list('ignore').map(nameOf),
    split:
      splits.length === 0 ? undefined : splits.map(([name, separator]): [string, string] => [nameOf(name), separator]),
    rules:
      rules.length === 0
        ? undefined
        : rules.map((rule) => {
            const names = rule.columns[0].map(nameOf);
            return { ...rule, columns: [names, names] as [string[], string[]] };
          }),
    replace,
    blocks: block && nameOf(block),
    isModelGiven: model !== undefined,
  };
  await sayUnreadable(rules, [tableOf(loaded, [], ruledColumns(rules, 0))]);
  const rows = keyedRows(loaded);
  for (const record of rows.records) record[settings.primaryKey] = String(record[settings.primaryKey]).trim();
  const grouped = await groupRecords(rows.records, settings, {
    decisions: labelSaved(saved, rows),
    model,
    control,
  }).catch((error) => {
    throw inRows(loaded, error);
  });
  const aside = grouped.stored?.learning.model.tables[0].aside ?? [];
  if (aside.length > 0) say(`Set aside: ${listAside(aside)}.`);
  await saveMatcher(matcherOf(grouped), path);
  saySaved(grouped, path);
  return FOUND;
}

export async function matcherFacts(path: string): Promise<object> {
  const grouped = contentsOf(await loadMatcher(path));
  const { settings, records, groups, stored, decisions } = grouped;
  return {
    kind: 'matcher',
    formatVersion: MATCHER_VERSION,
    bytes: statSync(path).size,
    ...sizeOf(grouped),
    nextGroup: groups.nextNumber,
    key: settings.primaryKey,
    columns: [...records.columns],
    comparedColumns: [...records.columns].filter((name) => stored?.columns.includes(name)),
    minScore: settings.minScore,
    block: settings.blocks,
    rules: settings.rules?.length,
    replacements: stored?.judging.replace?.length,
    decisions: decisions.saved(new Int32Array(0)).pairs.length,
    learntFromRows: settings.isModelGiven ? undefined : stored?.learning.learntFrom,
  };
}
