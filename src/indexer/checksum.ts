export type Crc32 = (bytes: Uint8Array, previous: number) => number;

/** What a byte does to the remainder, with none to three bytes after it. */
let tables: Int32Array | undefined;

/** zlib's CRC-32, four bytes at a time. A package for it would be a kilobyte of every page. */
export const portableCrc32: Crc32 = (bytes, previous) => {
  tables ??= new Int32Array(1024).map((_, at) => {
    let remainder = at & 255;
    for (let bits = 8 + 8 * (at >> 8); bits > 0; bits--)
      remainder = (remainder >>> 1) ^ (0xedb88320 & -(remainder & 1));
    return remainder;
  });
  const [table, view] = [tables, new DataView(bytes.buffer, bytes.byteOffset)];
  let [crc, at] = [~previous, 0];
  for (; at + 4 <= bytes.length; at += 4) {
    crc ^= view.getInt32(at, true);
    crc =
      table[768 + (crc & 255)] ^
      table[512 + ((crc >>> 8) & 255)] ^
      table[256 + ((crc >>> 16) & 255)] ^
      table[crc >>> 24];
  }
  for (; at < bytes.length; at++) crc = (crc >>> 8) ^ table[(crc ^ bytes[at]) & 255];
  return ~crc >>> 0;
};

let implementation = portableCrc32;

/** Lets a host with a native CRC-32 put it in place of the portable one. */
export function useCrc32(native: Crc32): void {
  implementation = native;
}

/** The CRC-32 of the pieces, one after another. */
export function checksum(pieces: readonly Uint8Array[]): number {
  // zlib starts again from 0 when an empty piece has no memory behind it.
  return pieces.reduce((crc, piece) => (piece.length === 0 ? crc : implementation(piece, crc)), 0);
}
