/** The keys of a `RecordIndex`, and the texts that an item has under them. */
import {
  checkFinite,
  checkFunction,
  checkIterable,
  checkOptions,
  checkString,
  conflict,
  invalid,
} from '../../support/checks.js';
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

/** The texts at a path. Arrays are passed through, or entered by number, and an object at the end gives all its values. */
export function textsAt(value: unknown, path: string | undefined, out: string[] = [], depth = 0): string[] {
  if (value === null || value === undefined || typeof value === 'function') return out;
  if (depth > MAX_DEPTH)
    throw conflict(`A value is nested over ${MAX_DEPTH} deep, or holds itself.`, 'Name a key inside it.');
  if (typeof value !== 'object' || value instanceof Date) {
    const text = path !== undefined ? '' : value instanceof Date ? value.toJSON() : String(value);
    if (text) out.push(checkTextLength('a value', text));
  } else if (value instanceof Set || (Array.isArray(value) && !/^\d+(\.|$)/.test(path ?? ''))) {
    for (const member of value) textsAt(member, path, out, depth + 1);
  } else if (path === undefined) {
    for (const member of Object.values(value)) textsAt(member, path, out, depth + 1);
  } else {
    // A property's own name may hold dots.
    let end = path.length;
    while (end > 0 && !(path.slice(0, end) in value)) end = path.lastIndexOf('.', end - 1);
    const rest = end < path.length ? path.slice(end + 1) : undefined;
    if (end >= 0) textsAt((value as Record<string, unknown>)[path.slice(0, end)], rest, out, depth + 1);
  }
  return out;
}

export function textsOf<Item>(item: Item, { name, get }: Key<Item>): string[] {
  return get === undefined ? textsAt(item, name) : textsAt(get(item), undefined);
}
