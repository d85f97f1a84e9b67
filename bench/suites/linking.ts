/** `linkRecords` on tables that share no header, beside a run that needs no pairing or finds no groups. */
import { loadLabelledJoin, loadLabelledTable, type Row } from '../../corpora/labelled.js';
import { linkRecords } from '../../src/index.js';
import { accuracy, accuracyOfLabels, judgeJoin, judgeTable } from '../support/accuracy.js';
import { printTable } from '../support/report.js';

const JOINS = ['abt-buy', 'dblp-acm', 'fodors-zagats', 'footballers', 'countries', 'japan-firms'];
const TABLES = ['febrl3', 'fake-1000', 'chicago-childcare', 'rldata10000', 'geo-settlements'];
const FILES = 3;

function renamed(records: Row[], file: number): Row[] {
  return records.map((record) =>
    Object.fromEntries(Object.values(record).map((cell, at) => [`${'abc'[file]}${at + 1}`, cell])),
  );
}

export async function linking(): Promise<void> {
  const rows = [];
  for (const name of JOINS) {
    const both = await loadLabelledJoin(name);
    const truth = new Set(both.matches.map(String));
    const pairs = (await linkRecords([both.left, both.right].map(renamed))).flatMap(({ members }) =>
      members.flatMap((a) => members.flatMap((b) => (a.table < b.table ? `${a.id},${b.id}` : []))),
    );
    const { f1 } = accuracy(pairs.filter((pair) => truth.has(pair)).length, pairs.length, truth.size);
    rows.push([`${name}, beside its join`, f1.toFixed(3), (await judgeJoin(both, 'one-to-one')).f1.toFixed(3)]);
  }
  for (const name of TABLES) {
    const table = await loadLabelledTable(name);
    const files = Array.from({ length: FILES }, (_, file) =>
      renamed(
        table.records.filter((_, id) => id % FILES === file),
        file,
      ),
    );
    const labels = [...table.truth.keys()];
    for (const { members } of await linkRecords(files)) {
      const ids = members.map(({ table: file, id }) => id * FILES + file);
      for (const id of ids) labels[id] = ids[0];
    }
    rows.push([
      `${name} in ${FILES} files, beside it whole`,
      accuracyOfLabels(labels, table.truth).f1.toFixed(3),
      (await judgeTable(table)).f1.toFixed(3),
    ]);
  }
  printTable('F1 of tables that share no header', ['Data', 'linkRecords', 'The other'], rows);
}
