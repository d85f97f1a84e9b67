/** The container of an xls file: a small file system whose streams are chains of sectors. No chain may loop. */

const ENTRY_BYTES = 128;
const SMALL_SECTOR_BYTES = 64;
/** A shorter stream is in small sectors, which lie within the root's stream. */
const SMALL_STREAM_BYTES = 4096;
/** Where the header has each field. `tableSectors` starts a list of 109. */
const HEADER = { sectorShift: 30, directory: 48, smallTable: 60, moreTableSectors: 68, tableSectors: 76 };
const HEADER_BYTES = 512;
const ENTRY = { nameBytes: 64, left: 68, right: 72, child: 76, start: 116, size: 120 };

/** The sectors from `start` on, joined, until there are `wanted` bytes. `table` gives the sector after each. */
function chain(sectors: Buffer, size: number, table: Buffer, start: number, wanted = Number.POSITIVE_INFINITY): Buffer {
  const pieces: Buffer[] = [];
  for (let at = start; at >= 0 && at * size < sectors.length && pieces.length * size < wanted; ) {
    if (pieces.length * size >= sectors.length) throw new Error('its sectors form a loop');
    pieces.push(sectors.subarray(at * size, (at + 1) * size));
    at = 4 * at + 4 <= table.length ? table.readInt32LE(4 * at) : -1;
  }
  return Buffer.concat(pieces).subarray(0, wanted);
}

/** The table of each sector's successor. The header lists its first sectors, and a chain of further lists the rest. */
function sectorTable(bytes: Buffer, sectors: Buffer, size: number): Buffer {
  const pieces: Buffer[] = [];
  const needed = sectors.length / size / (size / 4);
  let list = bytes.subarray(HEADER.tableSectors, HEADER_BYTES);
  let next = bytes.readInt32LE(HEADER.moreTableSectors);
  for (let at = 0; pieces.length < needed; at += 4) {
    if (at === list.length) {
      if (next < 0) break;
      list = sectors.subarray(next * size, (next + 1) * size - 4);
      [next, at] = [sectors.readInt32LE((next + 1) * size - 4), 0];
    }
    const sector = list.readInt32LE(at);
    if (sector < 0) break;
    pieces.push(sectors.subarray(sector * size, (sector + 1) * size));
  }
  return Buffer.concat(pieces);
}

/** A way to read each stream at the top of the container, by its name in lower case. */
export function streamsOf(bytes: Buffer): Map<string, () => Buffer> {
  if (bytes.length < HEADER_BYTES) throw new Error('it is cut short');
  const size = 2 ** bytes.readUInt16LE(HEADER.sectorShift);
  if (size !== 512 && size !== 4096) throw new Error('its sectors have an unknown size');
  const sectors = bytes.subarray(size);
  const table = sectorTable(bytes, sectors, size);
  const read = (start: number, wanted?: number): Buffer => chain(sectors, size, table, start, wanted);
  const directory = read(bytes.readInt32LE(HEADER.directory));
  if (directory.length < ENTRY_BYTES) throw new Error('its list of streams is missing');
  const field = (entry: number, at: number): number => directory.readInt32LE(entry * ENTRY_BYTES + at);
  const contentOf = (entry: number): Buffer => {
    const [start, length] = [field(entry, ENTRY.start), field(entry, ENTRY.size) >>> 0];
    if (length >= SMALL_STREAM_BYTES) return read(start, length);
    const smallTable = read(bytes.readInt32LE(HEADER.smallTable));
    return chain(read(field(0, ENTRY.start)), SMALL_SECTOR_BYTES, smallTable, start, length);
  };
  const streams = new Map<string, () => Buffer>();
  // The root's children form a tree. The loop also visits what is added to the set, each entry once.
  const entries = new Set([field(0, ENTRY.child)]);
  for (const entry of entries) {
    const at = entry * ENTRY_BYTES;
    if (entry <= 0 || at + ENTRY_BYTES > directory.length) continue;
    entries.add(field(entry, ENTRY.left)).add(field(entry, ENTRY.right));
    const [name] = directory.toString('utf16le', at, at + ENTRY.nameBytes).split('\0');
    streams.set(name.toLowerCase(), () => contentOf(entry));
  }
  return streams;
}
