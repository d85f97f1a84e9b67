/** Builds the lists of thirds, which `indexer/thirds.ts` describes. */
import { FIRST_SEED, LAST_SEED, MIDDLE_SEED } from '../codes';
import { bucketOf, cutOf, hashCodes, signatureOf, tagOf } from './thirds';

export function countCodes(codes: i32, size: i32, counts: i32): void {
  for (let at = 0; at < size; at++) {
    const count = counts + 4 * i32(load<u8>(codes + at));
    store<i32>(count, load<i32>(count) + 1);
  }
}

export function listThirds(
  codes: i32,
  length: i32,
  firstRow: i32,
  count: i32,
  classes: i32,
  signatures: i32,
  starts: i32,
  words: i32,
  hashes: i32,
): void {
  const middle = cutOf(length, 1);
  const last = cutOf(length, 2);
  for (let row = 0; row < count; row++, codes += length) {
    store<i32>(signatures + 4 * row, inline.always(signatureOf(codes, length, classes)));
    store<i32>(hashes + 12 * row, inline.always(hashCodes(FIRST_SEED, codes, 0, middle)));
    store<i32>(hashes + 12 * row, inline.always(hashCodes(MIDDLE_SEED, codes, middle, last)), 4);
    store<i32>(hashes + 12 * row, inline.always(hashCodes(LAST_SEED, codes, last, length)), 8);
  }
  memory.fill(starts, 0, 4 * count);
  for (let i = 0; i < 3 * count; i++) {
    const bucket = starts + 4 * bucketOf(load<i32>(hashes + 4 * i), count);
    store<i32>(bucket, load<i32>(bucket) + 2);
  }
  for (let bucket = 0, end = 6 * firstRow; bucket < count; bucket++) {
    end += load<i32>(starts + 4 * bucket);
    store<i32>(starts + 4 * bucket, end);
  }
  // Filling from the back leaves each bucket's end at its start, and its rows ascending.
  for (let i = 3 * count - 1; i >= 0; i--) {
    const hash = load<i32>(hashes + 4 * i);
    const bucket = starts + 4 * bucketOf(hash, count);
    const place = load<i32>(bucket) - 2;
    const row = i32(u32(i) / 3);
    assert(place >= 6 * firstRow);
    store<i32>(bucket, place);
    store<i32>(words + 4 * (place - 6 * firstRow), tagOf(hash) | (firstRow + row));
    store<i32>(words + 4 * (place - 6 * firstRow), load<i32>(signatures + 4 * row), 4);
  }
}
