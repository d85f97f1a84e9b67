/**
 * JavaEWAH's serialized form, big-endian:
 *
 *   | int32 size in bits | int32 word count | words | int32 position of the last marker |
 *
 * A marker holds, from its lowest bit up, the fill bit, the run length (half a word) and the number of literals.
 * A 64-bit word is two of our words, so the code below counts in "parts" of 32 bits.
 */
import { overLimit } from '../../support/checks.js';
import { GramsieveError } from '../../support/errors.js';
import type { Cursor } from './cursor.js';
import type { Sink } from './sink.js';
import { bitLength } from './words.js';

export type WordBits = 64 | 32;

const FRAME_BYTES = 12;
const MAX_SIZE_IN_BITS = 0x7fffffff;

interface Marker {
  fillBit: number;
  run: number;
  literals: number;
}

/** The parts of a marker, most significant first. */
function packMarker({ fillBit, run, literals }: Marker, wordBits: WordBits): number[] {
  return wordBits === 64 ? [literals << 1, (run << 1) | fillBit] : [(literals << 17) | (run << 1) | fillBit];
}

function unpackMarker(view: DataView, offset: number, wordBits: WordBits): Marker {
  const high = view.getUint32(offset);
  if (wordBits === 32) return { fillBit: high & 1, run: (high >>> 1) & 0xffff, literals: high >>> 17 };
  const low = view.getUint32(offset + 4);
  return { fillBit: low & 1, run: (high & 1) * 2 ** 31 + (low >>> 1), literals: high >>> 1 };
}

/** Groups a bitmap into the markers that JavaEWAH would make, each with the parts of its literals. */
function regroup(cursor: Cursor, wordCount: number, wordBits: WordBits): (Marker & { parts: number[] })[] {
  const width = wordBits / 32;
  const maxRun = 2 ** (wordBits / 2) - 1;
  const maxLiterals = 2 ** (wordBits / 2 - 1) - 1;
  const markers = [{ fillBit: 0, run: 0, literals: 0, parts: [] as number[] }];
  let last = markers[0];
  const startMarker = (): void => {
    last = { fillBit: 0, run: 0, literals: 0, parts: [] };
    markers.push(last);
  };
  for (let word = 0; word < wordCount; ) {
    const low = cursor.wordAt(word * width);
    const high = cursor.wordAt(word * width + width - 1);
    if (low === high && (low === 0 || low === -1)) {
      if (last.literals > 0 || last.run === maxRun || (last.run > 0 && last.fillBit !== (low & 1))) startMarker();
      const cleanWords = Math.max(1, Math.min(Math.floor(cursor.runEnd / width), wordCount) - word);
      const taken = Math.min(cleanWords, maxRun - last.run);
      last.fillBit = low & 1;
      last.run += taken;
      word += taken;
    } else {
      if (last.literals === maxLiterals) startMarker();
      last.literals++;
      if (width === 2) last.parts.push(high);
      last.parts.push(low);
      word++;
    }
  }
  return markers;
}

export function writeJava(cursor: Cursor, sizeInBits: number, wordBits: WordBits): Uint8Array {
  if (sizeInBits > MAX_SIZE_IN_BITS) {
    throw overLimit('The largest row', sizeInBits - 1, MAX_SIZE_IN_BITS - 1, "JavaEWAH's format cannot hold it.");
  }
  const markers = regroup(cursor, Math.ceil(sizeInBits / wordBits), wordBits);
  const wordCount = markers.reduce((sum, marker) => sum + 1 + marker.literals, 0);
  const view = new DataView(new ArrayBuffer(FRAME_BYTES + (wordCount * wordBits) / 8));
  let offset = 0;
  const put = (part: number): void => {
    view.setInt32(offset, part);
    offset += 4;
  };
  put(sizeInBits);
  put(wordCount);
  for (const marker of markers) {
    packMarker(marker, wordBits).forEach(put);
    marker.parts.forEach(put);
  }
  put(wordCount - 1 - markers[markers.length - 1].literals);
  return new Uint8Array(view.buffer);
}

export function readJava(bytes: Uint8Array, wordBits: WordBits, sink: Sink): void {
  const refuse = (cause: string): GramsieveError =>
    new GramsieveError(
      'INVALID_BITMAP',
      `These bytes are not a ${wordBits}-bit EWAH bitmap: ${cause}.`,
      'Check that they are complete and that wordBits is the one they were written with.',
      { wordBits, byteLength: bytes.length },
    );
  if (bytes.length < FRAME_BYTES) throw refuse(`they are truncated, at ${bytes.length} bytes`);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const sizeInBits = view.getInt32(0);
  const wordCount = view.getInt32(4);
  if (sizeInBits < 0 || wordCount < 1) throw refuse(`the header gives ${sizeInBits} bits in ${wordCount} words`);
  const width = wordBits / 32;
  const expected = FRAME_BYTES + wordCount * width * 4;
  if (bytes.length !== expected) {
    const state = bytes.length < expected ? 'truncated' : 'too long';
    throw refuse(`they are ${state}, at ${bytes.length} bytes where the header calls for ${expected}`);
  }

  let index = 0;
  for (let word = 0; word < wordCount; ) {
    const { fillBit, run, literals } = unpackMarker(view, 8 + word * width * 4, wordBits);
    word++;
    if (word + literals > wordCount) throw refuse(`the marker at word ${word - 1} counts literals that are missing`);
    if (index / width + run + literals > Math.ceil(sizeInBits / wordBits)) {
      throw refuse(`the words cover more than its ${sizeInBits} bits`);
    }
    if (fillBit === 1 && run > 0) {
      if ((index + run * width) * 32 > sizeInBits) throw refuse(`a run of ones passes its ${sizeInBits} bits`);
      sink.ones(index, run * width);
    }
    index += run * width;
    for (const stop = word + literals; word < stop; word++) {
      for (let part = width - 1; part >= 0; part--, index++) {
        const bits = view.getInt32(8 + (word * width + part) * 4);
        if (bits !== 0 && index * 32 + bitLength(bits) > sizeInBits) throw refuse(`a bit is set past its size`);
        sink.word(index, bits);
      }
    }
  }
  // JavaEWAH's own shift() can leave this pointing at an earlier word. It matters only for appending, which we never do.
  const recorded = view.getInt32(expected - 4);
  if (recorded < 0 || recorded >= wordCount)
    throw refuse(`its last marker is said to be at word ${recorded} of ${wordCount}`);
}
