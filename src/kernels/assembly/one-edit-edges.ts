/** Turns pairs of rows into edges between ids, in order. Row r has the ids from `firstIds[r]` to `firstIds[r + 1]` of `ids`. */
import { lowerBound } from './bytes';
import { ITEM, mergeSort } from './merge-sort';
import { LEFT, RIGHT } from './one-edit-pairs';

/** As in `join/core/edges.ts`. */
const SAME_ROW: i32 = -2;

export function markSides(ids: i32, firstIds: i32, rowCount: i32, firstRight: i32, sides: i32): void {
  for (let row = 0; row < rowCount; row++) {
    const first = load<i32>(ids + 4 * load<i32>(firstIds + 4 * row));
    const last = load<i32>(ids + 4 * load<i32>(firstIds + 4 * row, 4) - 4);
    store<u8>(sides + row, (first < firstRight ? LEFT : 0) | (last >= firstRight ? RIGHT : 0));
  }
}

export function listPartners(pairs: i32, end: i32, rowCount: i32, starts: i32, partners: i32): void {
  memory.fill(starts, 0, 4 * rowCount + 4);
  for (let pair = pairs; pair < end; pair += 12) {
    for (let side = 0; side < 8; side += 4) {
      const start = starts + 4 * load<i32>(pair + side);
      store<i32>(start, load<i32>(start) + 8);
    }
  }
  for (let row = 0, sum = partners; row <= rowCount; row++) {
    sum += load<i32>(starts + 4 * row);
    store<i32>(starts + 4 * row, sum);
  }
  for (let pair = pairs; pair < end; pair += 12) {
    for (let side = 0; side < 8; side += 4) {
      const start = starts + 4 * load<i32>(pair + side);
      const place = load<i32>(start) - 8;
      store<i32>(start, place);
      store<i32>(place, load<i32>(pair + 4 - side));
      store<i32>(place, load<i32>(pair, 8), 4);
    }
  }
}

export function noteRows(ids: i32, firstIds: i32, rowCount: i32, starts: i32, idCount: i32, rowsById: i32): void {
  memory.fill(rowsById, 0xff, 4 * idCount);
  for (let row = 0; row < rowCount; row++) {
    const from = load<i32>(firstIds + 4 * row);
    const to = load<i32>(firstIds + 4 * row, 4);
    if (to - from === 1 && load<i32>(starts + 4 * row) === load<i32>(starts + 4 * row, 4)) continue;
    for (let at = from; at < to; at++) store<i32>(rowsById + 4 * load<i32>(ids + 4 * at), row);
  }
}

/** Adds an item for each of the row's ids from `least` on; or with `one`, for the first of those. */
function addIds(ids: i32, firstIds: i32, row: i32, least: i32, one: bool, distance: i32, length: i32, item: i32): i32 {
  const own = ids + 4 * load<i32>(firstIds + 4 * row);
  const count = load<i32>(firstIds + 4 * row, 4) - load<i32>(firstIds + 4 * row);
  const first = count === 1 ? i32(load<i32>(own) < least) : lowerBound(own, count, least);
  for (let at = first, stop = one ? min(count, first + 1) : count; at < stop; at++, item += ITEM) {
    store<u64>(item, u64(load<u32>(own + 4 * at)));
    store<i32>(item, distance, 8);
    store<i32>(item, length, 12);
  }
  return item;
}

export function listEdges(
  ids: i32,
  firstIds: i32,
  starts: i32,
  rowsById: i32,
  id: i32,
  endId: i32,
  firstRight: i32,
  byClass: bool,
  wanted: i32,
  most: i32,
  out: i32,
): i32 {
  const lefts = out + 16;
  const items = lefts + 20 * most;
  const isSelf = firstRight === 0;
  let count = 0;
  for (; id < endId && count < wanted; id++) {
    const row = load<i32>(rowsById + 4 * id);
    if (row < 0 || (byClass && isSelf && load<i32>(ids + 4 * load<i32>(firstIds + 4 * row)) !== id)) continue;
    const least = isSelf ? id + 1 : firstRight;
    let end = addIds(ids, firstIds, row, least, byClass && !isSelf, byClass && isSelf ? SAME_ROW : 0, 0, items);
    for (let at = load<i32>(starts + 4 * row); at < load<i32>(starts + 4 * row, 4); at += 8) {
      const partner = load<i32>(at);
      if (byClass && isSelf && load<i32>(ids + 4 * load<i32>(firstIds + 4 * partner)) < id) continue;
      end = addIds(ids, firstIds, partner, least, byClass, 1, load<i32>(at, 4), end);
    }
    assert(count + (end - items) / ITEM <= most);
    if (end - items > ITEM) mergeSort(items, (end - items) / ITEM, end);
    for (let item = items; item < end; item += ITEM, count++) {
      const length = f64(load<i32>(item, 12));
      store<i32>(lefts + 4 * count, id);
      store<i32>(lefts + 4 * (most + count), load<i32>(item) - firstRight);
      store<i32>(lefts + 4 * (2 * most + count), load<i32>(item, 8));
      store<f64>(lefts + 12 * most + 8 * count, length === 0 ? 1 : (length - 1) / length);
    }
  }
  store<i32>(out, count);
  return id;
}
