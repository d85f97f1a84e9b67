/** The review page and its saved decisions, for a program. */
import { checkOptions, checkString } from '../../support/checks.js';
import { byBound, type GroupOptions, type JoinOptions } from '../library/bounded.js';
import { contentOfRow, type JoinRow, keyDecisions, type RecordDecision, storeRows } from '../library/input.js';
import { judgeRecords, type MatchRecordOptions, type RecordOptions } from '../library/judged.js';
import { GROUP_OPTIONS, type Matching, prepareMatching, THIS_MACHINE, TWO_TABLE_OPTIONS } from '../library/matching.js';
import { reportGroups, reportPairs } from './reports.js';
import { readSavedDecisions, savedKeyOf } from './saved-decisions.js';

/**
 * Options of `reviewPage`: those of `findDuplicateRecords`, or with `right`, of `matchRecords`. With `maxEdits` or
 * `metric`, they are those of `findDuplicates` or `joinPairs`.
 */
export type ReviewOptions = (RecordOptions | MatchRecordOptions | GroupOptions | JoinOptions) & {
  right?: Iterable<JoinRow>;
  title?: string;
};

function match(tables: Record<string, Iterable<JoinRow>>, options: GroupOptions & JoinOptions): Promise<Matching> {
  if (options.maxEdits === undefined && options.metric === undefined) return judgeRecords(tables, options);
  const matcher = byBound(THIS_MACHINE, options, 'right' in tables ? TWO_TABLE_OPTIONS : [...GROUP_OPTIONS, 'linkage']);
  return prepareMatching(THIS_MACHINE, matcher, tables, options)();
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
  const matching = await match(right ? { left: records, right } : { records }, {
    ...(rest as object),
    decisions: given,
  });
  const { tables, source, judgement } = matching;
  const earlier = keyDecisions(given ?? [], savedKeyOf).map((one) => ({ ...one, texts: ['', ''] }));
  const page = { title: checkString('title', title), earlier, judgement };
  const pieces = right
    ? reportPairs(page, tables, source, matching)
    : (await reportGroups(page, tables[0], source, matching)).pieces;
  let html = '';
  for await (const piece of pieces) html += piece;
  return html;
}

/** The decisions in a file that the review page saved, as far as they name rows of these tables. */
export async function readDecisions(path: string, ...tables: Iterable<JoinRow>[]): Promise<RecordDecision[]> {
  const stored = tables.map((table) => storeRows('records', table, { rows: 'either' }));
  const saved = await readSavedDecisions([checkString('path', path)]);
  const lists = new Map([undefined, ...saved.map((one) => one.columns)].map((own) => [JSON.stringify(own), own]));
  // By key, one row of each content that it names.
  const rows = new Map(
    saved.flatMap(({ lefts, rights }) => [...lefts, ...rights].map((key) => [key, new Map<string, JoinRow>()])),
  );
  const valueCounts = new Map<string, number>();
  const keyIn = (row: JoinRow, columns?: readonly string[]): string =>
    savedKeyOf(contentOfRow(row, columns), columns !== undefined);
  for (const columns of lists.values()) {
    for (const { count, rowAt } of stored) {
      for (let id = 0; id < count; id++) {
        const key = keyIn(rowAt(id), columns);
        rows.get(key)?.set(contentOfRow(rowAt(id)), rowAt(id));
        if (columns !== undefined) valueCounts.set(key, (valueCounts.get(key) ?? 0) + 1);
      }
    }
  }
  return saved.flatMap(({ verdict: decision, lefts, rights, columns, implied }) =>
    lefts.flatMap((a) =>
      rights.flatMap((b): RecordDecision[] => {
        const [ours, theirs] = [a, b].map((key) => [...(rows.get(key)?.values() ?? [])]);
        if (ours.length === 0 || theirs.length === 0) return [];
        const common = { decision, ...(implied && { implied }) };
        // `columns` holds for both sides, so a row beside a key of values must be the only one with its own values.
        const goesByValues = (key: string, row: JoinRow): boolean =>
          key[0] === 'v' || valueCounts.get(keyIn(row, columns)) === 1;
        if ((a[0] === 'v' || b[0] === 'v') && goesByValues(a, ours[0]) && goesByValues(b, theirs[0]))
          return [{ ...common, left: ours[0], right: theirs[0], columns }];
        return ours.flatMap((left) => theirs.map((right) => ({ ...common, left, right })));
      }),
    ),
  );
}
