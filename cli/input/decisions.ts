/** `--decisions`: the CSV file that the report saves. It names a row by a hash of its cells. */
import { createHash } from 'node:crypto';
import { describe } from '../../src/checks.js';
import { GramsieveError } from '../../src/errors.js';
import { plainName } from '../../src/formats/columns.js';
import { openSource } from '../../src/formats/source.js';
import { contentOf, Decisions, type KeyedDecision, type KeyedTable, VERDICTS } from '../../src/join/decisions.js';
import type { Records } from '../../src/store/records.js';
import { counted, say } from '../output/messages.js';

/** The texts are only for people who read the file. */
export interface SavedDecision extends KeyedDecision {
  texts: string[];
}

const COLUMNS = ['decision', 'left', 'right', 'left_text', 'right_text'];

/** The letter in front keeps a spreadsheet from taking it for a number. */
export function keyOf(records: Records, id: number): string {
  const { columns, documents } = records.layout;
  const content = documents === undefined ? contentOf(columns, records.cells(id)) : records.text(id);
  return `r${createHash('sha256').update(content).digest('hex').slice(0, 16)}`;
}

export function nameOfRow(records: Records, id: number): string {
  const { file, line } = records.placeOf(id);
  return `${describe(records.text(id))} (${line === undefined ? `id ${id}` : `${file}, line ${line}`})`;
}

export async function readDecisions(paths: readonly string[]): Promise<SavedDecision[]> {
  const decisions: SavedDecision[] = [];
  for (const path of paths) {
    const source = await openSource(path, { header: true, columns: COLUMNS.slice(0, 3) });
    const places = COLUMNS.map((name) => source.columns.findIndex((column) => plainName(column) === name));
    for await (const { cells, line } of source) {
      const [word, left, right, ...texts] = places.map((place) => cells[place]?.trim() ?? '');
      const verdict = VERDICTS.find((one) => one === word.toLowerCase());
      if (verdict === undefined || left === '' || right === '') {
        const remedy =
          'Give the file that "Save decisions" made: its columns are decision (accept or reject), left and right.';
        throw new GramsieveError('MALFORMED_INPUT', `${path}: line ${line} is not a decision.`, remedy, { path, line });
      }
      decisions.push({ verdict, left, right, texts });
    }
  }
  return decisions;
}

function keyed(records: Records): KeyedTable {
  return { count: records.rows.count, keyOf: (id) => keyOf(records, id), nameOf: (id) => nameOfRow(records, id) };
}

/** Without `right`, the decisions are about one table. */
export function applyDecisions(saved: SavedDecision[], left: Records, right?: Records): Decisions | undefined {
  if (saved.length === 0) return undefined;
  const decisions = new Decisions(saved, keyed(left), right && keyed(right));
  const { stale } = decisions;
  const note =
    stale === 0 ? '' : ` ${counted(stale, 'stale one names', 'stale ones name')} a row that has changed or is gone.`;
  say(`Applied ${counted(saved.length - stale, 'decision')}.${note}`);
  return decisions;
}
