/** The data of a review page, from its text or its pieces. */
export async function dataIn(pieces) {
  let html = '';
  for await (const piece of typeof pieces === 'string' ? [pieces] : pieces) html += piece;
  return JSON.parse(/<script id="data"[^>]*>(.*?)<\/script>/s.exec(html)[1]);
}
