/** Decisions, limits, known groups and survivors, worked out on every pair of rows. */
const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);

export function verdictOf(decisions, a, b, oneTable) {
  const names = ({ left, right }) => (same(left, a) && same(right, b)) || (oneTable && same(left, b) && same(right, a));
  return decisions.find(names)?.decision;
}

/** `pairs` are those within the bound. */
export function decidedPairs(pairs, lefts, rights, decisions) {
  return lefts.flatMap((a, left) =>
    rights.flatMap((b, right) => {
      const verdict = lefts === rights && left >= right ? 'reject' : verdictOf(decisions, a, b, lefts === rights);
      const found = pairs.find((pair) => pair.left === left && pair.right === right);
      return verdict === 'reject' ? [] : (found ?? (verdict === 'accept' ? { left, right, score: 1 } : []));
    }),
  );
}

/** The closest pairs are joined first, unless that brings a rejected pair or two known groups together. Gives each row's set of rows, or nothing if what is settled cannot hold. */
export function groupsUnder(pairs, rows, { decisions, numbers, byDistance, linkage }) {
  const groups = rows.map((_, id) => [id]);
  const fresh = rows.length - numbers.length;
  const join = (a, b) => {
    const all = [...new Set([...groups[a], ...groups[b]])].sort((x, y) => x - y);
    const rejected = all.some((x) =>
      all.some((y) => x < y && verdictOf(decisions, rows[x], rows[y], true) === 'reject'),
    );
    if (rejected || new Set(all.filter((id) => id >= fresh).map((id) => numbers[id - fresh])).size > 1) return false;
    for (const id of all) groups[id] = all;
    return true;
  };
  for (const a of rows.keys()) {
    for (let b = a + 1; b < rows.length; b++) {
      const settled =
        (a >= fresh && numbers[a - fresh] === numbers[b - fresh]) ||
        verdictOf(decisions, rows[a], rows[b], true) === 'accept';
      if (settled && !join(a, b)) return undefined;
    }
  }
  const closer = (a, b) => (linkage === 'center' ? 0 : (byDistance && a.distance - b.distance) || b.score - a.score);
  for (const { left, right } of pairs.filter(({ left }) => left < fresh).sort(closer))
    if (linkage !== 'center' || (groups[left][0] === left && groups[right][0] === right)) join(left, right);
  return groups;
}
