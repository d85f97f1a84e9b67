import { REPEATED } from '../../src/io/formats/entries/grammar.js';
import { LineRows } from '../../src/io/store/line-rows.js';
import { contentOf, type Table } from '../../src/join/core/table.js';
import { describe } from '../../src/support/checks.js';
import { columnOf, type Loaded, repeatedIn } from './loaded.js';

/** A source as the library's joins take it. Rows are in one block when they agree in all of `blocks`, and a blank in any matches nothing. */
export function tableOf(loaded: Loaded, blocks: readonly string[], ruled: readonly string[]): Table {
  const { records } = loaded;
  const { layout } = records;
  const [blockColumns, ruledColumns] = [blocks, ruled].map((names) =>
    records.rows.count === 0 ? [] : names.map((name) => columnOf(loaded, name)),
  );
  const cellsIn = (columns: number[], id: number): string[] => {
    const values = records.values(id);
    return columns.map((column) => values[column]);
  };
  const parts = loaded.parts ?? [{ format: layout.format, repeated: repeatedIn(layout.format, layout.columns) }];
  const hasArrays = parts.some(({ format }) => /^(json|parquet)/.test(format));
  const repeated = parts.flatMap((part) => part.repeated);
  const listsOf = (id: number): (string[] | undefined)[] => {
    const cells = records.values(id);
    return records
      .lists(cells, hasArrays)
      .map((list, column) => list ?? (repeated.includes(column) ? cells[column].split(REPEATED) : undefined));
  };
  const namesOf = (id: number): (string | string[])[] => {
    if (ruled.length === 0) return [records.searched(id) as string[]];
    const cells = records.values(id);
    const lists = records.lists(cells);
    return ruledColumns.map((column) => lists[column] ?? cells[column]);
  };
  const blockOf = (id: number): string => {
    const values = cellsIn(blockColumns, id).map((value) => value.trim());
    return values.includes('') ? '' : values.join('\0');
  };
  return {
    count: records.rows.count,
    get columns() {
      return records.isTable ? records.names : ['text'];
    },
    width: Math.max(1, layout.columns.length),
    get compared() {
      return layout.textColumns;
    },
    set compared(columns) {
      layout.textColumns = [...columns];
    },
    isProse: layout.documents !== undefined,
    textOf: (id) => records.text(id),
    lines: records.rows instanceof LineRows ? records.rows.lines() : undefined,
    blockOf: blocks.length > 0 ? blockOf : undefined,
    valuesOf: (id) => cellsIn(ruledColumns, id),
    namesOf: layout.splits && namesOf,
    listsOf: layout.splits || hasArrays || repeated.length > 0 ? listsOf : undefined,
    cells: (id) => records.values(id),
    contentOf:
      loaded.paired?.contentOf ??
      ((id) => (layout.documents ? records.text(id) : contentOf(layout.columns, records.cells(id)))),
    nameOf(id) {
      const { file, line } = records.placeOf(id);
      return `${describe(records.text(id))} (${line === undefined ? `id ${id}` : `${file}, line ${line}`})`;
    },
    placeOf(id, withFile) {
      if (layout.documents)
        return records
          .cells(id)
          .slice(0, layout.documents === 'files' ? 1 : 2)
          .join(', lines ');
      const { file, line } = records.placeOf(id);
      return line === undefined ? `id ${id}` : `${withFile || layout.files.length > 1 ? `${file}, ` : ''}line ${line}`;
    },
  };
}
