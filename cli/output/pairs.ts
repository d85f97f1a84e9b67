/** Pairs of rows as results, for `join` and `dedupe --pairs`. */
import { jsonOf, typedRecord } from '../../src/io/formats/typed-json.js';
import { CELL_TYPES } from '../../src/io/formats/types.js';
import { cellText, columnNames, ownColumns, type View } from '../../src/io/formats/view.js';
import type { Records } from '../../src/io/store/records.js';
import type { Judgement } from '../../src/join/auto/judge.js';
import type { EdgeSource } from '../../src/join/core/edge-source.js';
import type { Aliased } from '../../src/join/core/variants.js';
import type { Joined } from '../../src/join/pairs/joined.js';
import { RecordView, storedColumn } from './record-view.js';

export interface PairView extends View<Joined> {
  byEdits: boolean;
  /** Present if a pair's cells are just its numbers, and then those of its two rows. */
  sides?: [RecordView, RecordView];
}

export function pairView(
  leftRecords: Records,
  rightRecords: Records,
  {
    byEdits,
    ranked,
    judgement,
    source,
  }: { byEdits: boolean; ranked?: boolean; judgement?: Judgement; source: EdgeSource },
): PairView {
  const [lefts, rights] = [new RecordView(leftRecords, 'left'), new RecordView(rightRecords, 'right')];
  const ids = ownColumns('left', 'right').map((column) => ({ ...column, quiet: true }));
  const aliasesOf = (left?: number, right?: number): Aliased =>
    (left !== undefined && right !== undefined && source.aliasesOf?.(left, right)) || {};
  const aliasColumns = ['alias', 'left_alias'].slice(
    0,
    [leftRecords, rightRecords].filter(({ layout }) => layout.splits).length,
  );
  const aliasCells = (left?: number, right?: number): (string | undefined)[] => {
    const { alias, leftAlias } = aliasesOf(left, right);
    return [alias, leftAlias].slice(0, aliasColumns.length);
  };
  return {
    byEdits,
    sides: aliasColumns.length === 0 ? [lefts, rights] : undefined,
    columns: [
      ...ids,
      ...ownColumns(...(ranked ? ['rank'] : []), 'score', ...(byEdits ? ['distance'] : []), ...aliasColumns),
      ...lefts.columns,
      ...rights.columns,
    ],
    cells: ({ left, right, rank, score, distance }) => [
      left,
      right,
      ...(ranked ? [rank] : []),
      score,
      ...(byEdits ? [distance] : []),
      ...(aliasColumns.length > 0 ? aliasCells(left, right) : []),
      ...lefts.cells(left),
      ...rights.cells(right),
    ],
    types: ({ left, right }) => [
      ...Array(3 + Number(byEdits) + Number(ranked ?? 0) + aliasColumns.length),
      ...lefts.types(left),
      ...rights.types(right),
    ],
    sources: ({ left, right }) => [lefts.sourceOf(left), rights.sourceOf(right)],
    json: ({ left, right, rank, score, distance }) =>
      jsonOf({
        left: left ?? null,
        right: right ?? null,
        rank,
        score: score ?? null,
        distance,
        ...aliasesOf(left, right),
        ...(left !== undefined && lefts.fields(left)),
        ...(right !== undefined && rights.fields(right)),
        reasons: left === undefined || right === undefined ? undefined : judgement?.reasons(left, right),
      }),
  };
}

/** `--add`: the left table as it was, with some of the right one's columns and the score. */
export function lookupView(left: Records, right: Records, added: number[]): View<Joined> {
  const namesOf = (records: Records): string[] => (records.isTable ? records.names : ['text']);
  const own = namesOf(left).slice(0, Math.max(1, left.layout.columns.length));
  const taken = new Set(own.map((name) => name.toLowerCase()));
  const others = added.map((column) => {
    let name = namesOf(right)[column];
    while (taken.has(name.toLowerCase())) name = `right_${name}`;
    taken.add(name.toLowerCase());
    return name;
  });
  const [lefts, rights] = [new RecordView(left), new RecordView(right)];
  const columns = [
    ...lefts.wholeColumns.map((column) => ({ ...column, own: false })),
    ...others.map((name, at) => ({ name, own: false, ...storedColumn(right, added[at], 1) })),
    ...ownColumns('score'),
  ];
  const pick = <T>(
    pair: Joined,
    read: (records: Records, id: number) => ArrayLike<T> | undefined,
  ): (T | undefined)[] => {
    const [ours, theirs] = [
      pair.left === undefined ? [] : read(left, pair.left),
      pair.right === undefined ? [] : read(right, pair.right),
    ];
    return [...own.map((_, column) => ours?.[column]), ...added.map((column) => theirs?.[column])];
  };
  const cells = (pair: Joined): (string | undefined)[] => pick(pair, (records, id) => records.values(id));
  const types = (pair: Joined): (string | undefined)[] => pick(pair, (records, id) => records.typesOf(id));
  const names = columnNames(columns);
  return {
    columns,
    cells: (pair) => [...cells(pair), pair.score],
    types,
    isWhole: true,
    sources: (pair) => [lefts.sourceOf(pair.left), rights.sourceOf(pair.right)],
    json(pair) {
      const [texts, known] = [cells(pair), types(pair)];
      const letters = texts.map((text, at) => (text === undefined ? CELL_TYPES.null : (known[at] ?? CELL_TYPES.text)));
      const score = pair.score === undefined ? CELL_TYPES.null : CELL_TYPES.number;
      return typedRecord(names, [...texts.map(cellText), String(pair.score)], letters.join('') + score).text;
    },
  };
}
