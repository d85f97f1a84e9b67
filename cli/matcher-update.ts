/** `match` with flags that change the matcher. */
import { locateColumn, plainName } from '../src/io/formats/columns.js';
import { loadMatcher, saveMatcher } from '../src/join/matcher/matcher-file.js';
import { contentsOf, type KeyGroup, type RecordMatcher } from '../src/join/matcher/record-matcher.js';
import type { StoredRecords } from '../src/join/matcher/stored-records.js';
import { readSavedDecisions } from '../src/join/review/saved-decisions.js';
import { describe, unknownColumn } from '../src/support/checks.js';
import { GramsieveError } from '../src/support/errors.js';
import type { PrimaryKey } from '../src/support/primary-key.js';
import { type Arguments, FOUND } from './command.js';
import { inRows, type KeyedRows, labelSaved } from './input/keyed-records.js';
import { loadSources } from './input/load.js';
import type { Loaded } from './input/loaded.js';
import { interruption } from './interrupt.js';
import { controlOf } from './joining.js';
import { saySaved } from './matcher-index.js';
import { CHANGES_VIEW, numberedView } from './output/matches.js';
import { counted, say } from './output/messages.js';
import { inBatches, type Output } from './output/output.js';

const NAMED_CHANGES = 10;
/** A model that was learnt from less than this share of the rows may no longer suit them. */
const OUTGROWN = 0.25;

/** Spaces around a key do not count. A file has only texts, but a program may have given the matcher numbers. */
export function keyReader(records: StoredRecords): (cell: PrimaryKey) => PrimaryKey {
  const takesNumbers = records.size > 0 && typeof records.keyOf(records.at(0)) === 'number';
  return (cell) => {
    if (typeof cell !== 'string' || records.idOf(cell) >= 0) return cell;
    const text = cell.trim();
    const isNumber = String(Number(text)) === text && records.idOf(text) < 0;
    return isNumber && (takesNumbers || records.idOf(Number(text)) >= 0) ? Number(text) : text;
  };
}

/** A list, or a table with the key's column. One that has a single column may have its first key where a header would be. */
function keysIn({ name, records: file }: Loaded, stored: StoredRecords): PrimaryKey[] {
  const { columns } = file.layout;
  const headers = [stored.primaryKey, 'key'];
  const named = headers.map((own) => locateColumn(columns, own)).find((column) => column >= 0);
  if (named === undefined && columns.length > 1) throw unknownColumn(name, stored.primaryKey, columns);
  const read = keyReader(stored);
  const cells = [
    ...(named === undefined ? columns : []),
    ...Array.from(file.ids(), (id) => file.cells(id)[named ?? 0]),
  ];
  const isHeader =
    named === undefined &&
    stored.idOf(read(cells[0])) < 0 &&
    headers.map(plainName).includes(plainName(cells[0] ?? ''));
  return [...new Set(cells.slice(Number(isHeader)).map(read))];
}

function sayMoved(moved: KeyGroup[]): void {
  const named = moved.slice(0, NAMED_CHANGES).map(({ key, group }) => `${describe(key)} in ${group}`);
  const more = moved.length > NAMED_CHANGES ? ', and more. --groups lists all' : '';
  if (moved.length > 0)
    say(`${counted(moved.length, 'other row is', 'other rows are')} in another group now: ${named.join(', ')}${more}.`);
}

/** If another process saves first, the changes are made again, to what that one saved. */
export async function updateMatcher(
  args: Arguments,
  path: string,
  readRows: ((matcher: RecordMatcher) => Promise<KeyedRows>) | undefined,
  output: Output,
): Promise<number> {
  const saved = await readSavedDecisions(args.list('decisions'));
  const keyFile = args.has('remove')
    ? await loadSources([args.text('remove') as string], { options: {}, columns: [], comparesText: false })
    : undefined;
  for (;;) {
    const matcher = await loadMatcher(path);
    const { records, groups } = contentsOf(matcher);
    const rows = await readRows?.(matcher);
    const [removed, decisions] = [keyFile ? keysIn(keyFile, records) : [], labelSaved(saved, rows, records)];
    const [numbers, size] = [groups.numbers.copy(), matcher.size];
    const changed = contentsOf(matcher)
      .decide(decisions)
      .map((id) => contentsOf(matcher).entryAt(id).key);
    const note = (changes: KeyGroup[]): void => {
      for (const { key } of changes) changed.push(key);
    };
    note(matcher.remove(removed));
    try {
      note(matcher.upsert(rows?.records ?? []));
    } catch (error) {
      throw inRows((rows as KeyedRows).loaded, error);
    }
    if (args.has('relearn')) {
      const { threads, signal, onProgress } = controlOf(args);
      note(await matcher.relearn({ threads, signal, onProgress }));
    }
    interruption.throwIfAborted();
    try {
      await saveMatcher(matcher, path);
    } catch (error) {
      if (!(error instanceof GramsieveError && error.code === 'FILE_CHANGED')) throw error;
      say(`Another update has changed ${path} meanwhile, so this one starts again from that.`);
      continue;
    }
    const entryOf = (key: PrimaryKey): KeyGroup => ({ key, group: matcher.groupOf(key) as number });
    const given = rows?.records.map((record) => records.keyOf(record)) ?? [];
    const others = new Set(changed);
    for (const key of [...given, ...removed]) others.delete(key);
    const moved = [...others].map(entryOf).filter(({ key, group }) => group !== numbers[records.idOf(key)]);
    if (rows === undefined) await output.print(CHANGES_VIEW, [moved]);
    else
      await output.print(
        numberedView(rows.loaded.records, (id) => entryOf(given[id])),
        inBatches(given.keys()),
      );
    const added = matcher.size - size + removed.length;
    if (keyFile) say(`Removed ${counted(removed.length, 'row')}.`);
    if (rows) say(`Added ${counted(added, 'row')}, and replaced ${counted(given.length - added, 'row')}.`);
    sayMoved(moved);
    const { stored, settings } = contentsOf(matcher);
    saySaved(contentsOf(matcher), path);
    const varied = stored?.newlyVaried(rows?.records ?? []) ?? [];
    if (varied.length > 0)
      say(
        `${varied.join(', ')} had one value or none, and so ${varied.length > 1 ? 'are' : 'is'} not compared. --relearn changes that.`,
      );
    if (stored && !settings.isModelGiven && stored.learning.learntFrom < OUTGROWN * matcher.size)
      say(
        `It was learnt from only ${counted(stored.learning.learntFrom, 'row')}. --relearn learns from all, and keeps the group numbers.`,
      );
    return FOUND;
  }
}
