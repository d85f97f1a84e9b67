/** From one or two tables to the evidence on their likeliest pairs. */
import { Crew, pause } from '../join/crew.js';
import type { JoinControl } from '../join/options.js';
import { buildCorpus, type Corpus } from './corpus.js';
import { Evidence } from './evidence.js';
import { buildFeatures } from './features.js';
import { findGraph } from './graph.js';
import { type AsideCause, setAside } from './set-aside.js';
import { chooseSlots } from './slots.js';
import { type Column, readColumns, type Table } from './table.js';

/** About where the stages end, as shares of the whole time. */
const STAGE_ENDS = { neighbours: 0.45, evidence: 0.75, decisions: 1 };

export interface Study {
  corpus: Corpus;
  evidence: Evidence;
  /** Per table. */
  aside: Map<Column, AsideCause>[];
  /** Tells how much of the last stage is done. */
  report(share: number): void;
}

export async function study(tables: readonly Table[], control: JoinControl): Promise<Study> {
  const { signal, onProgress } = control;
  const total = tables.reduce((sum, { count }) => sum + count, 0);
  const reporter = (from: number, to: number) => (share: number) =>
    onProgress?.({ done: Math.floor(total * (from + (to - from) * share)), total });

  const columns: Column[][] = [];
  for (const table of tables) columns.push(await readColumns(table, signal));
  const aside = tables.map(({ chosen }, side) =>
    chosen === undefined ? setAside(columns[side], columns[1 - side] ?? []) : new Map<Column, AsideCause>(),
  );
  await pause(signal);
  const compared = columns.map((own, side) => own.filter((column) => !aside[side].has(column)));
  const corpus = buildCorpus(tables, compared);
  await pause(signal);
  const features = await buildFeatures(corpus, signal);

  const crew = new Crew(control);
  try {
    const graph = await findGraph(corpus, features, crew, reporter(0, STAGE_ENDS.neighbours));
    const evidence = new Evidence(features, graph, chooseSlots(corpus, features, graph), tables.length === 1);
    await evidence.gather(features, crew, reporter(STAGE_ENDS.neighbours, STAGE_ENDS.evidence));
    return { corpus, evidence, aside, report: reporter(STAGE_ENDS.evidence, STAGE_ENDS.decisions) };
  } finally {
    await crew.close();
  }
}
