/** ln(1 + rows / rows that have the gram), as a function of the gram. `rows` has one set of grams per text. */
export function gramWeights(rows) {
  const holders = new Map();
  for (const grams of rows) for (const gram of grams) holders.set(gram, (holders.get(gram) ?? 0) + 1);
  return (gram) => Math.log(1 + rows.length / (holders.get(gram) ?? 1));
}

/** Squares are rounded to 48 binary places and added as integers, so that scores can be compared to the last bit. */
function sumOfSquares(grams, weightOf) {
  return Number(grams.reduce((sum, gram) => sum + BigInt(Math.round(weightOf(gram) * weightOf(gram) * 2 ** 48)), 0n));
}

export function weightedCosine(a, b, weightOf) {
  if (a.size === 0 || b.size === 0) return a.size === b.size ? 1 : 0;
  const shared = [...a].filter((gram) => b.has(gram));
  return sumOfSquares(shared, weightOf) / Math.sqrt(sumOfSquares([...a], weightOf) * sumOfSquares([...b], weightOf));
}
