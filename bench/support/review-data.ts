import { type Report, reportOf } from '../../src/join/review/model/data.js';

/** The data of a review page, from its text or from what writes it. */
export async function reportIn(page: string | AsyncIterable<string>): Promise<Report> {
  let html = '';
  for await (const text of typeof page === 'string' ? [page] : page) html += text;
  return reportOf(Array.from(html.matchAll(/^<p>(\{".*)<\/p>$/gm), ([, piece]) => JSON.parse(piece)));
}
