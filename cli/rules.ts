/** `--rule`: COLUMN:k=1, COLUMN:jaccard=0.5 or COLUMN:equal, with LEFT=RIGHT for two columns and ? to let a blank pass. */
import { GramsieveError } from '../src/errors.js';
import { type CheckedRule, checkRules } from '../src/join/column-rules.js';
import { METRICS, type Metric } from '../src/metrics/names.js';
import { type Arguments, usageError } from './command.js';
import { say } from './output/messages.js';

const RULE = /^(.+):\s*(?:equal|([a-z-]+)\s*=\s*(\d+\.?\d*|\.\d+))\s*(\?)?$/s;
const FORMS = `Write COLUMN:k=1, COLUMN:equal or COLUMN:METRIC=0.5, where METRIC is one of ${METRICS.join(', ')}.`;

function parseRule(text: string, twoTables: boolean): CheckedRule {
  const [, columns, name = 'k', number = '0', optional] = RULE.exec(text) ?? [];
  if (columns === undefined) throw usageError(`--rule "${text}" is not a rule.`, FORMS);
  const [, column = columns, rightColumn] = (twoTables && /^(.+?)=(.+)$/s.exec(columns)) || [];
  const bound = name === 'k' ? { maxEdits: Number(number) } : { metric: name as Metric, minScore: Number(number) };
  try {
    return checkRules([{ column, rightColumn, ...bound, optional: optional !== undefined }])[0];
  } catch (error) {
    if (!(error instanceof GramsieveError)) throw error;
    throw usageError(`--rule "${text}" has no valid bound.`, `${FORMS} A score is from 0 to 1.`);
  }
}

export function readRules(args: Arguments, twoTables: boolean): CheckedRule[] {
  args.excludes(
    'rule',
    'max-edits',
    'min-score',
    'metric',
    'match',
    'column',
    'left-column',
    'right-column',
    'chunks',
    'files',
  );
  const rules = args.list('rule').map((text) => parseRule(text, twoTables));
  if (rules.length > 0 && rules.every(({ optional }) => optional))
    say('Every rule lets a blank pass, so a row that is blank in all their columns matches every row.');
  return rules;
}
