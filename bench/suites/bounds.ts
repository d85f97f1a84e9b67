/** How well each metric and bound finds the true matches of labelled tables. */
import { type LinkageTask, loadChicagoSites, loadDblpAcm, loadRestaurants } from '../../corpora/linkage.js';
import { duplicatePairs, joinPairs, type PairOptions } from '../../src/index.js';
import { type Accuracy, accuracy } from '../support/accuracy.js';
import { type Cell, printTable } from '../support/report.js';

const METRICS = ['levenshtein', 'jaccard', 'cosine'] as const;
const SCORES = [0.4, 0.5, 0.6, 0.7, 0.85];

/** Two tables are joined one to one; one table gives all its pairs. */
export async function judge({ left, right, truth }: LinkageTask, options: PairOptions): Promise<Accuracy> {
  let [found, correct] = [0, 0];
  for await (const pair of right === undefined
    ? duplicatePairs(left, options)
    : joinPairs(left, right, { ...options, keep: 'one-to-one' })) {
    found++;
    if (truth.has(`${pair.left},${pair.right}`)) correct++;
  }
  return accuracy(correct, found, truth.size);
}

export async function bounds(): Promise<void> {
  const table: Cell[][] = [];
  for (const task of [await loadDblpAcm(), await loadRestaurants(), await loadChicagoSites()]) {
    for (const metric of METRICS) {
      const cells = [metric === METRICS[0] ? task.name : '', `\`${metric}\``];
      for (const minScore of SCORES) {
        const { precision, recall, f1 } = await judge(task, { metric, minScore });
        cells.push(`${precision.toFixed(2)} / ${recall.toFixed(2)} / ${f1.toFixed(3)}`);
      }
      table.push(cells);
    }
  }
  printTable('Precision / recall / F1 of pairs, by minimum score', ['Data', 'Metric', ...SCORES.map(String)], table);
}
