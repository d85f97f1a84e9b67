/** From a training table to the pairs that a network is fitted on, as `fit_scorer.py` reads them. */
import type { Random } from '../../corpora/random.js';
import { strideOf } from '../../src/join/auto/compare.js';
import { NO_ROW } from '../../src/join/auto/corpus.js';
import { drawSample, learn, scorerOf } from '../../src/join/auto/learn.js';
import { chanceOf } from '../../src/join/auto/regression.js';
import { readRows } from '../../src/join/auto/rows.js';
import type { Sample } from '../../src/join/auto/sample.js';
import { score } from '../../src/join/auto/scorer.js';
import { likenessOf } from '../../src/join/auto/standing.js';
import { study } from '../../src/join/auto/study.js';
import { applyWeights } from '../../src/join/auto/table-weights.js';
import { figuresOf } from '../../src/join/auto/tallies.js';
import { checkControl } from '../../src/join/core/options.js';
import { runAtOnce } from '../../src/join/core/steps.js';
import { storeRows, tableOf } from '../../src/join/library/input.js';
import type { Task } from './sources.js';

/** A table's sampled pairs. Those of no `fold`, which is then −1, are never left out. */
export interface Example {
  fold: number;
  /** How much the table counts beside others of its size. */
  weight: number;
  sample: Sample;
  labels: Uint8Array;
}

/** A table counts for its rows to this power, and gives about so many pairs for each unit of that. */
const SIZE_POWER = 0.42;
const PAIRS_PER_UNIT = 24;

/**
 * On a table of a new kind, a teacher ranks well, but may be too bold or too shy throughout. So each table's teacher is
 * made so by up to these log-odds, or the scorer would learn to repeat it.
 */
const TEACHER_BIAS = 3;

export async function measure(task: Task): Promise<Pick<Example, 'sample' | 'labels'>> {
  const shape = { rows: 'either' } as const;
  const tables = task.map((entries) =>
    tableOf({
      name: 'rows',
      rows: storeRows(
        'rows',
        entries.map(({ record }) => record),
        shape,
      ),
      shape,
    }),
  );
  const control = checkControl({ threads: 1 });
  const choices = tables.map(() => ({ ignored: [], ruled: [] }));
  const judging = { choices, minScore: 0.5, keep: 'best', control } as const;
  const { corpus, evidence } = runAtOnce(study(runAtOnce(readRows(tables, judging)), judging, () => {}));
  const sample = runAtOnce(drawSample(corpus, evidence));
  const things = Array.from({ length: corpus.count }, () => new Set<number>());
  corpus.sides.forEach(({ rowOf }, side) => {
    for (const [id, row] of rowOf.entries()) if (row !== NO_ROW) things[row].add(task[side][id].thing);
  });
  const { lefts, rights } = evidence.graph;
  const labels = Uint8Array.from(sample.edges, (edge) =>
    Number([...things[lefts[edge]]].some((thing) => things[rights[edge]].has(thing))),
  );
  return { sample, labels };
}

/**
 * One table's part of the file: five counts, its figures, and the label, weight and bytes of some pairs. Pairs that the
 * teacher got wrong are the likeliest to be kept, and each counts for those that were passed over.
 */
export function encode(
  { fold, weight, sample, labels }: Example,
  teacher: string[] | undefined,
  random: Random,
): Uint8Array[] {
  const { bytes, columns, weights } = sample;
  const stride = strideOf(columns);
  const before = teacher && score(scorerOf(teacher, learn(sample)), bytes, columns);
  const learnt = learn(sample, teacher, TEACHER_BIAS * (random.next() + random.next() - 1));
  applyWeights(learnt.weights, bytes, columns);
  const needs = weights.map((own, pair) => {
    if (!before) return own * (labels[pair] ? 0.7 : 0.02 + likenessOf(bytes, pair * stride) ** 2);
    return own * ((labels[pair] ? 0.1 : 0.012) + Math.abs(labels[pair] - chanceOf(before[pair])) ** 0.6);
  });
  const rows = learnt.statistics.rows.length === 1 ? sample.rows : 2 * Math.min(...learnt.statistics.rows);
  const units = weight * rows ** SIZE_POWER;
  const scale = (PAIRS_PER_UNIT * units) / needs.reduce((sum, need) => sum + need, 0);
  const kept = [...labels.keys()].filter((pair) => random.chance(scale * needs[pair]));
  const { table, cells } = figuresOf(learnt.statistics);
  const numbers = Float32Array.from([
    ...[fold, columns, kept.length, table.length, cells[0].length],
    ...table,
    ...cells.flat(),
    ...kept.map((pair) => labels[pair]),
    ...kept.map((pair) => (weights[pair] * units) / rows / Math.min(1, scale * needs[pair])),
  ]);
  return [new Uint8Array(numbers.buffer), ...kept.map((pair) => bytes.slice(pair * stride, (pair + 1) * stride))];
}
