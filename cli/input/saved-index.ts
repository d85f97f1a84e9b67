import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { looksLikeIndex } from '../../src/indexer/index-bytes.js';
import { loadIndex } from '../../src/io/store/index-file.js';
import type { FuzzyIndex } from '../../src/search/fuzzy-index.js';

let early: { path: string; index: Promise<FuzzyIndex> } | undefined;

/** Whether this is a regular file that is named as an index, or starts as one. A pipe cannot be looked into. */
export function isIndexFile(path: string): boolean {
  let descriptor: number | undefined;
  try {
    if (path === '-' || !statSync(path).isFile()) return false;
    if (path.toLowerCase().endsWith('.gsi')) return true;
    const head = new Uint8Array(8);
    descriptor = openSync(path, 'r');
    return looksLikeIndex(head.subarray(0, readSync(descriptor, head)));
  } catch {
    return false;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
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
