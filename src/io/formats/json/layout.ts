/** Tells whether an object is itself a table, as pandas writes them. */
import { namesColumns } from '../header.js';
import { type Member, membersOf, OPEN } from './syntax.js';

/** How many members of an array or object show what it is. */
const SAMPLE_MEMBERS = 200;

/**
 *   columns  {"name": {"0": "Ann", "1": "Bob"}, "city": {...}}
 *   index    {"0": {"name": "Ann", "city": ...}, "1": {...}}
 *   split    {"columns": ["name", "city"], "index": [0, 1], "data": [["Ann", ...], [...]]}
 *   lists    {"name": ["Ann", "Bob"], "city": [...]}
 */
export type Layout = 'columns' | 'index' | 'split' | 'lists';

export function sampleOf(text: string, start: number, count = SAMPLE_MEMBERS): Member[] {
  const sample: Member[] = [];
  for (const member of membersOf(text, start)) if (sample.push(member) === count) break;
  return sample;
}

export function countMembers(text: string, start: number): number {
  let count = 0;
  for (const _ of membersOf(text, start)) count++;
  return count;
}

export function isRowNumber(label: string): boolean {
  return /^-?\d+$/.test(label);
}

function keysIn(members: readonly Member[]): string[] {
  return members.map(({ key }) => key);
}

function isSplit(text: string, members: readonly Member[]): boolean {
  const [columns, data] = ['columns', 'data'].map((name) =>
    members.find(({ key, start }) => key === name && text[start] === '['),
  );
  if (columns === undefined || data === undefined) return false;
  const names = sampleOf(text, columns.start);
  return (
    names.length > 0 &&
    names.every(({ start }) => text[start] !== '{') &&
    sampleOf(text, data.start, 1).every(({ start }) => text[start] === '[')
  );
}

/** A layout that shows in its keys: pandas' own names, or row numbers. */
export function markedLayout(text: string, members: readonly Member[]): Layout | undefined {
  if (isSplit(text, members)) return 'split';
  if (members.length === 0 || members.some(({ start }) => text[start] !== '{')) return undefined;
  const inner = keysIn(sampleOf(text, members[0].start));
  const numberedInside = inner.length > 0 && inner.every(isRowNumber);
  if (keysIn(members).every(isRowNumber) && !numberedInside) return 'index';
  if (!numberedInside) return undefined;
  // {"users": {"1": {...}}} wraps records; it is not a column of them.
  const holdsRecords = members.every(({ start }) => sampleOf(text, start, 1).every((cell) => text[cell.start] === '{'));
  return holdsRecords ? undefined : 'columns';
}

/** A layout that shows only in how regular it is. The columns that the caller wants tell which way it runs. */
export function likelyLayout(
  text: string,
  members: readonly Member[],
  wanted: readonly string[] = [],
): Layout | undefined {
  if (members.length < 2 || members.some(({ end }) => end === OPEN)) return undefined;
  if (members.every(({ start }) => text[start] === '[')) {
    const lengths = new Set(members.map(({ start }) => countMembers(text, start)));
    return lengths.size === 1 ? 'lists' : undefined;
  }
  if (members.some(({ start }) => text[start] !== '{')) return undefined;
  const outer = keysIn(members);
  const [inner, ...others] = members.map(({ start }) => keysIn(sampleOf(text, start)));
  const regular = inner.length > 0 && others.every((keys) => String(keys) === String(inner));
  if (wanted.some((name) => outer.includes(name))) return regular ? 'columns' : undefined;
  if (wanted.some((name) => inner.includes(name))) return 'index';
  if (namesColumns(outer) !== namesColumns(inner)) {
    if (namesColumns(outer)) return regular ? 'columns' : undefined;
    if (others.every((keys) => keys.some((key) => inner.includes(key)))) return 'index';
  }
  if (!regular) return undefined;
  return inner.length >= outer.length ? 'columns' : 'index';
}
