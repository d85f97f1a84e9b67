/** The keys of a `RecordIndex`, and the texts that an item has under them. */
import {
  checkFinite,
  checkFunction,
  checkIterable,
  checkOptions,
  checkString,
  conflict,
  describe,
  invalid,
} from '../../support/checks.js';
import { GramsieveError } from '../../support/errors.js';
import { checkTextLength } from '../../support/limits.js';

/** A path such as `author.last`, a function that gives the value, or either with a name and a weight. */
export type RecordKey<Item> =
  | string
  | ((item: Item) => unknown)
  | {
      name: string;
      /** Among equal matches, those in a heavier key come first. Default 1. */
      weight?: number;
      /** Default: `name` is the path. */
      get?: (item: Item) => unknown;
    };

export interface Key<Item> {
  name: string;
  weight: number;
  get?: (item: Item) => unknown;
}

const MAX_KEYS = 256;
/** An error lists the properties of so many items. */
const NAMED_ITEMS = 100;
/** Deeper than this, a value is taken to hold itself. */
const MAX_DEPTH = 64;

export function checkKeys<Item>(keys: Iterable<RecordKey<Item>>): Key<Item>[] {
  const checked = Array.from(checkIterable('keys', keys), (key, number): Key<Item> => {
    if (typeof key === 'string') return { name: key, weight: 1 };
    if (typeof key === 'function') return { name: key.name || String(number), weight: 1, get: key };
    checkOptions(key, ['name', 'weight', 'get']);
    if (key.get !== undefined) checkFunction('get', key.get);
    return {
      name: checkString("A key's name", key.name),
      weight: checkFinite('weight', key.weight ?? 1),
      get: key.get,
    };
  });
  if (checked.length === 0 || checked.length > MAX_KEYS) throw invalid('keys', keys, `from 1 to ${MAX_KEYS} keys`);
  return checked;
}

/**
 * Visits the texts at a path. Arrays are passed through, or entered by number, and an object at the end gives all its values.
 * What is there but empty gives an empty text.
 */
function visitPath(value: unknown, path: string | undefined, visit: (text: string) => void, depth = 0): void {
  if (value === null || value === undefined || typeof value === 'function') visit('');
  else if (depth > MAX_DEPTH)
    throw conflict(`A value is nested over ${MAX_DEPTH} deep, or holds itself.`, 'Name a key inside it.');
  else if (typeof value !== 'object' || value instanceof Date) {
    if (path === undefined || value === '') visit(value instanceof Date ? (value.toJSON() ?? '') : String(value));
  } else if (value instanceof Set || (Array.isArray(value) && !/^\d+(\.|$)/.test(path ?? ''))) {
    if ((value instanceof Set ? value.size : value.length) === 0) visit('');
    for (const member of value) visitPath(member, path, visit, depth + 1);
  } else if (path === undefined) {
    visit('');
    for (const member of Object.values(value)) visitPath(member, path, visit, depth + 1);
  } else {
    // A property's own name may hold dots.
    let end = path.length;
    while (end > 0 && !(path.slice(0, end) in value)) end = path.lastIndexOf('.', end - 1);
    const rest = end < path.length ? path.slice(end + 1) : undefined;
    if (end >= 0) visitPath((value as Record<string, unknown>)[path.slice(0, end)], rest, visit, depth + 1);
    else if (Array.isArray(value)) visit('');
  }
}

export function textsAt(value: unknown, path: string | undefined): string[] {
  const texts: string[] = [];
  visitPath(value, path, (text) => text && texts.push(checkTextLength('a value', text)));
  return texts;
}

/** Refuses a path that leads nowhere in every item, since a misspelt one would find nothing in silence. An empty value on the way excuses it. */
export function checkPaths<Item>(keys: readonly Key<Item>[], items: readonly Item[]): void {
  const present = items.filter((item) => item !== null && item !== undefined);
  for (const { name, get } of keys) {
    let isFound = get !== undefined || present.length === 0;
    for (let at = 0; !isFound && at < present.length; at++) visitPath(present[at], name, () => (isFound = true));
    if (isFound) continue;
    const columns = [
      ...new Set(present.slice(0, NAMED_ITEMS).flatMap((item) => (typeof item === 'object' ? Object.keys(item) : []))),
    ];
    const remedy = `${columns.length === 0 ? 'They have no properties' : `They have: ${columns.join(', ')}`}. If only later items will have it, give the key as a function.`;
    throw new GramsieveError('UNKNOWN_COLUMN', `No item has the key ${describe(name)}.`, remedy, {
      column: name,
      columns,
    });
  }
}

export function textsOf<Item>(item: Item, { name, get }: Key<Item>): string[] {
  return get === undefined ? textsAt(item, name) : textsAt(get(item), undefined);
}
