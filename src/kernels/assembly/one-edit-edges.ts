/** Turns pairs of rows into edges between ids, in order. Row r has the ids from `firstIds[r]` to `firstIds[r + 1]` of `ids`. */
import { lastAtMost, lowerBound } from './bytes';
import { ITEM, mergeSort } from './merge-sort';
import { LEFT, RIGHT } from './one-edit-pairs';

/** As in `join/core/edges.ts`. */
const SAME_ROW: i32 = -2;

export function markSides(ids: i32, firstIds: i32, rowCount: i32, firstRight: i32, sides: i32): void {
  for (let row = 0; row < rowCount; row++) {
    const first = firstIdOf(ids, firstIds, row);
    const last = lastIdOf(ids, firstIds, row);
    store<u8>(sides + row, (first < firstRight ? LEFT : 0) | (last >= firstRight ? RIGHT : 0));
  }
}

function firstIdOf(ids: i32, firstIds: i32, row: i32): i32 {
  return load<i32>(ids + 4 * load<i32>(firstIds + 4 * row));
}

function lastIdOf(ids: i32, firstIds: i32, row: i32): i32 {
  return load<i32>(ids + 4 * load<i32>(firstIds + 4 * row, 4) - 4);
}

export function countPartners(ids: i32, firstIds: i32, rowCount: i32, pairs: i32, end: i32, starts: i32): void {
  memory.fill(starts, 0, 4 * rowCount + 4);
  for (let pair = pairs; pair < end; pair += 8) {
    const a = load<i32>(pair);
    const b = load<i32>(pair, 4);
    const forA = i32(lastIdOf(ids, firstIds, b) > firstIdOf(ids, firstIds, a));
    const forB = i32(lastIdOf(ids, firstIds, a) > firstIdOf(ids, firstIds, b));
    store<i32>(starts + 4 * a, load<i32>(starts + 4 * a) + 4 * forA);
    store<i32>(starts + 4 * b, load<i32>(starts + 4 * b) + 4 * forB);
    store<i32>(pair, 2 * a + forA);
    store<i32>(pair, 2 * b + forB, 4);
  }
}

export function listPartners(pairs: i32, end: i32, rowCount: i32, starts: i32, partners: i32): void {
  for (let row = 0, sum = partners; row <= rowCount; row++) {
    sum += load<i32>(starts + 4 * row);
    store<i32>(starts + 4 * row, sum);
  }
  // Each half of a pair is a row, and a bit that says whether the other belongs in its list.
  for (let half = pairs; half < end; half += 4) {
    const own = load<i32>(half);
    const start = starts + 4 * (own >> 1);
    const place = load<i32>(start) - 4 * (own & 1);
    store<i32>(start, place);
    store<i32>(select(place, partners - 4, own & 1), load<i32>(half ^ 4) >> 1);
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
  const edge = i32x4.replace_lane(i32x4.replace_lane(i32x4.splat(0), 2, distance), 3, length);
  v128.store(item, i32x4.replace_lane(edge, 0, load<i32>(own)));
  if (count === 1) return item + ITEM * i32(load<i32>(own) >= least);
  for (let at = lowerBound(own, count, least), stop = one ? min(count, at + 1) : count; at < stop; at++, item += ITEM)
    v128.store(item, i32x4.replace_lane(edge, 0, load<i32>(own + 4 * at)));
  return item;
}

export function listEdges(
  ids: i32,
  firstIds: i32,
  lengths: i32,
  firstRows: i32,
  groupCount: i32,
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
    if (row < 0 || (byClass && isSelf && firstIdOf(ids, firstIds, row) !== id)) continue;
    const group = lastAtMost(firstRows, groupCount, row);
    const length = load<i32>(lengths + 4 * group);
    const firstLonger = load<i32>(firstRows + 4 * group, 4);
    const least = isSelf ? id + 1 : firstRight;
    let end = addIds(ids, firstIds, row, least, byClass && !isSelf, byClass && isSelf ? SAME_ROW : 0, 0, items);
    for (let at = load<i32>(starts + 4 * row); at < load<i32>(starts + 4 * row, 4); at += 4) {
      const partner = load<i32>(at);
      if (byClass && isSelf && firstIdOf(ids, firstIds, partner) < id) continue;
      end = addIds(ids, firstIds, partner, least, byClass, 1, length + i32(partner >= firstLonger), end);
    }
    assert(count + (end - items) / ITEM <= most);
    if (end - items > ITEM) mergeSort(items, (end - items) / ITEM, end);
    for (let item = items; item < end; item += ITEM, count++) {
      const longer = f64(load<i32>(item, 12));
      store<i32>(lefts + 4 * count, id);
      store<i32>(lefts + 4 * (most + count), load<i32>(item) - firstRight);
      store<i32>(lefts + 4 * (2 * most + count), load<i32>(item, 8));
      store<f64>(lefts + 12 * most + 8 * count, longer === 0 ? 1 : (longer - 1) / longer);
    }
  }
  store<i32>(out, count);
  return id;
}
