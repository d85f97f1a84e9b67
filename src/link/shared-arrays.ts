/** Arrays that worker threads can read. */
import { intsOf, sharedBytes } from '../indexer/parts.js';

export function sharedInts(length: number): Int32Array {
  return intsOf(sharedBytes(4 * length));
}

export function sharedFloats(length: number): Float32Array {
  return new Float32Array(sharedBytes(4 * length).buffer);
}

export function sharedCopy<T extends Int32Array | Float32Array | Uint8Array>(array: T): T {
  const copy = new (array.constructor as new (buffer: ArrayBufferLike) => T)(sharedBytes(array.byteLength).buffer);
  copy.set(array);
  return copy;
}
