/**
 * Cells that hold several values. A row gets a further row, a variant, for each other value. Variants find neighbours
 * like any row. Then the nearest two of two rows' variants are compared, and stand for the two rows.
 */
import { type Replacements, replaced } from '../../text/replace.js';
import type { Table } from '../core/table.js';
import { listVariants } from '../core/variants.js';
import { cellText, JOINT } from './cell-text.js';
import { type Corpus, NO_ROW } from './corpus.js';
import { edgesWhere, type Graph } from './graph.js';
import { type Column, headerWords } from './table.js';

/** More would find few more matches, and take much longer. */
const MOST_COMBINATIONS = 64;
const SAMPLED_ROWS = 500;
const OTHER_NAMES =
  /alias|known as|synonym|(^| )(aka|akas|a k a|dba)( |$)|(other|alt\w*|former|previous|nick|maiden|trad\w+) ?names?/;
const NAME = /name|title/;

export interface Variants {
  /** The columns, which now go on past the table's rows. One that holds other names has become part of the name's. */
  columns: Column[];
  /** As `readVariants` takes them. */
  hosts: string[][];
  /** Per row or variant: the row that it is of, a number that only equal ones share, and its own values. */
  owners: number[];
  classes: Int32Array;
  names: string[];
}

/** The column whose values a column of lists has more of: the one with words of theirs in most rows, or else by the headers. */
function hostOf(list: Column, others: readonly Column[]): Column | undefined {
  const wordsOf = ({ texts, ids }: Column, id: number): string[] =>
    cellText(texts[ids[id]])
      .split(new RegExp(`[ ${JOINT}]`))
      .filter((word) => word.length > 2);
  const filled = [...list.ids.keys()].filter((id) => list.texts[list.ids[id]] !== '');
  const sample = filled.filter((_, at) => at % Math.ceil(filled.length / SAMPLED_ROWS) === 0);
  const shares = others.map((other) => {
    const sharing = sample.filter((id) => wordsOf(other, id).some((word) => wordsOf(list, id).includes(word)));
    return sharing.length / sample.length;
  });
  const most = Math.max(...shares);
  // An email address or a link may spell a name, and is still none.
  if (2 * sample.filter((id) => /@|:\/\//.test(list.texts[list.ids[id]])).length > sample.length) return undefined;
  if (!OTHER_NAMES.test(headerWords(list.name))) return most > 0.5 ? others[shares.indexOf(most)] : undefined;
  if (most > 0.1) return others[shares.indexOf(most)];
  return (
    others.find(({ name }) => NAME.test(headerWords(name))) ??
    others.find(({ texts }) => texts.some((text) => /\p{L}/u.test(text)))
  );
}

/**
 * Nothing if no cell of these columns is a list. `saved` has the name of each column that takes other columns' values, and
 * then theirs. Without it, those are chosen.
 */
export function readVariants(
  table: Table,
  columns: readonly Column[],
  replace?: Replacements,
  saved?: string[][],
): Variants | undefined {
  const lists = Array.from({ length: table.listsOf ? table.count : 0 }, (_, id) => table.listsOf?.(id));
  const guestOf = (column: Column): string[] | undefined => saved?.find((names) => names.indexOf(column.name) > 0);
  const listed = columns.filter((column) => guestOf(column) || lists.some((own) => own?.[column.number]));
  if (listed.length === 0) return undefined;
  const plain = columns.filter((column) => !listed.includes(column));
  const sources = new Map<Column, Column[]>();
  for (const list of listed) {
    const host = (saved ? columns.find(({ name }) => name === guestOf(list)?.[0]) : hostOf(list, plain)) ?? list;
    sources.set(host, [...new Set([...(sources.get(host) ?? [host]), list])]);
  }
  const valuesOf = (id: number, { number, texts, ids }: Column): string[] =>
    lists[id]?.[number]?.map((value) => replaced(value, replace)) ?? [texts[ids[id]]];
  const values = Array.from({ length: table.count }, (_, id) =>
    [...sources.values()].map((own) => [...new Set(own.flatMap((column) => valuesOf(id, column)))].filter(Boolean)),
  );
  const all = listVariants(table.count, (id) => values[id], MOST_COMBINATIONS);
  const variants = [...all.filter(({ rank }) => rank === 0), ...all.filter(({ rank }) => rank > 0)];
  const owners = variants.map(({ owner }) => owner);
  const keys = variants.map(({ owner, rank }) => `${rank} ${JSON.stringify(values[owner])}`);
  const hosts = [...sources.keys()];
  const lengthened = (column: Column): Column => {
    const at = hosts.indexOf(column);
    if (at < 0) return { ...column, ids: Int32Array.from(owners, (id) => column.ids[id]) };
    const cells = variants.map((variant) => variant.values[at]);
    const texts = [...new Set(cells)];
    return { ...column, texts, ids: numbered(texts, cells) };
  };
  return {
    columns: columns.filter((column) => hosts.includes(column) || !listed.includes(column)).map(lengthened),
    hosts: [...sources.values()].map((own) => own.map(({ name }) => name)),
    owners,
    classes: numbered([...new Set(keys)].sort(), keys),
    names: variants.map((variant) => variant.values.filter(Boolean).join(' ')),
  };
}

function numbered(distinct: string[], texts: string[]): Int32Array {
  const numbers = new Map(distinct.map((text, number) => [text, number]));
  return Int32Array.from(texts, (text) => numbers.get(text) as number);
}

/** For each two rows, the edge between their nearest variants. Its ends are in the order of those rows. */
export function bestOfVariants({ mainRows, count }: Corpus, graph: Graph): Graph {
  const { lefts, rights, cosines } = graph;
  const mains = mainRows as Int32Array;
  const best = new Map<number, number>();
  const pairOf = (edge: number): number => mains[lefts[edge]] * count + mains[rights[edge]];
  for (let edge = 0; edge < graph.count; edge++) {
    if (mains[lefts[edge]] > mains[rights[edge]]) [lefts[edge], rights[edge]] = [rights[edge], lefts[edge]];
    if (mains[lefts[edge]] === mains[rights[edge]] || mains[lefts[edge]] === NO_ROW) continue;
    if (!(cosines[best.get(pairOf(edge)) ?? -1] >= cosines[edge])) best.set(pairOf(edge), edge);
  }
  return edgesWhere(graph, (edge) => best.get(pairOf(edge)) === edge);
}
