/** Builds the lists of thirds, which `indexer/thirds.ts` describes. */
import { FIRST_SEED, LAST_SEED, MIDDLE_SEED } from '../codes';
import { bothSides, bucketOf, cutOf, letterOf, mix, tagOf } from './thirds';

export function countCodes(codes: i32, size: i32, counts: i32): void {
  for (let at = 0; at < size; at++) {
    const count = counts + 4 * i32(load<u8>(codes + at));
    store<i32>(count, load<i32>(count) + 1);
  }
}

/** Writes the hash of the codes [from, to), and returns their signature. */
function readThird(seed: i32, codes: i32, from: i32, to: i32, classes: i32, out: i32): i32 {
  let signature = 0;
  for (let at = from; at < to; at++) {
    const code = i32(load<u8>(codes + at));
    seed = mix(seed, code);
    signature |= letterOf(code, classes);
  }
  store<i32>(out, seed);
  return signature;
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
  room: i32,
): void {
  const middle = cutOf(length, 1);
  const last = cutOf(length, 2);
  // Each third's hash and signature; then for each bucket, where its next signature goes and how far behind its row does.
  const next = room + 24 * count;
  for (let row = 0, at = room; row < count; row++, codes += length, at += 24) {
    const first = inline.always(readThird(FIRST_SEED, codes, 0, middle, classes, at));
    const second = inline.always(readThird(MIDDLE_SEED, codes, middle, last, classes, at + 8));
    const third = inline.always(readThird(LAST_SEED, codes, last, length, classes, at + 16));
    store<i32>(signatures + 4 * row, first | second | third);
    store<i32>(at, second | third, 4);
    store<i32>(at, bothSides(first, third), 12);
    store<i32>(at, first | second, 20);
  }
  memory.fill(next, 0, 8 * count);
  for (let at = room; at < next; at += 8) {
    const bucket = next + 8 * bucketOf(load<i32>(at), count);
    store<i32>(bucket, load<i32>(bucket, 4) + 4, 4);
  }
  for (let bucket = 0, start = 0; bucket < count; bucket++) {
    store<i32>(starts + 4 * bucket, 6 * firstRow + (start >> 2));
    store<i32>(next + 8 * bucket, words + start);
    start += 2 * load<i32>(next + 8 * bucket, 4);
  }
  for (let i = 0; i < 3 * count; i++) {
    const hash = load<i32>(room + 8 * i);
    const bucket = next + 8 * bucketOf(hash, count);
    const place = load<i32>(bucket);
    assert(place + load<i32>(bucket, 4) < words + 24 * count);
    store<i32>(bucket, place + 4);
    store<i32>(place, load<i32>(room + 8 * i, 4));
    store<i32>(place + load<i32>(bucket, 4), tagOf(hash) | (firstRow + i32(u32(i) / 3)));
  }
}
