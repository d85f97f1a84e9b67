/**
 * Several byte strings in one, each aligned to eight bytes so that typed arrays can view it in place:
 *
 *   | uint32 number of parts | uint32 length of each part | padding | part | padding | part | ...
 */
import { overLimit } from '../support/checks.js';
import { GramsieveError } from '../support/errors.js';
import { MAX_INDEX_BYTES, TOO_MUCH_DATA } from '../support/limits.js';

export function corrupt(cause: string, details: Record<string, unknown> = {}): GramsieveError {
  const remedy = 'Build it again from its source, or restore a copy.';
  return new GramsieveError('CORRUPT_INDEX', `The index is damaged: ${cause}.`, remedy, details);
}

/** Memory that worker threads can share, where the host has it. */
export function sharedBytes(length: number): Uint8Array {
  return new Uint8Array(
    typeof SharedArrayBuffer === 'function' ? new SharedArrayBuffer(length) : new ArrayBuffer(length),
  );
}

export function sharedInts(length: number): Int32Array {
  return intsOf(sharedBytes(4 * length));
}

export function sharedFloats(length: number): Float32Array {
  return new Float32Array(sharedBytes(4 * length).buffer);
}

export function sharedCopy<T extends Int32Array | Float32Array | Float64Array | Uint8Array>(array: T): T {
  const copy = new (array.constructor as new (buffer: ArrayBufferLike) => T)(sharedBytes(array.byteLength).buffer);
  copy.set(array);
  return copy;
}

export function bytesOf(view: ArrayBufferView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

export function intsOf(bytes: Uint8Array): Int32Array {
  if (bytes.length % 4 !== 0) throw corrupt('a list of integers has a stray byte');
  return new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4);
}

function aligned(length: number): number {
  return Math.ceil(length / 8) * 8;
}

/** A part, or the pieces of one. */
type Part = ArrayBufferView | Uint8Array[];

function tableOf(lengths: readonly number[]): Uint8Array {
  return bytesOf(Uint32Array.from([lengths.length, ...lengths]));
}

/** The pieces that, one after another, make the packed form. The parts themselves are not copied. */
export function framed(parts: readonly Part[]): Uint8Array[] {
  const all = parts.map((part) => (Array.isArray(part) ? part : [bytesOf(part)]));
  const padded = (pieces: Uint8Array[]): Uint8Array[] => [...pieces, new Uint8Array(-totalLength(pieces) & 7)];
  return [[tableOf(all.map(totalLength))], ...all].flatMap(padded);
}

/** The packed form of parts of these lengths, all zero. */
export function emptyPack(lengths: readonly number[], allocate: (length: number) => Uint8Array): Uint8Array {
  const table = tableOf(lengths);
  const bytes = allocate(totalLength([table.length, ...lengths].map((length) => ({ length: aligned(length) }))));
  bytes.set(table);
  return bytes;
}

export function totalLength(pieces: readonly { length: number }[]): number {
  const length = pieces.reduce((sum, piece) => sum + piece.length, 0);
  if (length > MAX_INDEX_BYTES) throw overLimit('The size of the index', length, MAX_INDEX_BYTES, TOO_MUCH_DATA);
  return length;
}

export function concatenate(pieces: readonly Uint8Array[], allocate: (length: number) => Uint8Array): Uint8Array {
  const bytes = allocate(totalLength(pieces));
  let at = 0;
  for (const piece of pieces) {
    bytes.set(piece, at);
    at += piece.length;
  }
  return bytes;
}

export function pack(parts: readonly ArrayBufferView[]): Uint8Array {
  return concatenate(framed(parts), sharedBytes);
}

/** Views of the parts. `bytes` must be aligned to eight. */
export function unpack(bytes: Uint8Array): Uint8Array[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const count = bytes.length < 4 ? bytes.length : view.getUint32(0, true);
  let at = aligned(4 + 4 * count);
  if (at > bytes.length) throw corrupt('a table of parts is cut short');
  const parts = Array.from({ length: count }, (_, i) => {
    const start = at;
    const length = view.getUint32(4 + 4 * i, true);
    at += aligned(length);
    return bytes.subarray(start, start + length);
  });
  if (at !== bytes.length) throw corrupt('its parts do not add up to its length');
  return parts;
}
