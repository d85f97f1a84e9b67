import CRC32 from 'crc-32';

export type Crc32 = (bytes: Uint8Array, previous: number) => number;

export const portableCrc32: Crc32 = (bytes, previous) => CRC32.buf(bytes, previous) >>> 0;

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
