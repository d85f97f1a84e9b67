/**
 * Cells that hold several values. A row gets a further row, a variant, for each other value. Variants find neighbours and
 * are compared like any row. Then the best edge between two rows' variants stands for the two rows.
 */
import { sharedCopy } from '../../indexer/parts.js';
import { type Replacements, replaced } from '../../text/replace.js';
import type { Table } from '../core/table.js';
import { listVariants } from '../core/variants.js';
import { cellText, JOINT } from './cell-text.js';
import { type Corpus, NO_ROW } from './corpus.js';
import type { Evidence } from './evidence.js';
import type { Graph } from './graph.js';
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

/** Nothing if no cell of these columns is a list. */
export function readVariants(table: Table, columns: readonly Column[], replace?: Replacements): Variants | undefined {
  const lists = Array.from({ length: table.listsOf ? table.count : 0 }, (_, id) => table.listsOf?.(id));
  const listed = columns.filter(({ number }) => lists.some((own) => own?.[number]));
  if (listed.length === 0) return undefined;
  const plain = columns.filter((column) => !listed.includes(column));
  const sources = new Map<Column, Column[]>();
  for (const list of listed) {
    const host = hostOf(list, plain) ?? list;
    sources.set(host, [...new Set([...(sources.get(host) ?? [host]), list])]);
  }
  const valuesOf = (id: number, { number, texts, ids }: Column): string[] =>
    lists[id]?.[number]?.map((value) => replaced(value, replace)) ?? [texts[ids[id]]];
  const values = lists.map((_, id) =>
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
    owners,
    classes: numbered([...new Set(keys)].sort(), keys),
    names: variants.map((variant) => variant.values.filter(Boolean).join(' ')),
  };
}

function numbered(distinct: string[], texts: string[]): Int32Array {
  const numbers = new Map(distinct.map((text, number) => [text, number]));
  return Int32Array.from(texts, (text) => numbers.get(text) as number);
}

/** For each two rows, the likest edge between their variants. Its ends are in the order of those rows. */
export function bestOfVariants({ mainRows, count }: Corpus, { graph, likenesses }: Evidence): Graph {
  const best = new Map<number, number>();
  const mains = mainRows as Int32Array;
  for (let edge = 0; edge < graph.count; edge++) {
    const [a, b] = [mains[graph.lefts[edge]], mains[graph.rights[edge]]];
    if (a === b || a === NO_ROW || b === NO_ROW) continue;
    const pair = Math.min(a, b) * count + Math.max(a, b);
    if (!(likenesses[best.get(pair) ?? -1] >= likenesses[edge])) best.set(pair, edge);
  }
  const edges = Int32Array.from(best.values());
  const endsAt = (first: boolean): Int32Array =>
    sharedCopy(
      edges.map(
        (edge) => (mains[graph.lefts[edge]] < mains[graph.rights[edge]] === first ? graph.lefts : graph.rights)[edge],
      ),
    );
  return {
    count: edges.length,
    lefts: endsAt(true),
    rights: endsAt(false),
    cosines: Float32Array.from(edges, (edge) => graph.cosines[edge]),
    mutual: new Int32Array(0),
  };
}
