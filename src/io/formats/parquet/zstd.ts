/** Unpacks a Zstandard page. The decoder allocates whatever a frame's header asks for, so headers are checked first. */
import { decompressZstd } from 'hyparquet-compressors';

const MAGIC = 0xfd2fb528;
const SINGLE_SEGMENT = 0x20;
const HAS_CHECKSUM = 0x04;
const [REPEATED_BLOCK, PACKED_BLOCK] = [1, 2];
/** A window must hold a whole block, which is up to 128 KiB. */
const LEAST_WINDOW_BITS = 17;

export function unpackZstd(input: Uint8Array, length: number): Uint8Array {
  const bytes = Buffer.from(input);
  // No match reaches further back than the page is long, so a larger window can be shrunk.
  const largestWindow = (Math.max(LEAST_WINDOW_BITS, 32 - Math.clz32(length)) - 10) << 3;
  let [at, promised] = [0, 0];
  while (at < bytes.length) {
    if (bytes.readUInt32LE(at) !== MAGIC) {
      // Only a skippable frame is valid here, and the decoder refuses anything else.
      at += 8 + bytes.readUInt32LE(at + 4);
      continue;
    }
    const flags = bytes[at + 4];
    at += 5;
    if (!(flags & SINGLE_SEGMENT)) {
      bytes[at] = Math.min(bytes[at], largestWindow);
      at++;
    }
    at += [0, 1, 2, 4][flags & 3];
    const sizeWidth = [flags & SINGLE_SEGMENT ? 1 : 0, 2, 4, 8][flags >> 6];
    let [declared, inBlocks] = [0, 0];
    for (let byte = 0; byte < sizeWidth; byte++) declared += bytes.readUInt8(at++) * 256 ** byte;
    for (let header = 0; !(header & 1); ) {
      header = bytes.readUIntLE(at, 3);
      const [kind, size] = [(header >> 1) & 3, header >> 3];
      at += 3 + (kind === REPEATED_BLOCK ? 1 : size);
      if (kind !== PACKED_BLOCK) inBlocks += size;
    }
    if (flags & HAS_CHECKSUM) at += 4;
    promised += Math.max(declared, inBlocks);
    if (promised > length) throw new Error('a Zstandard page is larger than its header says');
  }
  return decompressZstd(bytes);
}
