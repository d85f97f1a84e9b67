/** Tables with known matches. A true pair is written `left,right`, by row positions. */
import { corpusPath, readRows } from './folder.js';

export interface LinkageTask {
  name: string;
  left: string[];
  /** Absent when the matches are within `left`. */
  right?: string[];
  truth: Set<string>;
}

async function readTable(name: string, compared: string[]): Promise<{ firstColumn: string[]; texts: string[] }> {
  const { columns, rows } = await readRows(corpusPath(`linkage/${name}`));
  return {
    firstColumn: rows.map((cells) => cells[0]),
    texts: rows.map((cells) => compared.map((column) => cells[columns.indexOf(column)]).join(' ')),
  };
}

export async function loadDblpAcm(): Promise<LinkageTask> {
  const compared = ['title', 'authors', 'year'];
  const [dblp, acm] = await Promise.all(
    ['DBLP2.csv', 'ACM.csv'].map((name) => readTable(`dblp-acm/${name}`, compared)),
  );
  const { rows } = await readRows(corpusPath('linkage/dblp-acm/DBLP-ACM_perfectMapping.csv'));
  const truth = new Set(rows.map(([a, b]) => `${dblp.firstColumn.indexOf(a)},${acm.firstColumn.indexOf(b)}`));
  return { name: 'DBLP-ACM (title, authors, year)', left: dblp.texts, right: acm.texts, truth };
}

export async function loadRestaurants(): Promise<LinkageTask> {
  const { firstColumn, texts } = await readTable('restaurants/restaurants.csv', ['name', 'addr', 'phone']);
  const { rows } = await readRows(corpusPath('linkage/restaurants/duplicates.csv'), { header: false });
  const truth = new Set(rows.map((ids) => String(ids.map((id) => firstColumn.indexOf(id)).sort((a, b) => a - b))));
  return { name: 'Restaurants (name, address, phone)', left: texts, truth };
}

export async function loadChicagoSites(): Promise<LinkageTask> {
  const file = 'chicago-sites/csv_example_input_with_true_ids.csv';
  const { firstColumn: sites, texts } = await readTable(file, ['Site name', 'Address']);
  const truth = new Set(
    sites.flatMap((site, a) => sites.flatMap((other, b) => (a < b && site === other ? [`${a},${b}`] : []))),
  );
  return { name: 'Chicago sites (name, address)', left: texts, truth };
}
