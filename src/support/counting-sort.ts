/** Counting sort of whole numbers by small keys. */

/** The items in a stable order by their keys, which lie in [0, keyCount); and where each key's items start. */
export function sortByKey(
  items: Int32Array,
  keyCount: number,
  keyOf: (item: number) => number,
): { sorted: Int32Array; starts: Int32Array } {
  const { sorted, starts } = orderOfKeys(keysOf(items, keyOf), keyCount);
  for (let i = 0; i < sorted.length; i++) sorted[i] = items[sorted[i]];
  return { sorted, starts };
}

/**
 * The places of the keys in a stable order by key, and where each key starts. Negative keys are left out. Each loop is a
 * function, because V8 compiles a function again for every long loop that it meets in it.
 */
export function orderOfKeys(keys: Int32Array, keyCount: number): { sorted: Int32Array; starts: Int32Array } {
  const starts = addUp(countKeys(keys, new Int32Array(keyCount + 2)));
  return { sorted: placeKeys(keys, starts, new Int32Array(starts[keyCount + 1])), starts };
}

function keysOf(items: Int32Array, keyOf: (item: number) => number): Int32Array {
  const keys = new Int32Array(items.length);
  for (let i = 0; i < keys.length; i++) keys[i] = keyOf(items[i]);
  return keys;
}

function countKeys(keys: Int32Array, counts: Int32Array): Int32Array {
  for (let i = 0; i < keys.length; i++) if (keys[i] >= 0) counts[keys[i] + 2]++;
  return counts;
}

function addUp(counts: Int32Array): Int32Array {
  for (let key = 1; key < counts.length; key++) counts[key] += counts[key - 1];
  return counts;
}

function placeKeys(keys: Int32Array, next: Int32Array, sorted: Int32Array): Int32Array {
  for (let i = 0; i < keys.length; i++) if (keys[i] >= 0) sorted[next[keys[i] + 1]++] = i;
  return sorted;
}

/** `count` numbers in a row. */
export function upTo(count: number, first = 0, numbers: Int32Array = new Int32Array(count)): Int32Array {
  for (let i = 0; i < count; i++) numbers[i] = first + i;
  return numbers;
}
