/** Makes one row of equal texts by hashing, for a join, which needs its rows in no order. That takes a third of a sort's time. */
import { FIRST_SHARED_CODE, HAS_RARE, RARE_BYTES } from '../codes';
import { commonStart, hashBytes } from './bytes';

/** Needs two texts with equal codes. */
function haveSameRare(a: i32, b: i32, length: i32): bool {
  let size = 0;
  for (let at = 0; at < length; at++) size += RARE_BYTES * i32(i32(load<u8>(a + at)) >= FIRST_SHARED_CODE);
  return commonStart(a + length, b + length, size) === size;
}

/** Orders the entries by their rows, which `rows` has beside them. `starts` has each row's number of entries. */
function orderByRow(rows: i32, count: i32, starts: i32, rowCount: i32, order: i32, from: i32): void {
  for (let row = 0, end = from; row < rowCount; row++) {
    end += load<i32>(starts + 4 * row);
    store<i32>(starts + 4 * row, end);
  }
  for (let at = rows + 8 * count - 8; at >= rows; at -= 8) {
    const start = starts + 4 * load<i32>(at);
    store<i32>(start, load<i32>(start) - 1);
    store<i32>(order + 4 * load<i32>(start), load<i32>(at, 4));
  }
}

export function hashGroup(
  codes: i32,
  spans: i32,
  order: i32,
  from: i32,
  to: i32,
  length: i32,
  out: i32,
  firstEntries: i32,
  room: i32,
): i32 {
  const count = to - from;
  const bits = 33 - clz(count);
  const slots = room + 12 * count;
  const firsts = room + 8 * count;
  // A vector behind its place, a text can be moved up by whole vectors without touching the next.
  const staged = out + 16;
  // This loop has no branch on what it reads, so that its cache misses overlap.
  for (let at = 0; at < count; at++) {
    const entry = load<i32>(order + 4 * (from + at));
    const text = codes + load<i32>(spans + 8 * entry);
    for (let i = 0; i < length; i += 16) v128.store(staged + at * length + i, v128.load(text + i));
    store<i32>(room + 8 * at, inline.always(hashBytes(text, length)));
    store<i32>(room + 8 * at, entry, 4);
  }
  memory.fill(slots, 0, 4 << bits);
  let rowCount = 0;
  for (let at = 0; at < count; at++) {
    const text = staged + at * length;
    const hash = load<i32>(room + 8 * at);
    const span = spans + 8 * load<i32>(room + 8 * at, 4);
    // A slot has its row plus one, below the low bits of its hash.
    const tag = hash << bits;
    let slot = hash >>> (32 - bits);
    let row = rowCount;
    for (; load<i32>(slots + 4 * slot) !== 0; slot = (slot + 1) & ((1 << bits) - 1)) {
      const other = (load<i32>(slots + 4 * slot) ^ tag) - 1;
      if (u32(other) >= u32(rowCount) || commonStart(text, out + other * length, length) < length) continue;
      const first = codes + load<i32>(load<i32>(firsts + 4 * other));
      if (load<i32>(span, 4) & HAS_RARE && !haveSameRare(codes + load<i32>(span), first, length)) continue;
      row = other;
      break;
    }
    store<i32>(room + 8 * at, row);
    if (row < rowCount) {
      store<i32>(firstEntries + 4 * row, load<i32>(firstEntries + 4 * row) + 1);
      continue;
    }
    store<i32>(slots + 4 * slot, tag | ++rowCount);
    store<i32>(firsts + 4 * row, span);
    store<i32>(firstEntries + 4 * row, 1);
    for (let i = 0; i < length; i += 16) v128.store(out + row * length + i, v128.load(text + i));
  }
  orderByRow(room, count, firstEntries, rowCount, order, from);
  return rowCount;
}
