/** The state of one thread's searches. It stands at the start of that thread's scratch space, which `../lookup-layout.ts` maps. */

/** Addresses within the segment may be above 2³¹, so loops over it compare offsets. */
@unmanaged
export class Search {
  codes: i32;
  lengths: i32;
  firstRows: i32;
  groupCount: i32;
  ownPoints: i32;
  ownCount: i32;
  classes: i32;
  thirdStarts: i32;
  thirdWords: i32;
  planes: i32;
  planeWords: i32;

  firstEntries: i32;
  entries: i32;
  entriesPerRow: f32;
  originals: i32;
  originalsSize: i32;
  /** 0 when there are none. */
  weights: i32;

  /** Of the query. */
  length: i32;
  swaps: bool;
  listsEnd: i32;
  /** WebAssembly has no prefetch. So a loop reads what it will need, and leaves a sum here that keeps those loads alive. */
  touched: i32;
}

export function scratchOf(search: Search): i32 {
  return changetype<i32>(search);
}

export function setRows(
  search: Search,
  codes: i32,
  lengths: i32,
  firstRows: i32,
  groupCount: i32,
  ownPoints: i32,
  ownCount: i32,
  classes: i32,
  thirdStarts: i32,
  thirdWords: i32,
  planes: i32,
  planeWords: i32,
): void {
  search.codes = codes;
  search.lengths = lengths;
  search.firstRows = firstRows;
  search.groupCount = groupCount;
  search.ownPoints = ownPoints;
  search.ownCount = ownCount;
  search.classes = classes;
  search.thirdStarts = thirdStarts;
  search.thirdWords = thirdWords;
  search.planes = planes;
  search.planeWords = planeWords;
}

export function setEntries(
  search: Search,
  firstEntries: i32,
  entries: i32,
  entriesPerRow: f32,
  originals: i32,
  originalsSize: i32,
  weights: i32,
): void {
  search.firstEntries = firstEntries;
  search.entries = entries;
  search.entriesPerRow = entriesPerRow;
  search.originals = originals;
  search.originalsSize = originalsSize;
  search.weights = weights;
}
