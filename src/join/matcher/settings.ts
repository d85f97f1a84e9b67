/** What a matcher was built with, as plain data; and its records as tables. */

import { normalize } from '../../text/normalize.js';
import type { Replacements } from '../../text/replace.js';
import { replaced } from '../../text/replace.js';
import { hashText } from '../auto/cell-text.js';
import type { Table } from '../core/table.js';
import type { CheckedRule } from '../exact/rules/column-rules.js';
import { isEquality } from '../exact/rules/rule-set.js';
import type { ColumnLists } from '../library/columns.js';
import { type RowShape, type StoredRows, tableOf } from '../library/input.js';

export interface Settings extends ColumnLists {
  primaryKey: string;
  minScore: number;
  split?: [column: string, separator: string][];
  rules?: CheckedRule[];
  replace?: Replacements;
  blocks?: string;
  /** Whether the model was given. Nothing is then learnt, and words and rivals are the model's. */
  isModelGiven: boolean;
}

export function shapeOf({ split, rules }: Settings): RowShape {
  return { rows: 'either', split: split && new Map(split), rules };
}

/** With `columns`, it has just those, whichever the records have. */
export function tableFor(settings: Settings, rows: StoredRows, columns?: readonly string[]): Table {
  return tableOf({ name: 'records', rows, shape: shapeOf(settings), blocks: settings.blocks, columns });
}

/** An odd number, which two records share if they are in one block. Rules that ask for equal values make blocks too. */
export function blockOf({ rules = [], replace }: Settings, table: Table, id: number): number {
  const values = rules.length === 0 ? [] : (table.valuesOf?.(id) ?? []);
  const equal = rules.flatMap((rule) => rule.columns[0].map(() => isEquality(rule)));
  const texts = [
    table.blockOf?.(id) ?? '',
    ...values.flatMap((value, at) => (equal[at] ? replaced(value, replace) : [])),
  ];
  return texts.reduce((hash, text) => Math.imul(hash, 31) + hashText(normalize(text, 'fold')), 0) | 1;
}
