/** The texts that `passages` reads: whole files, and the cells of a column. Of each it keeps only where it is and how long. */
import { statSync } from 'node:fs';
import { openBytes } from '../../src/io/formats/bytes.js';
import { findColumn, locateColumn } from '../../src/io/formats/columns.js';
import { openSource } from '../../src/io/formats/source.js';
import type { SourceOptions } from '../../src/io/formats/types.js';
import { GramsieveError } from '../../src/support/errors.js';
import { IntList, lowerBound } from '../../src/support/int-list.js';
import { clearStatus, say } from '../output/messages.js';
import { progressBar } from '../output/progress.js';
import { type DocumentPath, isNamedAsTable } from './documents.js';
import { decoded } from './texts.js';

export interface TextPlace {
  file: string;
  /** In a file, the line of that offset; in a table, the line of the row. */
  line: number;
  isRow: boolean;
}

export class Corpus {
  /** Per text, in UTF-16 units. */
  readonly lengths = new IntList();
  /** Per file: its name, its first text, and the lines of its rows or the offsets at which its lines start. */
  private readonly files: { name: string; isTable: boolean; lines: IntList }[] = [];
  private readonly firstTexts: number[] = [];
  readonly tables: DocumentPath[];

  /** `flag` is the one that names the column, for messages. */
  constructor(
    readonly documents: readonly DocumentPath[],
    readonly column: string | undefined,
    private readonly flag: string,
    private readonly options: SourceOptions,
  ) {
    const isProse = ({ path, found }: DocumentPath): boolean => found || /\.(txt|md)(\.gz)?$/i.test(path);
    this.tables = documents.filter((document) =>
      column === undefined
        ? !document.found && isNamedAsTable(document.path)
        : isNamedAsTable(document.path) || !isProse(document) || options.format !== undefined,
    );
  }

  /** Refuses a table whose column is not named, before any work. In a folder, such a file is read whole. */
  async check(): Promise<void> {
    if (this.column !== undefined) return;
    const inFolder = this.documents.find(({ path, found }) => found && isNamedAsTable(path));
    if (inFolder)
      say(
        `${inFolder.path} is named as a table, but is read as one text. ${this.flag} compares the cells of a column.`,
      );
    if (this.tables.length === 0) return;
    const [{ path }] = this.tables;
    const { columns, close } = await openSource(path, this.options);
    close();
    const remedy = `Name it with ${this.flag}. Its columns are: ${columns.join(', ') || '1'}.`;
    throw new GramsieveError('AMBIGUOUS_INPUT', `${path} is a table, so which column has the texts?`, remedy, {
      columns,
    });
  }

  async *texts(): AsyncGenerator<string | AsyncIterable<string>> {
    const report = progressBar('Reading');
    const sizes = this.documents.map(({ path }) => (path === '-' ? 0 : statSync(path).size));
    const [total, tables] = [sizes.reduce((a, b) => a + b, 0), new Set(this.tables)];
    let done = 0;
    for (const [number, document] of this.documents.entries()) {
      const file = {
        name: document.path === '-' ? 'standard input' : document.path,
        isTable: tables.has(document),
        lines: new IntList(new Int32Array(0)),
      };
      this.files.push(file);
      this.firstTexts.push(this.lengths.length);
      if (file.isTable) yield* this.cellsOf(document.path, file.lines);
      else yield this.piecesOf(document, file.lines);
      done += sizes[number];
      report({ done, total });
    }
    clearStatus();
  }

  placeOf(source: number, offset: number): TextPlace {
    const number = lowerBound(this.firstTexts, source + 1) - 1;
    const { name, isTable, lines } = this.files[number];
    const line = isTable ? lines.items[source - this.firstTexts[number]] : 1 + lowerBound(lines.view(), offset + 1);
    return { file: name, line, isRow: isTable };
  }

  private async *cellsOf(path: string, lines: IntList): AsyncGenerator<string> {
    const column = this.column as string;
    const source = await openSource(path, { ...this.options, columns: [column], onNote: say });
    const isList = source.columns.length === 0;
    // JSON records can bring the column later.
    let place = isList ? 0 : source.format.startsWith('json') ? -1 : findColumn(path, source.columns, column);
    for await (const { cells, line } of source) {
      if (place < 0) place = locateColumn(source.columns, column);
      const text = cells[place] ?? '';
      lines.push(line);
      this.lengths.push(text.length);
      yield text;
    }
    if (place < 0) findColumn(path, source.columns, column);
  }

  private async *piecesOf({ path, found }: DocumentPath, lineStarts: IntList): AsyncGenerator<string> {
    let [offset, endsInReturn] = [0, false];
    for await (const piece of decoded(await openBytes(path), this.options.encoding, found)) {
      if (piece === '') continue;
      if (endsInReturn && piece.startsWith('\n')) lineStarts.length--;
      for (const lineEnd = /\r\n?|\n/g; lineEnd.test(piece); ) lineStarts.push(offset + lineEnd.lastIndex);
      offset += piece.length;
      endsInReturn = piece.endsWith('\r');
      yield piece;
    }
    this.lengths.push(offset);
  }
}
