/** The pages of one stored column in one row group. */
import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import type { ColumnMetaData, Compressors } from 'hyparquet';
import { parquetHeader } from 'hyparquet/src/column.js';
import { decompressPage } from 'hyparquet/src/datapage.js';
import { compressors } from 'hyparquet-compressors';
import { bitsFor, hybrid, type Next, plainAt, type Stored, slice, storedValues, viewOf } from './encodings.js';
import type { Field } from './schema.js';
import { bufferOf } from './values.js';
import { unpackZstd } from './zstd.js';

type Header = ReturnType<typeof parquetHeader>;

const CODECS: Compressors = {
  ...compressors,
  ZSTD: unpackZstd,
  GZIP: (input, length) => gunzipSync(input, { maxOutputLength: length || 1 }),
  BROTLI: (input, length) => brotliDecompressSync(input, { maxOutputLength: length || 1 }),
};
/** How many of a dictionary's values keep their conversion. More saves time, and takes memory in every column. */
export const CACHED_VALUES = 4096;
/** Bytes for a converted value apart from its text, a place in a dictionary, and a number that is unpacked ahead. */
const HEAP = { cached: 80, place: 4, number: 8 };

/** What decoding a chunk takes, by its pages' headers. */
export interface Cost {
  values: number;
  unpacked: number;
  /** Memory for the dictionary and the largest page. */
  held: number;
}

export interface Page {
  /** Its entries, of which nulls and empty lists have levels but no value. */
  count: number;
  repetition: Next<number>;
  definition: Next<number>;
  value: Next<Stored>;
  /** Where a dictionary is used, a way to read in place of `value`. */
  coded?: { position: Next<number>; dictionary: (position: number) => Stored };
}

function countOf(header: Header): number {
  return (header.data_page_header ?? header.data_page_header_v2 ?? header.dictionary_page_header)?.num_values ?? 0;
}

/** Puts off `make` until the first value is wanted, since a page of nulls may have no bytes for it to read. */
function lazily<T>(make: () => Next<T>): Next<T> {
  let next: Next<T> | undefined;
  return () => {
    next ??= make();
    return next();
  };
}

export class Chunk {
  private readonly bytes: Buffer;
  private readonly codec: ColumnMetaData['codec'];
  private readonly leaf: Field;

  constructor(file: Buffer, stored: ColumnMetaData, leaf: Field) {
    const [dictionary, data] = [Number(stored.dictionary_page_offset ?? 0), Number(stored.data_page_offset)];
    const start = dictionary > 0 && (dictionary < data || data === 0) ? dictionary : data;
    this.bytes = file.subarray(start, start + Number(stored.total_compressed_size));
    this.codec = stored.codec;
    this.leaf = leaf;
    if (stored.type !== leaf.element.type) throw this.fault('is not of the type that the schema gives');
  }

  cost(): Cost {
    const cost = { values: 0, unpacked: 0, held: 0 };
    let largest = 0;
    for (const [header] of this.headers()) {
      const [count, size] = [countOf(header), Math.max(header.uncompressed_page_size, header.compressed_page_size)];
      const page = header.data_page_header ?? header.data_page_header_v2;
      if (page === undefined) {
        const text = this.leaf.element.type?.endsWith('BYTE_ARRAY') ? 2 * size : 0;
        cost.held += size + text + count * HEAP.place + Math.min(count, CACHED_VALUES) * HEAP.cached;
      } else {
        const ahead = /^(DELTA|ALP)/.test(page.encoding) ? count * HEAP.number : 0;
        largest = Math.max(largest, size + (page.encoding === 'BYTE_STREAM_SPLIT' ? size : ahead));
      }
      cost.values += count;
      cost.unpacked += size;
    }
    cost.held += largest;
    return cost;
  }

  /** The values of its dictionary, if it has one. */
  dictionary(): Stored[] {
    const [[header, packed] = []] = this.headers();
    if (header?.dictionary_page_header === undefined || packed === undefined) return [];
    const valueAt = plainAt(this.unpack(packed, header.uncompressed_page_size), this.leaf.element, countOf(header));
    return Array.from({ length: countOf(header) }, (_, at) => valueAt(at));
  }

  *pages(): Generator<Page> {
    let dictionary: ((position: number) => Stored) | undefined;
    for (const [header, packed] of this.headers()) {
      const count = countOf(header);
      if (header.data_page_header ?? header.data_page_header_v2) {
        yield this.dataPage(header, packed, dictionary);
        continue;
      }
      const valueAt = plainAt(this.unpack(packed, header.uncompressed_page_size), this.leaf.element, count);
      dictionary = (position) => {
        if (position >= count) throw this.fault('points past its dictionary');
        return valueAt(position);
      };
    }
  }

  private fault(problem: string): Error {
    return new Error(`the column ${this.leaf.path.join('.')} ${problem}`);
  }

  private unpack(packed: Buffer, size: number): Buffer {
    return size === 0 ? Buffer.alloc(0) : bufferOf(decompressPage(packed, size, this.codec, CODECS));
  }

  /** Each page's header and packed bytes. */
  private *headers(): Generator<[Header, Buffer]> {
    for (const reader = { view: viewOf(this.bytes), offset: 0 }; reader.offset < this.bytes.length - 1; ) {
      const header = parquetHeader(reader);
      const start = reader.offset;
      reader.offset += header.compressed_page_size;
      const sizes = [header.compressed_page_size, header.uncompressed_page_size, countOf(header)];
      if (!sizes.every((size) => Number.isInteger(size) && size >= 0) || reader.offset > this.bytes.length)
        throw this.fault('has a page that is cut short');
      if (countOf(header) > 0) yield [header, this.bytes.subarray(start, reader.offset)];
    }
  }

  /** The bytes of a page's repetition levels, definition levels and values. */
  private sections(header: Header, packed: Buffer): Buffer[] {
    const { data_page_header: first, data_page_header_v2: second, uncompressed_page_size: size } = header;
    if (first === undefined && second !== undefined) {
      const repetitions = slice(packed, 0, second.repetition_levels_byte_length);
      const definitions = slice(packed, repetitions.length, second.definition_levels_byte_length);
      const start = repetitions.length + definitions.length;
      const rest = slice(packed, start);
      return [repetitions, definitions, second.is_compressed === false ? rest : this.unpack(rest, size - start)];
    }
    let rest = this.unpack(packed, size);
    const levels = (largest: number, encoding?: string): Buffer => {
      if (largest === 0) return rest;
      if (encoding === 'BIT_PACKED') throw this.fault('has levels in the encoding BIT_PACKED');
      const bytes = slice(rest, 4, rest.readUInt32LE(0));
      rest = slice(rest, 4 + bytes.length);
      return bytes;
    };
    const repetitions = levels(this.leaf.repetition, first?.repetition_level_encoding);
    return [repetitions, levels(this.leaf.definition, first?.definition_level_encoding), rest];
  }

  private dataPage(header: Header, packed: Buffer, dictionary?: (position: number) => Stored): Page {
    const { leaf } = this;
    const count = countOf(header);
    const encoding = String((header.data_page_header ?? header.data_page_header_v2)?.encoding);
    const [repetitions, definitions, values] = this.sections(header, packed);
    const levels = {
      count,
      repetition: hybrid(repetitions, bitsFor(leaf.repetition)),
      definition: hybrid(definitions, bitsFor(leaf.definition)),
    };
    if (encoding.endsWith('DICTIONARY')) {
      const position = lazily(() => hybrid(slice(values, 1), values[0]));
      if (dictionary !== undefined)
        return { ...levels, value: () => dictionary(position()), coded: { position, dictionary } };
      const value = (): never => {
        throw this.fault('lacks its dictionary');
      };
      return { ...levels, value };
    }
    const countPresent = (): number => {
      const next = hybrid(definitions, bitsFor(leaf.definition));
      let present = 0;
      for (let at = 0; at < count; at++) if (next() === leaf.definition) present++;
      return present;
    };
    return { ...levels, value: lazily(() => storedValues(values, encoding, leaf.element, countPresent)) };
  }
}
