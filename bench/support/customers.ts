/** Made-up customers with real names and towns, some of whom were entered again with mistakes. */
import type { LabelledTable, Row } from '../../corpora/labelled.js';
import { Random } from '../../corpora/random.js';
import { loadWords } from '../scorer/kinds.js';
import { mistyped } from '../scorer/mess.js';

const ENTERED_AGAIN = 0.2;

export async function customers(count: number, seed = 1): Promise<LabelledTable> {
  const { given, family, nouns, places } = await loadWords();
  const random = new Random(seed);
  /** The first items are far commoner than the last, as with real names. */
  const skewed = <T>(items: readonly T[]): T => items[Math.floor(items.length * random.next() ** 3)];
  const digits = (length: number): string => Array.from({ length }, () => random.below(10)).join('');
  const person = (): Row => {
    const [first, last] = [skewed(given), skewed(family)];
    return {
      first,
      last,
      email:
        `${random.pick([`${first}.`, first[0]])}${last}${digits(random.below(3))}@${random.pick(['example.org', 'example.com', 'example.net'])}`.toLowerCase(),
      phone: `${digits(3)}-${digits(3)}-${digits(4)}`,
      street: `${random.between(1, 400)} ${skewed(nouns)} ${random.pick(['Street', 'Road', 'Lane'])}`,
      town: skewed(places).name,
      born: new Date(Date.UTC(1940, 0, 1 + random.below(365 * 65))).toISOString().slice(0, 10),
    };
  };
  const again = (record: Row): Row =>
    Object.fromEntries(
      Object.entries(record).map(([name, cell]) => {
        if (random.chance(0.08)) return [name, ''];
        return [
          name,
          cell !== '' && random.chance(0.15) ? mistyped(random, cell, /\d-/.test(cell) ? /\d/ : /\p{L}/u) : cell,
        ];
      }),
    );
  const table: LabelledTable = { records: [], truth: [] };
  for (let id = 0; id < count; id++) {
    const earlier = id > 0 && random.chance(ENTERED_AGAIN) ? table.truth[random.below(id)] : id;
    table.records.push({ ...(earlier === id ? person() : again(table.records[earlier])), id: String(id + 1) });
    table.truth.push(earlier);
  }
  return table;
}
