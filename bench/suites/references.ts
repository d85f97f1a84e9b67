/** References as RIS and BibTeX: the judgement beside that of the same rows as a table, and how the reading time grows. */
import { Readable } from 'node:stream';
import { loadLabelledTable, type Row } from '../../corpora/labelled.js';
import { openSource } from '../../src/index.js';
import { judgeTable } from '../support/accuracy.js';
import { race } from '../support/measure.js';
import { type Cell, printTable, times } from '../support/report.js';

const RIS_TAGS: Record<string, string> = { title: 'TI', year: 'PY', volume: 'VL', number: 'IS', journal: 'JO' };

function lines(fields: string[][], form: (tag: string, value: string) => string): string {
  return fields.flatMap(([tag, value]) => (value ? form(tag, value) : [])).join('');
}

const WRITERS: Record<string, (row: Row, id: number) => string> = {
  RIS({ author, pages, ...rest }) {
    const [first, ...last] = pages.split('-');
    const fields = [
      ...Object.entries(RIS_TAGS).map(([column, tag]) => [tag, rest[column]]),
      ...author.split(' and ').map((name) => ['AU', name]),
      ['SP', first],
      ['EP', last.join('-')],
    ];
    return `TY  - JOUR\n${lines(fields, (tag, value) => `${tag}  - ${value}\n`)}ER  - \n\n`;
  },
  BibTeX: ({ ENTRYTYPE, ...rest }, id) =>
    `@${ENTRYTYPE || 'article'}{ref${id},\n${lines(Object.entries(rest), (tag, value) => `  ${tag} = {${value.replace(/[{}\\]/g, '')}},\n`)}}\n\n`,
  vCard: ({ author, title }) => `BEGIN:VCARD\nVERSION:3.0\nFN:${author}\nNOTE:${title}\nEND:VCARD\n`,
};

async function read(text: string, copies: number, onRow: (row: Row) => void = () => {}): Promise<void> {
  const source = await openSource(Readable.from(Array(copies).fill(Buffer.from(text))));
  for await (const { cells } of source) onRow(Object.fromEntries(cells.map((cell, at) => [source.columns[at], cell])));
}

export async function references(): Promise<void> {
  const table = await loadLabelledTable('refs-haematology');
  const rows: Cell[][] = [['CSV', (await judgeTable(table)).f1.toFixed(3), '']];
  for (const [format, write] of Object.entries(WRITERS)) {
    const text = table.records.map(write).join('');
    const records: Row[] = [];
    await read(text, 1, (row) => records.push(row));
    const [few, many] = await race(3, [() => read(text, 5), () => read(text, 50)]);
    rows.push([
      format,
      format === 'vCard' ? '' : (await judgeTable({ ...table, records })).f1.toFixed(3),
      times(many / few),
    ]);
  }
  printTable('refs-haematology in other formats', ['Format', 'F1', 'Time for ten times the entries'], rows);
}
