import type { FileHandle } from 'node:fs/promises';
import { type Crc32, useCrc32 } from '../../indexer/checksum.js';
import {
  CHECKED_FROM,
  checkHeader,
  HEADER_BYTES,
  indexPieces,
  openIndex,
  verifyIndex,
} from '../../indexer/index-bytes.js';
import { corrupt } from '../../indexer/parts.js';
import { residentBytes } from '../../kernels/resident.js';
import {
  checkLoadOptions,
  collectionOf,
  type FuzzyIndex,
  indexOf,
  type LoadOptions,
} from '../../search/fuzzy-index.js';
import { checkString, overLimit } from '../../support/checks.js';
import { MAX_INDEX_BYTES, TOO_MUCH_DATA } from '../../support/limits.js';
import { writeAtomically } from './atomic-file.js';
import { readingFile } from './reading-file.js';

/** Node's modules take longer to load than the whole library, so they are fetched when they are first needed. */
const crc32: Crc32 = (bytes, previous) => process.getBuiltinModule('node:zlib').crc32(bytes, previous);

useCrc32(crc32);

/** Pieces are read at once, on libuv's threads, and each is checksummed while the later ones arrive. */
const PIECE_BYTES = 8 * 2 ** 20;

/** Saves an index. Whatever happens meanwhile, the file holds either its old contents or the whole index. */
export async function saveIndex(index: FuzzyIndex, path: string): Promise<void> {
  writeAtomically(checkString('path', path), indexPieces(collectionOf(index)));
}

async function readPiece(file: FileHandle, bytes: Uint8Array, from: number): Promise<Uint8Array> {
  const piece = bytes.subarray(from, from + PIECE_BYTES);
  for (let at = 0; at < piece.length; ) {
    const { bytesRead } = await file.read(piece, at, piece.length - at, from + at);
    if (bytesRead === 0) throw corrupt('it was truncated while it was being read');
    at += bytesRead;
  }
  return piece;
}

async function readIndex(file: FileHandle, verify: boolean): Promise<FuzzyIndex> {
  const head = new Uint8Array(HEADER_BYTES);
  const [{ size }] = await Promise.all([file.stat(), file.read(head, 0, HEADER_BYTES, 0)]);
  checkHeader(head, size);
  if (size > MAX_INDEX_BYTES) throw overLimit('The size of the index', size, MAX_INDEX_BYTES, TOO_MUCH_DATA);
  const bytes = residentBytes(size);
  bytes.set(head);
  const count = Math.ceil((size - CHECKED_FROM) / PIECE_BYTES);
  const pieces = Array.from({ length: count }, (_, i) => readPiece(file, bytes, CHECKED_FROM + i * PIECE_BYTES));
  // The first failure is reported below; this keeps the later ones from going unhandled.
  void Promise.allSettled(pieces);
  let crc = 0;
  for (const piece of pieces) crc = crc32(await piece, crc);
  const collection = openIndex(bytes, crc);
  if (verify) verifyIndex(collection);
  return indexOf(collection);
}

/** Loads a saved index, without rebuilding anything. A damaged, foreign or newer file is refused with its cause. */
export async function loadIndex(path: string, options: LoadOptions = {}): Promise<FuzzyIndex> {
  const verify = checkLoadOptions(options);
  return readingFile(checkString('path', path), (file) => readIndex(file, verify));
}
