import type { Explanation } from '../../src/search/explain.js';
import { counted, grouped, sayPlain } from './messages.js';

/** Enough of a paragraph's grams to recognize it by. */
const SHOWN_INPUTS = 40;

function listed(inputs: readonly string[]): string {
  const shown = inputs.slice(0, SHOWN_INPUTS).map((input) => input.replaceAll(' ', '␣'));
  return shown.join(' ') + (inputs.length > SHOWN_INPUTS ? ' …' : '');
}

export function printExplanation(report: Explanation): void {
  const { counts, times, sarawagiKirpalThreshold } = report;
  const bound =
    report.maxEdits === undefined ? `score ${report.minScore} or more` : `within ${counted(report.maxEdits, 'edit')}`;
  const lines = [
    ['query', `"${report.normalized}", ${bound}`],
    ['grams', listed(report.grams)],
    [
      'paper',
      `N = ${report.n}${sarawagiKirpalThreshold === undefined ? '' : `, Sarawagi-Kirpal T = ${sarawagiKirpalThreshold}`}`,
    ],
    ...report.plan.map(({ kind, inputs, weights, threshold, algorithm, lengths }) => {
      const shown = weights === undefined ? inputs : inputs.map((input, i) => `${input}×${weights[i]}`);
      const total = weights === undefined ? '' : `a weight of ${weights.reduce((a, b) => a + b, 0)} in `;
      const needed = (kind === 'thirds' || kind === 'prefixes') && algorithm === undefined ? 'any' : `T = ${threshold}`;
      const how =
        kind === 'scan'
          ? 'compare every row'
          : `${needed} of ${total}${inputs.length} ${kind === 'prefixes' ? 'lists of prefixes' : kind} (${listed(shown)})`;
      return [
        'plan',
        `lengths ${lengths[0]} to ${lengths[1]}: ${how}${algorithm === undefined ? '' : `, by ${algorithm}`}`,
      ];
    }),
    [
      'rows',
      `${grouped(counts.rows)} distinct, ${grouped(counts.screened)} screened, ${counted(counts.survivors, 'candidate')}, ${counted(counts.matches, 'match', 'matches')}`,
    ],
    [
      'time',
      Object.entries(times)
        .map(([stage, ms]) => `${stage} ${ms.toFixed(3)} ms`)
        .join(', '),
    ],
  ];
  for (const [label, text] of lines) sayPlain(`${label.padEnd(6)} ${text}`);
}
