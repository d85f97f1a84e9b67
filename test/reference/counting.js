/** For each row below `universe`, how many of the lists hold it. */
export function countRows(lists, universe) {
  const counts = new Int32Array(universe);
  for (const list of lists) for (const row of list) counts[row]++;
  return counts;
}

export function rowsWhere(counts, accepts) {
  const rows = [];
  counts.forEach((count, row) => {
    if (accepts(count)) rows.push(row);
  });
  return rows;
}

export function bestThreshold(counts, atLeast) {
  const threshold = counts.toSorted().at(-atLeast) ?? 0;
  return { threshold, rows: threshold === 0 ? [] : rowsWhere(counts, (count) => count >= threshold) };
}
