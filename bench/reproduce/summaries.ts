/** The paper's tables and figures, from the competitions. */
import { BASE_ALGORITHMS } from '../../src/bitmaps/threshold/names.js';
import { mean, sum } from '../support/measure.js';
import { plot, plotDots } from '../support/plot.js';
import { printTable, times } from '../support/report.js';
import type { Competition, Point } from './experiments.js';

/** The paper calls an algorithm faster only if it takes less than this share of the other's time. */
const CLEARLY_FASTER = 0.8;

function best({ ms }: Competition): number {
  return Math.min(...BASE_ALGORITHMS.map((algorithm) => ms[algorithm]));
}

/** H_ds is the paper's choice by data set: ScanCount for names' 3-grams, RBMrg for the rest. */
const STRATEGIES: Record<string, (competition: Competition) => number> = {
  ...Object.fromEntries(BASE_ALGORITHMS.map((algorithm) => [algorithm, ({ ms }: Competition) => ms[algorithm]])),
  H: ({ ms }) => ms['paper-hybrid'],
  H_ds: ({ ms, dataset }) => (dataset.endsWith('-3gr') ? ms.scancount : ms.rbmrg),
  H_opt: best,
  hybrid: ({ ms }) => ms.hybrid,
};

export function printWhoBeatsWhom(all: Competition[]): void {
  for (const [kind, competitions] of groupedBy(all, ({ kind }) => kind)) {
    const share = (holds: (competition: Competition) => boolean): string =>
      `${Math.round(100 * mean(competitions.map((one) => Number(holds(one)))))}%`;
    const rows = BASE_ALGORITHMS.map((ours) => [
      ours,
      ...BASE_ALGORITHMS.map((other) =>
        other === ours ? '' : share(({ ms }) => ms[ours] < CLEARLY_FASTER * ms[other]),
      ),
      share((one) => one.ms[ours] === best(one)),
      times(Math.max(...competitions.map(({ ms }) => ms.scancount / ms[ours]))),
    ]);
    const title = `${kind}: how often the row was at least 20% faster than the column (${competitions.length} queries)`;
    printTable(title, ['', ...BASE_ALGORITHMS, 'Fastest', 'Best gain over scancount'], rows);
  }
}

function groupedBy(all: Competition[], key: (competition: Competition) => string): [string, Competition[]][] {
  return [...new Set(all.map(key))].map((name) => [name, all.filter((one) => key(one) === name)]);
}

export async function printThroughput(all: Competition[]): Promise<void> {
  const groups: [string, Competition[]][] = [
    ...groupedBy(all, ({ dataset }) => dataset),
    ['N ≤ 16', all.filter(({ n }) => n <= 16)],
    ['N ≥ 200', all.filter(({ n }) => n >= 200)],
    ['T ≥ 0.75 N', all.filter(({ n, t }) => t >= 0.75 * n)],
    ['All', all],
  ];
  const strategies = Object.entries(STRATEGIES);
  const relative = groups
    .filter(([, competitions]) => competitions.length > 0)
    .map(([name, competitions]) => {
      const total = (time: (competition: Competition) => number): number => sum(competitions.map(time));
      return [
        name,
        competitions.length,
        total(best),
        ...strategies.filter(([other]) => other !== 'H_opt').map(([, time]) => times(total(time) / total(best))),
      ];
    });
  printTable(
    'Total time, as a multiple of H_opt',
    ['Queries', 'Count', 'H_opt, ms', ...Object.keys(STRATEGIES).filter((name) => name !== 'H_opt')],
    relative,
  );

  const dots = groupedBy(all, ({ dataset }) => dataset).flatMap(([panel, competitions]) =>
    strategies.map(([name, time]) => ({
      panel,
      name,
      value: 1000 / mean(competitions.map((one) => time(one) / one.megabytes)),
    })),
  );
  await plotDots(
    'throughput',
    'Throughput on each data set',
    'MB of compressed input per second (harmonic mean, logarithmic)',
    dots,
    'hybrid',
  );
}

export function plotTimes(name: string, title: string, axis: 'N' | 'T', points: Point[]): Promise<void> {
  const ticks = [...new Set(points.map(({ x }) => x))];
  return plot(name, {
    title,
    width: 480,
    height: 280,
    data: { values: points },
    mark: { type: 'line', point: true },
    encoding: {
      x: {
        field: 'x',
        type: 'quantitative',
        title: axis,
        ...(axis === 'N' && { scale: { type: 'log', nice: false }, axis: { values: ticks } }),
      },
      y: {
        field: 'ms',
        type: 'quantitative',
        title: 'ms (logarithmic)',
        scale: { type: 'log' },
        axis: { format: '~g' },
      },
      color: { field: 'algorithm', type: 'nominal', title: null },
    },
  });
}
