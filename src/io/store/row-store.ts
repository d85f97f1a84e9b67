/** Rows of cells, packed as bytes and read back by id: in memory, or in a file when they must not all be held. */
import { closeSync, openSync, readSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import { ByteList } from '../../indexer/byte-list.js';
import { StringReader, writeNumber, writeString } from '../../indexer/strings.js';
import { IntList, lowerBound } from '../../support/int-list.js';
import { fileError } from '../formats/file-errors.js';
import { writeFully } from './atomic-file.js';

export interface Rows {
  readonly count: number;
  cells(id: number): string[];
  /** One cell, where that is quicker than all. */
  cell?(id: number, column: number): string;
}

export interface RowStore extends Rows {
  add(cells: readonly string[]): void;
}

export function writeRow(out: ByteList, cells: readonly string[]): void {
  writeNumber(out, cells.length);
  for (let i = 0; i < cells.length; i++) writeString(out, cells[i]);
}

function readRow(reader: StringReader, position: number): string[] {
  reader.position = position;
  const cells: string[] = [];
  for (let left = reader.readNumber(); left > 0 && !reader.atEnd; left--) cells.push(reader.readAt(reader.position));
  return cells;
}

export class MemoryRows implements RowStore {
  readonly bytes = new ByteList();
  readonly starts: IntList;
  private readonly reader = new StringReader(this.bytes.items);

  /** Empty, or over the bytes and starts of an earlier one. */
  constructor(bytes?: Uint8Array, starts?: Int32Array) {
    if (bytes !== undefined) Object.assign(this.bytes, { items: bytes, length: bytes.length });
    this.starts = starts === undefined ? new IntList() : IntList.of(starts);
  }

  get count(): number {
    return this.starts.length;
  }

  add(cells: readonly string[]): void {
    this.starts.push(this.bytes.length);
    writeRow(this.bytes, cells);
  }

  cells(id: number): string[] {
    this.reader.bytes = this.bytes.items;
    return readRow(this.reader, this.starts.items[id] >>> 0);
  }

  cell(id: number, column: number): string {
    const { reader } = this;
    reader.bytes = this.bytes.items;
    reader.position = this.starts.items[id] >>> 0;
    if (column < 0 || reader.readNumber() <= column) return '';
    for (let skipped = 0; skipped < column && !reader.atEnd; skipped++) reader.skip();
    return reader.atEnd ? '' : reader.readAt(reader.position);
  }
}

/** Rows are written and read in pages of about this size. Smaller pages make a stray read cheaper, and a scan dearer. */
const PAGE_BYTES = 4096;
const BUFFER_BYTES = 2 ** 20;

/** Keeps four bytes a row in memory. The file has no name once it is open, so nothing is left behind even after a kill. */
export class FileRows implements RowStore {
  private readonly descriptor: number;
  private readonly buffer = new ByteList();
  private written = 0;
  /** Per page, where it starts in the file, and its first row. Per row, where it starts in its page. */
  private readonly pageStarts: number[] = [];
  private readonly firstIds = new IntList();
  private readonly offsets = new IntList();
  /** The two pages read last: a join reads one side in order and the other at random. */
  private readonly cached = [0, 1].map(() => ({ firstId: 0, endId: 0, reader: new StringReader(new Uint8Array(0)) }));

  constructor(private readonly folder: string) {
    const path = join(folder, `.rows-${Math.random().toString(36).slice(2)}.tmp`);
    this.descriptor = this.guarded('write', () => openSync(path, 'wx+', 0o600));
    unlinkSync(path);
  }

  get count(): number {
    return this.offsets.length;
  }

  add(cells: readonly string[]): void {
    const position = this.written + this.buffer.length;
    if (this.count === 0 || position - this.pageStarts[this.pageStarts.length - 1] >= PAGE_BYTES) {
      this.pageStarts.push(position);
      this.firstIds.push(this.count);
    }
    this.offsets.push(position - this.pageStarts[this.pageStarts.length - 1]);
    writeRow(this.buffer, cells);
    if (this.buffer.length >= BUFFER_BYTES) this.flush();
  }

  cells(id: number): string[] {
    const { cached } = this;
    if (id < cached[0].firstId || id >= cached[0].endId) cached.reverse();
    if (id < cached[0].firstId || id >= cached[0].endId) this.readPage(id);
    return readRow(cached[0].reader, this.offsets.items[id]);
  }

  close(): void {
    closeSync(this.descriptor);
  }

  private readPage(id: number): void {
    this.flush();
    const page = lowerBound(this.firstIds.items, id + 1, 0, this.firstIds.length) - 1;
    const start = this.pageStarts[page];
    const length = (this.pageStarts[page + 1] ?? this.written) - start;
    const [slot] = this.cached;
    if (slot.reader.bytes.length < length) slot.reader.bytes = new Uint8Array(2 * length);
    this.guarded('read', () => {
      if (readSync(this.descriptor, slot.reader.bytes, 0, length, start) < length)
        throw new Error('a temporary file is cut short');
    });
    slot.firstId = this.firstIds.items[page];
    slot.endId = page + 1 < this.firstIds.length ? this.firstIds.items[page + 1] : this.count;
  }

  private flush(): void {
    this.guarded('write', () => writeFully(this.descriptor, this.buffer.view()));
    this.written += this.buffer.length;
    this.buffer.length = 0;
  }

  private guarded<T>(action: 'read' | 'write', work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw fileError(action, this.folder, error);
    }
  }
}
