/** A zip file's directory, and its files as streams. No file may exceed its stated size, so limits can trust those. */
import { isUtf8 } from 'node:buffer';
import { crc32, createInflateRaw } from 'node:zlib';
import { overLimit } from '../../../support/checks.js';
import { GramsieveError, messageOf } from '../../../support/errors.js';
import { type ByteSource, readAllBytes } from '../bytes.js';
import { foreignError, REMOVE_PASSWORD } from '../foreign.js';
import type { Reading } from '../types.js';

const MAX_ARCHIVE_BYTES = 2 ** 30;
const MAX_ENTRIES = 100_000;
const CHUNK_BYTES = 2 ** 18;
const [STORED, DEFLATED] = [0, 8];
const DIRECTORY_ENTRY = 0x02014b50;
const ZIP64_LOCATOR = 0x07064b50;
/** Stands in for a number that is in the Zip64 extra field. */
const WIDE = 0xffffffff;
const UNPACK = 'Unpack it first, or save the table as CSV.';

export interface Entry {
  name: string;
  size: number;
  packedSize: number;
  offset: number;
  method: number;
  crc: number;
  encrypted: boolean;
}

/** The 64-bit numbers among an entry's extra fields. */
function wideNumbers(extra: Buffer): number[] {
  for (let at = 0; at + 4 <= extra.length; at += 4 + extra.readUInt16LE(at + 2)) {
    if (extra.readUInt16LE(at) !== 1) continue;
    const length = Math.min(3, extra.readUInt16LE(at + 2) >> 3);
    return Array.from({ length }, (_, i) => Number(extra.readBigUInt64LE(at + 4 + 8 * i)));
  }
  return [];
}

/** A path with forward slashes. In Shift JIS, GBK and Big5, a character's second byte may be that of a backslash. */
function nameOf(bytes: Buffer): string {
  const name = isUtf8(bytes) ? bytes.toString() : bytes.toString('latin1').replace(/[\x80-\xff][@-\xff]?/g, '\ufffd');
  return name.replaceAll('\\', '/');
}

function readDirectory(bytes: Buffer, name: string): Entry[] {
  const end = bytes.lastIndexOf('PK\x05\x06', -22, 'latin1');
  if (end < 0) throw new Error('its end is missing');
  let at = bytes.readUInt32LE(end + 16);
  if (end >= 20 && bytes.readUInt32LE(end - 20) === ZIP64_LOCATOR)
    at = Number(bytes.readBigUInt64LE(Number(bytes.readBigUInt64LE(end - 12)) + 48));
  const entries: Entry[] = [];
  while (bytes.readUInt32LE(at) === DIRECTORY_ENTRY) {
    const nameEnd = at + 46 + bytes.readUInt16LE(at + 28);
    const extraEnd = nameEnd + bytes.readUInt16LE(at + 30);
    const wide = wideNumbers(bytes.subarray(nameEnd, extraEnd));
    const [size, packedSize, offset] = [24, 20, 42]
      .map((field) => bytes.readUInt32LE(at + field))
      .map((value) => (value === WIDE ? (wide.shift() ?? value) : value));
    entries.push({
      name: nameOf(bytes.subarray(at + 46, Math.min(nameEnd, at + 1070))),
      size,
      packedSize,
      offset,
      method: bytes.readUInt16LE(at + 10),
      crc: bytes.readInt32LE(at + 16),
      encrypted: (bytes[at + 8] & 1) === 1,
    });
    if (entries.length > MAX_ENTRIES)
      throw overLimit(`${name}: the number of files`, entries.length, MAX_ENTRIES, UNPACK);
    at = extraEnd + bytes.readUInt16LE(at + 32);
  }
  if (entries.length < bytes.readUInt16LE(end + 10) % 0xffff) throw new Error('its list of files is broken');
  return entries;
}

function* inChunks(bytes: Buffer): Generator<Buffer> {
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) yield bytes.subarray(at, at + CHUNK_BYTES);
}

export class Archive {
  readonly entries: Entry[];
  readonly size: number;
  private readonly byName: Map<string, Entry>;

  constructor(
    private readonly bytes: Buffer,
    private readonly reading: Reading,
  ) {
    this.size = bytes.length;
    try {
      this.entries = readDirectory(bytes, reading.name);
    } catch (error) {
      throw this.damaged(error);
    }
    this.byName = new Map(this.entries.map((entry) => [entry.name.replace(/^\//, '').toLowerCase(), entry]));
  }

  find(name: string): Entry | undefined {
    return this.byName.get(name.toLowerCase());
  }

  async *chunks(entry: Entry): AsyncGenerator<Buffer> {
    const { bytes, reading } = this;
    if (entry.encrypted) throw foreignError(reading, 'a password-protected zip archive', REMOVE_PASSWORD);
    if (entry.method !== STORED && entry.method !== DEFLATED)
      throw foreignError(reading, 'a zip archive that is packed by another method than Deflate', UNPACK);
    try {
      const start = entry.offset + 30 + bytes.readUInt16LE(entry.offset + 26) + bytes.readUInt16LE(entry.offset + 28);
      const packed = bytes.subarray(start, start + entry.packedSize);
      const isPlain = entry.method === STORED || packed.length === 0;
      let [size, crc] = [0, 0];
      for await (const chunk of isPlain ? inChunks(packed) : createInflateRaw({ chunkSize: CHUNK_BYTES }).end(packed)) {
        size += chunk.length;
        if (size > entry.size) throw new Error(`${entry.name} is longer than it says`);
        // zlib starts again from 0 when an empty piece has no memory behind it.
        if (chunk.length > 0) crc = crc32(chunk, crc);
        yield chunk;
      }
      if (crc !== entry.crc >>> 0) throw new Error(`${entry.name} fails its checksum`);
    } catch (error) {
      throw this.damaged(error);
    }
  }

  async whole(entry: Entry): Promise<Buffer> {
    const chunks: Buffer[] = [];
    for await (const chunk of this.chunks(entry)) chunks.push(chunk);
    return Buffer.concat(chunks);
  }

  private damaged(error: unknown): GramsieveError {
    if (error instanceof GramsieveError) return error;
    const problem = `this workbook or zip archive is cut short or damaged (${messageOf(error)}).`;
    return this.reading.malformed(problem, 'Get the file again.');
  }
}

export async function openArchive(source: ByteSource, reading: Reading): Promise<Archive> {
  const tooLarge = (): GramsieveError =>
    overLimit(`${reading.name}: the size`, source.position, MAX_ARCHIVE_BYTES, UNPACK);
  return new Archive(await readAllBytes(source, MAX_ARCHIVE_BYTES, tooLarge), reading);
}
