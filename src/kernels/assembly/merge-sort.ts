/** A stable sort whose comparisons are no branches, since those would be mispredicted half the time. */

export const ITEM: i32 = 16;
/** Up to this many, starting each merge takes longer than the mispredictions of an insertion sort. */
const FEW_ITEMS: i32 = 12;

export function insertionSort(items: i32, end: i32): void {
  for (let next = items + ITEM; next < end; next += ITEM) {
    const item = v128.load(next);
    const key = load<u64>(next);
    let at = next;
    for (; at > items && load<u64>(at - ITEM) > key; at -= ITEM) v128.store(at, v128.load(at - ITEM));
    v128.store(at, item);
  }
}

/** Sorts items by their first eight bytes, as unsigned numbers. `spare` needs as much room as they take. */
export function mergeSort(items: i32, count: i32, spare: i32): void {
  const size = ITEM * count;
  if (count <= FEW_ITEMS) {
    insertionSort(items, items + size);
    return;
  }
  let from = items;
  let to = spare;
  for (let width = ITEM; width < size; width <<= 1) {
    for (let out = 0; out < size; ) {
      const middle = min(out + width, size);
      const end = min(middle + width, size);
      for (let left = out, right = middle; out < end; out += ITEM) {
        const isLess = i32(load<u64>(from + right) < load<u64>(from + left));
        const takesRight = -(i32(left === middle) | (i32(right < end) & isLess));
        v128.store(to + out, v128.load(from + left + ((right - left) & takesRight)));
        right += ITEM & takesRight;
        left += ITEM & ~takesRight;
      }
    }
    const sorted = to;
    to = from;
    from = sorted;
  }
  for (let at = 0; from !== items && at < size; at += ITEM) v128.store(items + at, v128.load(from + at));
}
