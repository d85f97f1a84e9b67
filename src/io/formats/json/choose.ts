/** Settles which place in a document holds its rows. */
import { GramsieveError } from '../../../support/errors.js';
import { locateColumn } from '../columns.js';
import type { Reading } from '../types.js';
import { sampleOf } from './layout.js';
import { follow, keysOf, pathOf, ROOT } from './path.js';
import { arrayShape, firstItem, isArray, type Place, placesIn, type Shape } from './places.js';
import { OPEN, type Span } from './syntax.js';

/** A record's array of more values than this may be what the user is after, which is worth a note. */
const MANY_TAGS = 10;
const DESCRIPTIONS: Record<Shape, string> = {
  records: 'the items',
  values: 'the items',
  features: 'the properties of the features',
  columns: "the table in pandas' columns layout",
  index: 'the records by key',
  split: "the table in pandas' split layout",
  lists: 'the table of one array a column',
  record: 'the record',
};

function listOf(places: readonly Place[]): string {
  return places.map(({ keys }) => pathOf(keys)).join(', ');
}

function placesOf(text: string, root: Span, reading: Reading): Place[] {
  if (text[root.start] === '{') return placesIn(text, root, [], reading.options.columns);
  return [{ ...root, keys: [], shape: 'values', likely: true }];
}

/** Tables before lists, and lists before empty arrays. */
function bestOf(text: string, places: readonly Place[]): Place[] {
  const likely = places.filter((place) => place.likely);
  const tables = likely.filter(({ shape }) => shape !== 'values');
  const filled = likely.filter(({ start }) => firstItem(text, start) !== undefined);
  return [tables, filled].find((best) => best.length > 0) ?? likely;
}

/** Whether the wanted columns are keys of the document itself, and not of the items in its arrays. */
function wantsRoot(text: string, root: Span, best: readonly Place[], wanted: readonly string[] = []): boolean {
  const has = (members: { key: string }[], name: string): boolean =>
    locateColumn(
      members.map(({ key }) => key),
      name,
    ) >= 0;
  if (wanted.length === 0 || root.end === OPEN || !best.every(isArray)) return false;
  const own = sampleOf(text, root.start).filter(({ start }) => text[start] !== '[');
  const inItems = best.some(({ start, shape }) => {
    const item = firstItem(text, start)?.start;
    if (item === undefined || shape === 'values') return false;
    return shape === 'features' || text[item] === '[' || wanted.some((name) => has(sampleOf(text, item), name));
  });
  return !inItems && wanted.every((name) => has(own, name));
}

function guessPlace(text: string, root: Span, reading: Reading): Place {
  const best = bestOf(text, placesOf(text, root, reading));
  if (best.length === 0 || wantsRoot(text, root, best, reading.options.columns))
    return { ...root, keys: [], shape: 'record', likely: true };
  if (best.length === 1) return best[0];
  throw reading.ambiguous(
    `the rows could be at any of these paths: ${listOf(best)}.`,
    'Choose one with --json-path, or read it all as one record with --json-path $.',
  );
}

function placeAt(text: string, root: Span, keys: string[], reading: Reading): Place | undefined {
  const span = follow(text, root, keys);
  if (span === undefined) return undefined;
  const place = { start: span.start, end: span.end, keys, likely: true };
  if (text[span.start] === '[') return { ...place, shape: arrayShape(text, span.start, keys) };
  if (text[span.start] !== '{') return undefined;
  const best = bestOf(text, placesIn(text, span, keys, reading.options.columns));
  const [only] = best;
  if (best.length === 1 && (only.start === span.start || only.shape === 'features')) return only;
  return best.length === 0 || keys.length === 0 ? { ...place, shape: 'record' } : undefined;
}

/** Undefined only while the document is open, and has not come to the path that was given. */
export function choosePlace(text: string, root: Span, reading: Reading): Place | undefined {
  const { jsonPath } = reading.options;
  if (jsonPath === undefined) return guessPlace(text, root, reading);
  const place = placeAt(text, root, keysOf(jsonPath), reading) ?? placeAt(text, root, [jsonPath], reading);
  if (place !== undefined || root.end === OPEN) return place;
  const paths = listOf(placesOf(text, root, reading)) || ROOT;
  throw new GramsieveError(
    'INVALID_ARGUMENT',
    `${reading.name} has no rows at "${jsonPath}".`,
    `Give --json-path one of: ${paths}.`,
    { path: reading.name },
  );
}

/** Tells the user of a choice that was not theirs. */
export function announce(text: string, place: Place, reading: Reading): void {
  if (reading.options.jsonPath !== undefined) return;
  if (place.shape === 'record') {
    const long = placesOf(text, place, reading).filter(({ start }) => sampleOf(text, start).length > MANY_TAGS);
    if (long.length > 0) reading.note(`read as one record. If the rows are at ${listOf(long)}, use --json-path.`);
    return;
  }
  const what = DESCRIPTIONS[place.shape] + (place.keys.length > 0 ? ` under "${pathOf(place.keys)}"` : '');
  const remedy =
    place.shape !== 'columns' && place.shape !== 'index'
      ? 'If they are elsewhere, use --json-path.'
      : 'If its columns run the other way, name one with --column; if the rows are elsewhere, use --json-path.';
  reading.guessed(`${what} as the rows`, `the rows are taken from ${what}. ${remedy}`);
}
