/** The way into a `Bitmap` for code that only reads one. It leaves the class out of a page that never makes any. */
import { invalid } from '../../support/checks.js';
import type { Bitmap } from './bitmap.js';
import type { Cursor } from './cursor.js';

let isBitmap = (_value: unknown): boolean => false;
/** Points a cursor at a bitmap, and returns the number of uncompressed words that the bitmap spans. */
export let openBitmap: (bitmap: Bitmap, cursor: Cursor) => number;

/** For the class, as it loads. */
export function admitBitmaps(test: typeof isBitmap, open: typeof openBitmap): void {
  [isBitmap, openBitmap] = [test, open];
}

export function checkBitmap(name: string, value: unknown): Bitmap {
  if (!isBitmap(value)) throw invalid(name, value, 'a Bitmap, such as Bitmap.from([1, 2])');
  return value as Bitmap;
}
