/** Writes rows as a workbook of one sheet, packing them as they come. */
import type { TableWriter, TypedRow } from '../table-writer.js';
import { cellXml } from './write-cell.js';
import { checkWidth, SheetPacker } from './write-package.js';
import { fixedParts, frozenPane, STYLES, sheetStart } from './write-parts.js';

export function xlsxWriter(columns: string[], { header }: { header: boolean }): TableWriter {
  checkWidth(columns.length);
  const packer = new SheetPacker(fixedParts(), sheetStart({ pane: header ? frozenPane(1) : '' }));
  let line = 0;
  const addRow = ({ cells, types }: TypedRow, textStyle: number): void => {
    checkWidth(cells.length);
    packer.startRow(++line);
    cells.forEach((text, column) => {
      if (text !== '') packer.addCell(column, cellXml(text, types[column], textStyle), text.length);
    });
    packer.endRow();
  };
  if (header) addRow({ cells: columns, types: '' }, STYLES.header);
  return {
    write(rows) {
      for (const row of rows) addRow(row, STYLES.plain);
      return packer.take();
    },
    end: () => packer.end(),
  };
}
