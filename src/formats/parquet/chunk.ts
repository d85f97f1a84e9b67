/** One stored column of one row group, decoded a page at a time. */
import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import type { ColumnMetaData, Compressors, SchemaTree } from 'hyparquet';
import { parquetHeader, readPage } from 'hyparquet/src/column.js';
import { convert, DEFAULT_PARSERS } from 'hyparquet/src/convert.js';
import { compressors } from 'hyparquet-compressors';
import { converterOf, textOf, wantsBytes } from './values.js';

type Decoder = Parameters<typeof readPage>[2];
type Header = ReturnType<typeof parquetHeader>;
type Values = ReturnType<typeof convert>;

const CODECS: Compressors = {
  ...compressors,
  GZIP: (input, length) => gunzipSync(input, { maxOutputLength: length || 1 }),
  BROTLI: (input, length) => brotliDecompressSync(input, { maxOutputLength: length || 1 }),
};
const PARSERS = { ...DEFAULT_PARSERS, stringFromBytes: textOf, timestampFromNanoseconds: (ticks: bigint) => ticks };
/** Bytes of heap for a decoded value: a place in a list, a value of its own, a view of bytes, and a level of nesting. */
const HEAP = { place: 12, value: 24, view: 110, level: 200 };

/** What decoding a chunk takes, by its pages' headers. */
export interface Cost {
  values: number;
  unpacked: number;
  /** Heap for the dictionary and the largest page. */
  held: number;
  /** More heap, for the moment in which a page is decoded. */
  passing: number;
}

function countOf(header: Header): number {
  return (header.data_page_header ?? header.data_page_header_v2 ?? header.dictionary_page_header)?.num_values ?? 0;
}

export class Chunk {
  readonly key: string;
  private readonly view: DataView;
  private readonly decoder: Decoder;
  private readonly toCell: (stored: never) => unknown;
  private readonly pages: Generator<[Header, number]>;
  private readonly isRepeated: boolean;
  private dictionary: Values | undefined;
  private pending: unknown[] = [];
  private taken = 0;

  /** `path` runs from the schema's root to this column. */
  constructor(file: Buffer, stored: ColumnMetaData, path: SchemaTree[]) {
    const { element } = path[path.length - 1];
    const [dictionary, data] = [Number(stored.dictionary_page_offset ?? 0), Number(stored.data_page_offset)];
    const start = dictionary > 0 && (dictionary < data || data === 0) ? dictionary : data;
    const bytes = file.subarray(start, start + Number(stored.total_compressed_size));
    // hyparquet puts a variant together from its own kind of values.
    const inVariant = path.some((node) => node.element.logical_type?.type === 'VARIANT');
    this.key = stored.path_in_schema.join('.');
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.toCell = inVariant ? (value) => value : converterOf(element);
    this.isRepeated = path.slice(1).some((node) => node.element.repetition_type === 'REPEATED');
    this.pages = this.headers();
    this.decoder = {
      pathInSchema: stored.path_in_schema,
      type: stored.type,
      codec: stored.codec,
      element: inVariant ? element : { ...element, converted_type: undefined, logical_type: undefined },
      schemaPath: path,
      compressors: CODECS,
      parsers: inVariant ? DEFAULT_PARSERS : PARSERS,
      utf8: !wantsBytes(element),
    };
  }

  cost(): Cost {
    const { type, schemaPath, utf8 } = this.decoder;
    const staysBytes = type === 'FIXED_LEN_BYTE_ARRAY' || (type === 'BYTE_ARRAY' && !utf8);
    const nesting = HEAP.level * (this.isRepeated ? schemaPath.length - 2 || 1 : Math.min(1, schemaPath.length - 2));
    const cost = { values: 0, unpacked: 0, held: 0, passing: 0 };
    let largest = 0;
    for (const [header] of this.headers()) {
      const [count, size] = [countOf(header), Math.max(header.uncompressed_page_size, header.compressed_page_size)];
      const page = header.data_page_header ?? header.data_page_header_v2;
      const own = page?.encoding.endsWith('DICTIONARY') || type === 'BOOLEAN' ? 0 : count;
      const text = type === 'BYTE_ARRAY' ? 2 * size : 0;
      const heap = count * HEAP.place + own * (staysBytes ? HEAP.view : HEAP.value) + text;
      if (page === undefined) cost.held += heap;
      else largest = Math.max(largest, heap + count * nesting);
      cost.values += count;
      cost.unpacked += size;
      cost.passing = Math.max(cost.passing, size + 3 * count * HEAP.place + (text > 0 ? own * HEAP.view : 0));
    }
    cost.held += largest;
    return cost;
  }

  /** The next rows' cells, in lists where the column is nested. */
  take(count: number): unknown[] {
    // The last list of a page may go on in the next.
    while (this.pending.length - this.taken < count + Number(this.isRepeated) && this.decodePage());
    const rows = this.pending.slice(this.taken, this.taken + count);
    if (rows.length < count) throw new Error(`the column ${this.key} has too few values`);
    this.taken += count;
    const cells = (value: unknown): unknown =>
      Array.isArray(value)
        ? value.map(cells)
        : value === null || value === undefined
          ? null
          : this.toCell(value as never);
    return rows.map(cells);
  }

  /** Each page's header, and where its data starts. */
  private *headers(): Generator<[Header, number]> {
    for (const reader = { view: this.view, offset: 0 }; reader.offset < this.view.byteLength - 1; ) {
      const header = parquetHeader(reader);
      const start = reader.offset;
      reader.offset += header.compressed_page_size;
      const least = Math.min(header.compressed_page_size, header.uncompressed_page_size, countOf(header));
      if (!(least >= 0) || reader.offset > this.view.byteLength) throw new Error(`a page of ${this.key} is cut short`);
      if (countOf(header) > 0) yield [header, start];
    }
  }

  private decodePage(): boolean {
    const next = this.pages.next();
    if (next.done) return false;
    const [header, offset] = next.value;
    const rest = this.pending.slice(this.taken);
    this.pending = rest;
    this.taken = 0;
    const { data = [] } = readPage({ view: this.view, offset }, header, this.decoder, this.dictionary, rest, 0);
    if (header.type === 'DICTIONARY_PAGE') this.dictionary = convert(data, this.decoder);
    else if (data !== rest) this.pending = rest.concat(Array.from(data as ArrayLike<unknown>));
    return true;
  }
}
