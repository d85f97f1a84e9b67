/** Screens the records of a workbook from before Excel 97. SheetJS never ends on a text whose length is cut off. */

/** The types that bear on the cells' values, each with its least length. Many have one type for each version. */
const NEEDED: [types: number[], length: number][] = [
  // The start and end of a part, a sheet's size and kind, a continuation, and the sheets of Excel 4.
  [[0x09, 0x209, 0x409, 0x809, 0x0a, 0x00, 0x200, 0x81, 0x3c, 0x8f], 0],
  // The code page, the date system, and styles.
  [[0x42, 0x22, 0x43, 0x44, 0x243, 0x443, 0xe0], 2],
  // A format, and a formula's text.
  [[0x1e, 0x07], 1],
  [[0x207], 2],
  [[0x41e], 3],
  // A sheet's tab.
  [[0x85], 7],
  // Cells and shared texts.
  [[0x02, 0x03, 0x04, 0x05, 0x203, 0x204, 0x205, 0x27e, 0xbd, 0xd6, 0xfc, 0xfd], 8],
  // Formulas.
  [[0x06, 0x206, 0x406], 16],
];
const LEAST_LENGTHS = new Map(NEEDED.flatMap(([types, length]) => types.map((type) => [type, length])));
const END = 0x0a;
/** A type that SheetJS knows and passes over. */
const IGNORED = 0x001a;

/** A copy in which every record keeps its place, since tabs point to them, but only the needed ones are read. */
export function screenRecords(original: Buffer): Buffer {
  const records = Buffer.from(original);
  for (let at = 0, last = -1; at + 2 <= records.length; ) {
    const type = records.readUInt16LE(at);
    // Zeros pad the stream.
    if (type === 0 && last === END) return records.subarray(0, at);
    const length = at + 4 <= records.length ? records.readUInt16LE(at + 2) : 0;
    const least = LEAST_LENGTHS.get(type);
    if (least === undefined) records.writeUInt16LE(IGNORED, at);
    else if (least > 0 && Math.min(length, records.length - at - 4) < least) throw new Error('a record is cut short');
    last = type;
    at += 4 + length;
  }
  return records;
}
