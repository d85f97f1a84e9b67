import { people } from './people.js';

export const ANA = { name: 'Ana Ruiz', phone: '(202) 555-0143', town: 'Dover' };
export const BEN = { name: 'Ben Ott', phone: '(303) 555-0178', town: 'Boise' };
export const CY = { name: 'Cy Young', phone: '(404) 555-0111', town: 'Macon' };
export const FEW = [ANA, BEN, { ...ANA, name: 'Ana Ruis' }, CY].map((record, at) => ({ id: at + 1, ...record }));

/** As `people`, with a key. */
export function customers(count, copies = (number) => 1 + (number % 3), seed = 1) {
  const { records, truth } = people(count, copies, seed);
  return { records: records.map((record, id) => ({ id: `c${id}`, ...record })), truth };
}

/** The keys of each group of two or more, in the order of their first. */
export function groupsIn(matcher) {
  const groups = new Map();
  for (const { key, group } of matcher.entries()) groups.set(group, [...(groups.get(group) ?? []), key]);
  return [...groups.values()].filter(({ length }) => length > 1);
}
