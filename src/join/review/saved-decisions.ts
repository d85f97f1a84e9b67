/** The CSV file that the review page saves. It names a row by a hash of its cells. */
import { createHash } from 'node:crypto';
import { unescape as unescapeQuery } from 'node:querystring';
import { plainName } from '../../io/formats/columns.js';
import { openSource } from '../../io/formats/source.js';
import { GramsieveError } from '../../support/errors.js';
import { type KeyedDecision, VERDICTS } from '../core/decisions.js';

/** The texts are only for people who read the file. */
export interface SavedDecision extends KeyedDecision {
  texts: string[];
}

const COLUMNS = ['decision', 'left', 'right', 'left_text', 'right_text', 'columns', 'implied', 'audit'];
/** What people write in a spreadsheet. */
const ANSWERS: Record<KeyedDecision['verdict'], RegExp> = {
  accept: /^(accept|y|yes|same)$/i,
  reject: /^(reject|n|no|different)$/i,
};

/** The letter in front keeps a spreadsheet from taking it for a number, and says whether it is of a whole row or of some columns' values. */
export function savedKeyOf(content: string, ofValues = false): string {
  return `${ofValues ? 'v' : 'r'}${createHash('sha256').update(content).digest('hex').slice(0, 16)}`;
}

export async function readSavedDecisions(paths: readonly string[]): Promise<SavedDecision[]> {
  const decisions: SavedDecision[] = [];
  for (const path of paths) {
    const source = await openSource(path, { header: true, columns: COLUMNS.slice(0, 3) });
    const places = COLUMNS.map((name) => source.columns.findIndex((column) => plainName(column) === name));
    for await (const { cells, line } of source) {
      const [word, leftCell, rightCell, leftText, rightText, names, implied, audit] = places.map(
        (place) => cells[place]?.trim() ?? '',
      );
      // The table of --audit has row numbers under left and right, and the keys and the ticket in a column of their own.
      const [leftKey, rightKey = '', ticket] = audit.split(' ');
      const [left, right] = audit === '' ? [leftCell, rightCell] : [[leftKey, ticket ?? []].flat().join(' '), rightKey];
      if (audit !== '' && /^(|\?|null|unsure)$/i.test(word)) continue;
      const verdict = VERDICTS.find((one) => (audit === '' ? one === word.toLowerCase() : ANSWERS[one].test(word)));
      if (verdict === undefined || left === '' || right === '') {
        const remedy =
          audit !== ''
            ? 'Write accept or reject under decision, or leave it blank.'
            : 'Give the file that "Save decisions" made: its columns are decision (accept or reject), left and right.';
        throw new GramsieveError('MALFORMED_INPUT', `${path}: line ${line} is not a decision.`, remedy, { path, line });
      }
      const columns = names === '' ? undefined : names.split('/').map((name) => unescapeQuery(name));
      decisions.push({
        verdict,
        lefts: left.split(/ +/),
        rights: right.split(/ +/),
        columns,
        implied: implied === 'yes',
        texts: [leftText, rightText],
      });
    }
  }
  return decisions;
}
