/** Finds the places in a document where its rows could be. The text may stop short of the document's end. */
import { type Layout, likelyLayout, markedLayout, sampleOf } from './layout.js';
import { textOf } from './path.js';
import { type Member, memberOf, membersOf, type Span } from './syntax.js';

/** Rows are looked for within this many objects. A path that is given may go deeper. */
const MAX_WRAPPERS = 8;
/** Enough to choose from, or to list in a message. */
const MAX_PLACES = 20;

/** `records` are objects, or arrays with text in them. `values` is any other array, and `record` one object. */
export type Shape = Layout | 'records' | 'features' | 'values' | 'record';

export interface Place extends Span {
  keys: string[];
  shape: Shape;
  /** Whether it is more likely to be the rows than a part of one record, such as its tags. */
  likely: boolean;
}

export function isArray({ shape }: Place): boolean {
  return shape === 'records' || shape === 'features' || shape === 'values';
}

export function firstItem(text: string, start: number): Member | undefined {
  for (const item of membersOf(text, start)) if (text[item.start] !== 'n') return item;
  return undefined;
}

function hasType(text: string, start: number, type: string): boolean {
  return textOf(text, memberOf(text, start, 'type')) === `"${type}"`;
}

export function arrayShape(text: string, start: number, keys: readonly string[]): Shape {
  const first = firstItem(text, start);
  if (first === undefined) return 'values';
  if (text[first.start] === '{')
    return keys.at(-1) === 'features' && hasType(text, first.start, 'Feature') ? 'features' : 'records';
  return text[first.start] === '[' && textOf(text, first).includes('"') ? 'records' : 'values';
}

/** The key of the rows in GeoJSON and in pandas' `table` layout, whose other arrays only describe them. */
function standardKey(text: string, members: readonly Member[]): string | undefined {
  const find = (name: string): Member | undefined => members.find(({ key }) => key === name);
  const [features, schema] = [find('features'), find('schema')];
  if (features !== undefined && text[features.start] === '[') {
    const named = textOf(text, find('type')) === '"FeatureCollection"';
    if (named || arrayShape(text, features.start, ['features']) === 'features') return 'features';
  }
  return schema && find('data') && memberOf(text, schema.start, 'fields') ? 'data' : undefined;
}

function isRowsKey(key: string): boolean {
  return /^(data|items|results?|rows|records|values|list|entries)$/i.test(key);
}

/** The places within the object at `span`, or that object alone if it is a table. */
export function placesIn(text: string, span: Span, keys: string[], wanted?: readonly string[], depth = 0): Place[] {
  const members = sampleOf(text, span.start);
  const whole = (shape: Shape): Place[] => [{ start: span.start, end: span.end, keys, shape, likely: true }];
  const marked = markedLayout(text, members);
  if (marked !== undefined) return whole(marked);
  const standard = standardKey(text, members);
  // In an object of nothing but arrays, such as {"names": [...]}, they are no record's tags.
  const onlyArrays = keys.every(isRowsKey) && members.every(({ start }) => text[start] === '[');
  const isNamed = members.some(({ key }) => /^(id|name|title)$/i.test(key));
  const places: Place[] = [];
  let likelyCount = 0;
  for (const { key, start, end } of membersOf(text, span.start)) {
    if (standard !== undefined && key !== standard) continue;
    const path = [...keys, key];
    let found: Place[] = [];
    if (text[start] === '[') {
      const shape = arrayShape(text, start, path);
      const likely = shape !== 'values' || onlyArrays || key === standard || (isRowsKey(key) && !isNamed);
      found = [{ start, end, keys: path, shape, likely }];
    } else if (text[start] === '{' && depth < MAX_WRAPPERS) {
      found = placesIn(text, { start, end }, path, wanted, depth + 1);
    }
    for (const place of found) if (place.likely || places.length < MAX_PLACES) places.push(place);
    likelyCount += found.filter(({ likely }) => likely).length;
    if (likelyCount >= MAX_PLACES) break;
  }
  if (places.some(({ shape, likely }) => likely && shape !== 'values')) return places;
  const layout = likelyLayout(text, members, wanted);
  if (layout === undefined) return places;
  // Under any other key, it is as likely to be two addresses of one person.
  return depth === 0 || isRowsKey(keys.at(-1) ?? '')
    ? whole(layout)
    : [{ ...whole(layout)[0], likely: false }, ...places];
}
