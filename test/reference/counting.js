/** For each row below `universe`, how many of the lists hold it, each counted as often as its weight. */
export function countRows(lists, universe, weights = lists.map(() => 1)) {
  const counts = new Int32Array(universe);
  for (const [i, list] of lists.entries()) for (const row of list) counts[row] += weights[i];
  return counts;
}

export function rowsWhere(counts, accepts) {
  const rows = [];
  for (let row = 0; row < counts.length; row++) if (accepts(counts[row])) rows.push(row);
  return rows;
}

export function bestThreshold(counts, atLeast) {
  const threshold = counts.toSorted().at(-atLeast) ?? 0;
  return { threshold, rows: threshold === 0 ? [] : rowsWhere(counts, (count) => count >= threshold) };
}
