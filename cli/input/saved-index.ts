import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { looksLikeIndex } from '../../src/indexer/index-bytes.js';
import { loadIndex } from '../../src/io/store/index-file.js';
import { looksLikeMatcher } from '../../src/io/store/matcher-header.js';
import type { FuzzyIndex } from '../../src/search/fuzzy-index.js';

let early: { path: string; index: Promise<FuzzyIndex> } | undefined;

/** Whether this is a regular file that has the extension, or starts in a certain way. A pipe cannot be looked into. */
function isFileOf(path: string, extension: string, startsSo: (head: Uint8Array) => boolean): boolean {
  let descriptor: number | undefined;
  try {
    if (path === '-' || !statSync(path).isFile()) return false;
    if (path.toLowerCase().endsWith(extension)) return true;
    const head = new Uint8Array(8);
    descriptor = openSync(path, 'r');
    return startsSo(head.subarray(0, readSync(descriptor, head)));
  } catch {
    return false;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

export function isIndexFile(path: string): boolean {
  return isFileOf(path, '.gsi', (head) => looksLikeIndex(head) && !looksLikeMatcher(head));
}

/** An index may have any name, so only a damaged matcher is known by its. */
export function isMatcherFile(path: string): boolean {
  return !isIndexFile(path) && isFileOf(path, '.gsm', looksLikeMatcher);
}

/** Starts on an index that `openIndexFile` is about to be asked for. */
export function startLoading(path: string): void {
  if (!isIndexFile(path)) return;
  early = { path, index: loadIndex(path) };
  early.index.catch(() => {});
}

export function openIndexFile(path: string): Promise<FuzzyIndex> {
  return early?.path === path ? early.index : loadIndex(path);
}
