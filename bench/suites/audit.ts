/** How often an audit's interval holds the true precision. The labels play the person who answers. */
import { loadLabelledTable } from '../../corpora/labelled.js';
import { estimatePrecision } from '../../src/index.js';
import { outcomeOf } from '../../src/join/library/proved.js';
import { auditor } from '../../src/join/proof/audit.js';
import { accuracyOfLabels } from '../support/accuracy.js';
import { mean } from '../support/measure.js';
import { printTable } from '../support/report.js';

const TABLES = ['chicago-childcare', 'historical-50k', 'rldata10000', 'affiliations', 'foreigners-pl', 'fake-1000'];
const DRAWS = 100;
const SIZES = [40, 100, 400];

export async function audits(): Promise<void> {
  const rows = [];
  for (const name of TABLES) {
    const { records, truth } = await loadLabelledTable(name);
    const { outcome } = await outcomeOf(records, {});
    const { precision } = accuracyOfLabels([...(outcome.groups as Int32Array)], truth);
    const draw = auditor(outcome);
    const cells = SIZES.map((size) => {
      const estimates = Array.from({ length: DRAWS }, (_, seed) =>
        estimatePrecision(
          draw(size, seed).map(({ left, right, ticket }) => ({
            ticket,
            decision: truth[left] === truth[right] ? 'accept' : 'reject',
          })),
        ),
      );
      const held = estimates.filter(({ low, high }) => low <= precision + 1e-9 && precision <= high + 1e-9).length;
      return `${held}; ${mean(estimates.map(({ low, high }) => high - low)).toFixed(2)}`;
    });
    rows.push([name, precision.toFixed(3), ...cells]);
  }
  printTable(
    `Of ${DRAWS} audits, those whose interval holds the precision; and its mean width`,
    ['Data', 'Precision', ...SIZES.map((size) => `${size} pairs`)],
    rows,
  );
}
