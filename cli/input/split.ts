/** `--split`: the cells that hold several values. */
import { locateColumn } from '../../src/io/formats/columns.js';
import { invalid } from '../../src/support/checks.js';
import type { Arguments } from '../command.js';
import { columnOf, type Loaded } from './loaded.js';

export type Splits = [column: string, separator: string][];

export function splitsOf(args: Arguments): Splits {
  return args.list('split').map((text) => {
    const at = text.indexOf('=');
    if (at < 1 || at === text.length - 1) throw invalid('--split', text, "COLUMN=SEPARATOR, such as 'aliases=;'");
    return [text.slice(0, at), text.slice(at + 1).replace(/^\\n$/, '\n')];
  });
}

/**
 * Each split applies to the sources that have its column; a list's is `text`. With `searched`, such a column is searched
 * along with those that were chosen.
 */
export function applySplits(splits: Splits, sources: readonly Loaded[], searched = true): void {
  const has = ({ records }: Loaded, name: string): boolean =>
    locateColumn(records.isTable ? records.names : ['text'], name) >= 0;
  for (const loaded of sources) {
    const { layout, isTable, rows } = loaded.records;
    const own = splits.filter(([name]) => has(loaded, name) || !sources.some((other) => has(other, name)));
    if (own.length === 0 || rows.count === 0) continue;
    const before = JSON.stringify([layout.textColumns, layout.splits]);
    layout.splits = own.map(([name, separator]) => [
      isTable || !has(loaded, name) ? columnOf(loaded, name) : 0,
      separator,
    ]);
    if (searched)
      layout.textColumns = [...new Set([...layout.textColumns, ...layout.splits.map(([column]) => column)])];
    if (JSON.stringify([layout.textColumns, layout.splits]) !== before) loaded.indexesOtherColumns = true;
  }
}
