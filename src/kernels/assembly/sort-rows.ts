/**
 * Sorts texts of one length by a most-significant-byte radix sort. Each item carries the next eight bytes of its text,
 * so that the text itself is read only when a run of items agrees in all of those.
 *
 *   item: | eight bytes, the first highest | entry, with REPEAT if it equals the item before | address of its text |
 */
import { FIRST_SHARED_CODE, HAS_RARE, LEFT_OUT, RARE_BYTES } from '../codes';
import { ITEM, insertionSort } from './merge-sort';

const REPEAT: i32 = 1 << 31;
/** Up to this many items, clearing 256 buckets costs more than comparing. */
const FEW_ITEMS: i32 = 32;

/** Items that agree before byte `depth` of the `size` that they are compared by. */
@unmanaged
class Run {
  from: i32;
  to: i32;
  depth: i32;
  size: i32;
}

function push(top: i32, from: i32, to: i32, depth: i32, size: i32): i32 {
  const run = changetype<Run>(top);
  run.from = from;
  run.to = to;
  run.depth = depth;
  run.size = size;
  return top + 16 * i32(to - from > ITEM);
}

function loadKeys(from: i32, to: i32, depth: i32, size: i32): void {
  const kept = size - depth >= 8 ? u64(-1) : ~(u64(-1) << (u64(size - depth) << 3));
  for (; from < to; from += ITEM) store<u64>(from, bswap<u64>(load<u64>(load<i32>(from, 12) + depth) & kept));
}

function sortFew(from: i32, to: i32, depth: i32, size: i32, top: i32): i32 {
  insertionSort(from, to);
  for (let end = from + ITEM; from < to; end += ITEM) {
    if (end < to && load<u64>(end) === load<u64>(from)) continue;
    top = push(top, from, end, depth, size);
    from = end;
  }
  return top;
}

function sortByByte(from: i32, to: i32, byte: i32, depth: i32, size: i32, top: i32, room: i32): i32 {
  const spare = room + 1024 - from;
  let least = 255;
  let most = 0;
  memory.fill(room, 0, 1024);
  for (let item = from; item < to; item += ITEM) {
    const digit = i32(load<u8>(item + byte));
    store<i32>(room + 4 * digit, load<i32>(room + 4 * digit) + ITEM);
    v128.store(spare + item, v128.load(item));
    least = min(least, digit);
    most = max(most, digit);
  }
  for (let digit = least, start = from; digit <= most; digit++) {
    const end = start + load<i32>(room + 4 * digit);
    store<i32>(room + 4 * digit, start);
    top = push(top, start, end, depth, size);
    start = end;
  }
  for (let item = from; item < to; item += ITEM) {
    const bucket = room + 4 * i32(load<u8>(spare + item + byte));
    const place = load<i32>(bucket);
    v128.store(place, v128.load(spare + item));
    store<i32>(bucket, place + ITEM);
  }
  return top;
}

/** Sorts the run at `top` one step further, and returns the new top of the stack. */
function split(top: i32, length: i32, room: i32): i32 {
  const run = changetype<Run>(top);
  const from = run.from;
  const to = run.to;
  let depth = run.depth;
  let size = run.size;
  while (true) {
    let differing: u64 = 0;
    for (let item = from + ITEM; item < to; item += ITEM) differing |= load<u64>(item) ^ load<u64>(from);
    if (differing !== 0) {
      if (to - from <= FEW_ITEMS * ITEM) return sortFew(from, to, depth, size, top);
      return sortByByte(from, to, 7 - (i32(clz(differing)) >> 3), depth, size, top, room);
    }
    depth = min(depth + 8, size);
    if (depth === length && size === length) {
      const text = load<i32>(from, 12);
      for (let at = 0; at < length; at++) size += RARE_BYTES * i32(i32(load<u8>(text + at)) >= FIRST_SHARED_CODE);
    }
    if (depth === size) break;
    loadKeys(from, to, depth, size);
  }
  for (let item = from + ITEM; item < to; item += ITEM) store<i32>(item, load<i32>(item, 8) | REPEAT, 8);
  return top;
}

export function orderByLength(spans: i32, count: i32, longest: i32, ends: i32, order: i32): void {
  memory.fill(ends, 0, 4 * longest + 8);
  for (let entry = 0; entry < count; entry++) {
    const length = load<i32>(spans + 8 * entry, 4);
    if (length === LEFT_OUT) continue;
    assert((length & ~HAS_RARE) <= longest);
    const next = ends + 4 * (length & ~HAS_RARE) + 4;
    store<i32>(next, load<i32>(next) + 1);
  }
  for (let at = ends; at < ends + 4 * longest; at += 4) store<i32>(at, load<i32>(at) + load<i32>(at, 4), 4);
  for (let entry = 0; entry < count; entry++) {
    const length = load<i32>(spans + 8 * entry, 4);
    if (length === LEFT_OUT) continue;
    const next = ends + 4 * (length & ~HAS_RARE);
    store<i32>(order + 4 * load<i32>(next), entry);
    store<i32>(next, load<i32>(next) + 1);
  }
}

export function sortGroup(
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
  const items = room - ITEM * from;
  const stack = items + ITEM * to;
  const spare = stack + 8 * (to - from) + 32;
  for (let at = from; at < to; at++) {
    const entry = load<i32>(order + 4 * at);
    store<i32>(items + ITEM * at, entry, 8);
    store<i32>(items + ITEM * at, codes + load<i32>(spans + 8 * entry), 12);
  }
  loadKeys(room, stack, 0, length);
  for (let top = push(stack, room, stack, 0, length); top > stack; top = split(top - 16, length, spare))
    assert(top + 16 <= spare);
  let rows = 0;
  for (let at = from; at < to; at++) {
    const entry = load<i32>(items + ITEM * at, 8);
    store<i32>(order + 4 * at, entry & ~REPEAT);
    if (entry < 0) continue;
    const text = load<i32>(items + ITEM * at, 12);
    for (let i = 0; i < length; i += 16) v128.store(out + i, v128.load(text + i));
    out += length;
    store<i32>(firstEntries + 4 * rows++, at);
  }
  return rows;
}

export function listEntries(order: i32, count: i32, ids: i32, spellings: i32, entries: i32): void {
  for (let at = 0; at < count; at++) {
    store<i32>(entries + 8 * at, load<i32>(ids + 4 * load<i32>(order + 4 * at)));
    store<i32>(entries + 8 * at, load<i32>(spellings + 4 * load<i32>(order + 4 * at)), 4);
  }
}
