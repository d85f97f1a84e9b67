/** AssemblyScript. `../neighbour-kernels.ts` documents each function, and `join/auto/neighbours.ts` has the same steps. */
import {
  COUNT_SCALE,
  FULL_WEIGHT,
  MOST_COUNT,
  MOST_FEATURES,
  MOST_MET,
  PAIR_WEIGHT,
  PROPOSED_PER_KEPT,
  ROWS_READ,
  SCORED_PER_KEPT,
} from '../neighbour-layout';
import { lowerBound } from './bytes';
import { ITEM, mergeSort } from './merge-sort';

/** After the structure: the rows met and their counts; how many rows have each count; and items to sort. */
const MET: i32 = 128;
const SUMS: i32 = MET + 4 * MOST_MET;
const TALLY: i32 = SUMS + 4 * MOST_MET;
const ITEMS: i32 = TALLY + 2 * MOST_COUNT;

@unmanaged
class Finder {
  starts: i32;
  features: i32;
  weights: i32;
  firstPair: i32;
  idf: i32;
  listStarts: i32;
  listRows: i32;
  /** Per row and per feature. Both are all zero between rows. */
  counts: i32;
  ownWeights: i32;
  touched: i32;
}

export function setVectors(
  finder: Finder,
  rowCount: i32,
  starts: i32,
  features: i32,
  weights: i32,
  firstPair: i32,
  idf: i32,
): void {
  finder.starts = starts;
  finder.features = features;
  finder.weights = weights;
  finder.firstPair = firstPair;
  finder.idf = idf;
  finder.counts = changetype<i32>(finder) + ITEMS + 2 * ITEM * MOST_FEATURES;
  finder.ownWeights = finder.counts + 4 * rowCount;
}

export function setLists(finder: Finder, starts: i32, rows: i32): void {
  finder.listStarts = starts;
  finder.listRows = rows;
}

/** An item is a feature's number of rows, its place in the vectors, and the start of its list. Returns their end. */
function sortByRarity(finder: Finder, from: i32, to: i32): i32 {
  const items = changetype<i32>(finder) + ITEMS;
  let end = items;
  for (let at = from; at < min(to, from + MOST_FEATURES); at++) {
    const list = finder.listStarts + 4 * load<i32>(finder.features + 4 * at);
    const holders = load<i32>(list, 4) - load<i32>(list);
    v128.store(end, i32x4(holders, 0, at, load<i32>(list)));
    end += ITEM * i32(holders > 0);
  }
  mergeSort(items, (end - items) / ITEM, end);
  return end;
}

function countRarest(finder: Finder, end: i32, from: i32, to: i32, isWhole: bool): i32 {
  const base = changetype<i32>(finder);
  const counts = finder.counts;
  let met = base;
  for (let item = base + ITEMS, read = 0; item < end && read < ROWS_READ; item += ITEM) {
    const holders = load<i32>(item);
    const at = load<i32>(item, 8);
    const rows = finder.listRows + 4 * load<i32>(item, 12);
    const feature = load<i32>(finder.features + 4 * at);
    let weight = PAIR_WEIGHT;
    if (feature < finder.firstPair) {
      const share = f64(load<u16>(finder.weights + 2 * at)) * f64(load<f32>(finder.idf + 4 * feature));
      weight = 2 + i32(share * (f64(COUNT_SCALE) / f64(FULL_WEIGHT)));
    }
    const stop = isWhole ? holders : lowerBound(rows, holders, to);
    for (let i = isWhole ? 0 : lowerBound(rows, holders, from); i < stop; i++) {
      const row = load<i32>(rows + 4 * i);
      const before = load<i32>(counts + 4 * row);
      store<i32>(counts + 4 * row, before + weight);
      store<i32>(met, row, MET);
      met += ((before - 1) >>> 31) << 2;
    }
    read += holders;
  }
  assert(met - base < 4 * MOST_MET);
  return met;
}

/** An item is twice a row, plus one if its count is above the threshold. Returns their end. */
function keepMost(finder: Finder, end: i32, wanted: i32): i32 {
  const base = changetype<i32>(finder);
  const counts = finder.counts;
  let most = 0;
  for (let at = base; at < end; at += 4) {
    const count = counts + 4 * load<i32>(at, MET);
    const sum = load<i32>(count);
    assert(sum < MOST_COUNT);
    store<i32>(count, 0);
    store<i32>(at, sum, SUMS);
    store<u16>(base + 2 * sum, load<u16>(base + 2 * sum, TALLY) + 1, TALLY);
    most = max(most, sum);
  }
  let t = most;
  for (; t > 0; t--) {
    wanted -= load<u16>(base + 2 * t, TALLY);
    if (wanted <= 0) break;
  }
  for (let at = base; at <= base + 2 * most; at += 16) v128.store(at, i32x4.splat(0), TALLY);
  const items = base + ITEMS;
  let item = items;
  for (let at = base; at < end; at += 4) {
    if (load<i32>(at, SUMS) < t) continue;
    v128.store(item, i32x4(2 * load<i32>(at, MET) + i32(load<i32>(at, SUMS) > t), 0, 0, 0));
    item += ITEM;
  }
  mergeSort(items, (item - items) / ITEM, item);
  return item;
}

function cosineWith(finder: Finder, other: i32): f32 {
  const ownWeights = finder.ownWeights;
  const start = load<i32>(finder.starts + 4 * other);
  const size = load<i32>(finder.starts + 4 * other, 4) - start;
  const features = finder.features + 4 * start;
  const weights = finder.weights + 2 * start;
  let sums = i32x4.splat(0);
  let at = 0;
  for (; at + 4 <= size; at += 4) {
    let own = v128.load16_lane(ownWeights + 2 * load<i32>(features + 4 * at), i32x4.splat(0), 0);
    own = v128.load16_lane(ownWeights + 2 * load<i32>(features + 4 * at, 4), own, 2);
    own = v128.load16_lane(ownWeights + 2 * load<i32>(features + 4 * at, 8), own, 4);
    own = v128.load16_lane(ownWeights + 2 * load<i32>(features + 4 * at, 12), own, 6);
    sums = i32x4.add(sums, i32x4.mul(own, v128.load16x4_u(weights + 2 * at)));
  }
  let product = i32x4.extract_lane(sums, 0) + i32x4.extract_lane(sums, 1);
  product += i32x4.extract_lane(sums, 2) + i32x4.extract_lane(sums, 3);
  for (; at < size; at++)
    product += i32(load<u16>(ownWeights + 2 * load<i32>(features + 4 * at))) * i32(load<u16>(weights + 2 * at));
  return f32(f64(u32(product)) / (f64(FULL_WEIGHT) * f64(FULL_WEIGHT)));
}

/** Starts loading the first cache lines of each proposed row's vector. */
function touch(finder: Finder, items: i32, end: i32): void {
  let touched = 0;
  for (let item = items; item < end; item += ITEM) {
    const start = load<i32>(finder.starts + 4 * (load<i32>(item) >> 1));
    touched += load<i32>(finder.features + 4 * start) + load<u16>(finder.weights + 2 * start);
    touched += load<u8>(finder.features + 4 * start, 60);
  }
  finder.touched = touched;
}

export function findNeighbours(finder: Finder, row: i32, from: i32, to: i32, isWhole: bool, kept: i32, out: i32): i32 {
  const items = changetype<i32>(finder) + ITEMS;
  const first = load<i32>(finder.starts + 4 * row);
  const last = load<i32>(finder.starts + 4 * row, 4);
  const met = countRarest(finder, sortByRarity(finder, first, last), from, to, isWhole);
  const end = keepMost(finder, met, PROPOSED_PER_KEPT * kept);
  touch(finder, items, min(end, items + ITEM * SCORED_PER_KEPT * kept));
  for (let at = first; at < last; at++)
    store<u16>(finder.ownWeights + 2 * load<i32>(finder.features + 4 * at), load<u16>(finder.weights + 2 * at));
  const cosines = out + 4 * kept;
  let found = 0;
  for (let item = items; item < end; item += ITEM) {
    const other = load<i32>(item) >> 1;
    if (other === row || (item >= items + ITEM * SCORED_PER_KEPT * kept && (load<i32>(item) & 1) === 0)) continue;
    const cosine = cosineWith(finder, other);
    if (cosine <= (found < kept ? 0 : load<f32>(cosines + 4 * kept - 4))) continue;
    found = min(kept, found + 1);
    let place = 4 * found - 4;
    for (; place > 0 && load<f32>(cosines + place - 4) < cosine; place -= 4) {
      store<f32>(cosines + place, load<f32>(cosines + place - 4));
      store<i32>(out + place, load<i32>(out + place - 4));
    }
    store<f32>(cosines + place, cosine);
    store<i32>(out + place, other);
  }
  for (let at = first; at < last; at++) store<u16>(finder.ownWeights + 2 * load<i32>(finder.features + 4 * at), 0);
  return found;
}
