/** The tools that people reach for first, as they come, asked for the names within two edits. They rank and do not promise. */
import Fuse from 'fuse.js';
import { FuzzyIndex } from '../../src/index.js';
import { duel, queryRounds } from '../support/duel.js';
import { mean, sum, timed } from '../support/measure.js';
import { findPostgres, withPostgres } from '../support/postgres.js';
import { type Cell, percent, printTable, requireEqual } from '../support/report.js';
import { benchmarkNames, ours, plainScan } from '../support/rivals.js';

const K = 2;
const QUERIES = 100;
/** Fuse.js matches most of the list to some degree, so only its best are counted. */
const FUSE_LIMIT = 100;

function copyIn(table: string, lines: readonly string[]): string {
  return `COPY ${table} FROM STDIN;\n${lines.map((line, i) => `${i}\t${line.replace(/[\\\t]/g, '\\$&')}`).join('\n')}\n\\.\n`;
}

async function pgTrgm(bin: string, rows: string[], queries: string[]): Promise<{ ms: number; answers: string[][] }> {
  return withPostgres(bin, async (sql) => {
    sql(`CREATE EXTENSION pg_trgm; CREATE TABLE names (id int, name text); CREATE TABLE queries (id int, query text);
      ${copyIn('names', rows)}${copyIn('queries', queries)}CREATE INDEX ON names USING gin (name gin_trgm_ops); VACUUM ANALYZE;`);
    // One statement, so that no round trips are counted against it.
    const search = (): string => sql('SELECT q.id, n.id FROM queries q JOIN names n ON n.name % q.query;');
    search();
    const { value, ms } = await timed(search);
    const answers = queries.map((): string[] => []);
    for (const [query, row] of value
      .trim()
      .split('\n')
      .map((line) => line.split('\t').map(Number)))
      answers[query].push(rows[row]);
    return { ms, answers };
  });
}

export async function recall(): Promise<void> {
  const { label, rows } = await benchmarkNames();
  const rounds = queryRounds(rows, K);
  const queries = rounds[rounds.length - 1].slice(0, QUERIES);
  const truth = queries.map(plainScan(rows, K).texts);
  const row = (name: string, ms: number, answers: string[][]): Cell[] => {
    const found = truth.map((texts, i) => texts.filter((text) => answers[i].includes(text)).length);
    const complete = mean(found.map((count, i) => Number(count === truth[i].length)));
    return [
      name,
      ms,
      mean(answers.map(({ length }) => length)),
      percent(sum(found) / truth.flat().length),
      percent(complete),
    ];
  };

  const we = ours(FuzzyIndex.build(rows, { normalize: 'none' }), { maxEdits: K });
  const table = [row('gramsieve', duel(rounds, [we.search])[0].mean / 1000, queries.map(we.texts))];
  requireEqual('gramsieve and a scan', queries.map(we.texts), truth);
  const bin = findPostgres();
  if (bin === undefined) {
    console.log('\nPostgreSQL is left out: it is not installed (Debian: postgresql).');
  } else {
    const { ms, answers } = await pgTrgm(bin, rows, queries);
    table.push(row('pg_trgm, GIN, similarity 0.3', ms / QUERIES, answers));
  }
  const fuse = new Fuse(rows);
  const { ms, value } = await timed(() =>
    queries.map((query) => fuse.search(query, { limit: FUSE_LIMIT }).map(({ item }) => item)),
  );
  table.push(row(`Fuse.js, best ${FUSE_LIMIT}`, ms / QUERIES, value));
  const head = ['Tool', 'ms per query', 'Rows returned', 'Recall', 'Queries with no miss'];
  printTable(`Finding the rows within ${K} edits among ${label} (${QUERIES} queries)`, head, table);
}
