/** Tables whose matches people have labelled, for `--auto`. The labels are only for judging its answers. */
import { readdirSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { gunzipSync } from 'node:zlib';
import { parse } from 'csv-parse/sync';
import { corpusPath } from './folder.js';
import { Random } from './random.js';

export type Row = Record<string, string>;

export interface LabelledTable {
  records: Row[];
  /** Per record. */
  truth: number[];
}

export interface LabelledJoin {
  left: Row[];
  right: Row[];
  matches: [left: number, right: number][];
}

export type Folder = 'labelled' | 'varied';

/** Labels go by position, so a blank row is kept, which the product's own reader would pass over. */
async function readRecords(path: string): Promise<Row[]> {
  return parse(gunzipSync(await readFile(corpusPath(`${path}.csv.gz`))), { columns: true, bom: true });
}

export async function loadLabelledTable(name: string, folder: Folder = 'labelled'): Promise<LabelledTable> {
  const truth = (await readRecords(`${folder}/${name}/clusters`)).map(({ cluster }) => Number(cluster));
  return { records: await readRecords(`${folder}/${name}/records`), truth };
}

export async function loadLabelledJoin(name: string, folder: Folder = 'labelled'): Promise<LabelledJoin> {
  const [left, right, pairs] = await Promise.all(
    ['left', 'right', 'matches'].map((part) => readRecords(`${folder}/${name}/${part}`)),
  );
  return { left, right, matches: pairs.map((pair) => [Number(pair.left), Number(pair.right)]) };
}

export function labelledNames(prefix: string, folder: Folder = 'labelled'): string[] {
  return readdirSync(corpusPath(folder)).filter((name) => name.startsWith(prefix));
}

export function lookupTaskNames(): string[] {
  return readdirSync(corpusPath('labelled/autofj')).map((name) => `autofj/${name}`);
}

/** The records with `c1`, `c2` and so on for headers. */
export function withoutHeaders(records: readonly Row[]): Row[] {
  return records.map((record) => Object.fromEntries(Object.values(record).map((cell, at) => [`c${at + 1}`, cell])));
}

/** The records as a database would export them: with a row number, a random id and a timestamp. */
export function withBookkeeping(records: readonly Row[], seed: number): Row[] {
  const random = new Random(seed);
  return records.map((record, row) => ({
    n: String(row + 1),
    ...record,
    ref: Array.from({ length: 16 }, () => random.below(16).toString(16)).join(''),
    when: new Date(Date.UTC(2020, 0, 1) + 1000 * random.below(1e8)).toISOString(),
  }));
}

/** Keeps one record of each thing, and a second for this share of them, as in a table with few duplicates. */
export function thinned({ records, truth }: LabelledTable, share: number): LabelledTable {
  const random = new Random(1);
  const seen = new Map<number, number>();
  const kept = truth.flatMap((thing, id) => {
    const before = seen.get(thing) ?? 0;
    seen.set(thing, before + 1);
    return before === 0 || (before === 1 && random.chance(share)) ? [id] : [];
  });
  return { records: kept.map((id) => records[id]), truth: kept.map((id) => truth[id]) };
}

/** So many times the things, each with the first `split` columns of one real thing and the others of another. */
export function multiplied({ records, truth }: LabelledTable, times: number, split: number): LabelledTable {
  const members: Row[][] = [];
  truth.forEach((thing, id) => {
    members[thing] ??= [];
    members[thing].push(records[id]);
  });
  const result: LabelledTable = { records: [], truth: [] };
  for (let copy = 0; copy < times; copy++) {
    members.forEach((own, thing) => {
      const other = members[(thing + 97 * copy) % members.length];
      // The real thing's name would recur in every copy, so each copy spells it with other vowels.
      const respell = (text: string): string =>
        text.replace(
          /[aeiou]/g,
          (vowel, at) => 'aeiou'[('aeiou'.indexOf(vowel) + (text[at - 1] < 'n' ? copy : Math.floor(copy / 5))) % 5],
        );
      own.forEach((record, at) => {
        const cells = Object.entries(record).map(([name, cell], column) => [
          name,
          column < split ? respell(cell) : other[at % other.length][name],
        ]);
        result.records.push(Object.fromEntries(cells));
        result.truth.push(copy * members.length + thing);
      });
    });
  }
  return result;
}
