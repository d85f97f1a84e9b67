/** `--rule`: COLUMN:BOUND, with LEFT=RIGHT for a column of each table, and ? to let a blank pass. */
import { type CheckedRule, type ColumnRule, checkRules } from '../src/join/exact/rules/column-rules.js';
import { GramsieveError } from '../src/support/errors.js';
import { METRICS, type Metric } from '../src/text/metrics/names.js';
import { type Arguments, usageError } from './command.js';
import { say } from './output/messages.js';

const RULE = /^(.+):\s*(?:equal|([a-z-]+)\s*=\s*(\d+\.?\d*|\.\d+)(%)?)\s*(\?)?$/s;
const FORMS = `Write COLUMN:k=1, COLUMN:equal, COLUMN:days=3, COLUMN:within=2%, LAT,LON:km=0.1 or COLUMN:METRIC=0.5, where METRIC is one of ${METRICS.join(', ')}.`;

function boundOf(name: string, number: number, percent: boolean): Omit<ColumnRule, 'column'> {
  const value = percent ? (`${number}%` as const) : number;
  if (name === 'days' || name === 'within' || name === 'km') return { [name]: value };
  return name === 'k' ? { maxEdits: value as number } : { metric: name as Metric, minScore: value as number };
}

function parseRule(text: string, twoTables: boolean): CheckedRule {
  const [, columns, name = 'k', number = '0', percent, optional] = RULE.exec(text) ?? [];
  if (columns === undefined) throw usageError(`--rule "${text}" is not a rule.`, FORMS);
  const [, left = columns, right = left] = (twoTables && /^(.+?)=(.+)$/s.exec(columns)) || [];
  const [column, rightColumn] = [left, right].map((names) =>
    name === 'km' && names.includes(',') ? (names.split(/\s*,\s*/) as [string, string]) : names,
  );
  try {
    const bound = boundOf(name, Number(number), percent !== undefined);
    return checkRules([{ column, rightColumn, ...bound, optional: optional !== undefined }])[0];
  } catch (error) {
    if (!(error instanceof GramsieveError)) throw error;
    throw usageError(`--rule "${text}" has no valid bound.`, `${FORMS} A score is from 0 to 1.`);
  }
}

export function readRules(args: Arguments, twoTables: boolean): CheckedRule[] {
  const judged = args.has('auto');
  if (!judged)
    args.excludes('rule', 'max-edits', 'min-score', 'metric', 'match', 'column', 'left-column', 'right-column');
  args.excludes('rule', 'chunks', 'files');
  const rules = args.list('rule').map((text) => parseRule(text, twoTables));
  if (!judged && rules.length > 0 && rules.every(({ optional }) => optional))
    say('Every rule lets a blank pass, so a row that is blank in all their columns matches every row.');
  return rules;
}
