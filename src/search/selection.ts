import type { Bitmap } from '../bitmap/bitmap.js';
import { Cursor } from '../bitmap/cursor.js';
import { openBitmap } from '../bitmap/open.js';
import { lowestBit } from '../bitmap/words.js';
import { intsOf, sharedBytes } from '../indexer/parts.js';
import type { Segment } from '../indexer/segment.js';

const known = new WeakMap<Bitmap, Selection>();

/** The `within` option, uncompressed: a bit per id and, for each segment, a bit per row that has such an id. */
export class Selection {
  readonly ids: Int32Array;
  private readonly masks = new WeakMap<Segment, Int32Array>();

  constructor(ids: Int32Array) {
    this.ids = ids;
  }

  /** Remembered for as long as the bitmap lives, since one filter usually serves many queries. */
  static of(bitmap: Bitmap, idCount: number): Selection {
    const cursor = new Cursor();
    const length = Math.min(openBitmap(bitmap, cursor), Math.ceil(idCount / 32));
    let selection = known.get(bitmap);
    if (selection === undefined || selection.ids.length < length) {
      selection = new Selection(intsOf(sharedBytes(4 * length)));
      for (let index = 0; index < length; index++) selection.ids[index] = cursor.wordAt(index);
      known.set(bitmap, selection);
    }
    return selection;
  }

  maskFor(segment: Segment): Int32Array {
    let mask = this.masks.get(segment);
    if (mask === undefined) {
      mask = new Int32Array(Math.ceil(segment.rows.count / 32));
      const { firstId, rows } = segment.rowsById();
      for (let index = firstId >>> 5; index < this.ids.length && index * 32 < firstId + rows.length; index++) {
        for (let bits = this.ids[index]; bits !== 0; bits &= bits - 1) {
          const row = rows[index * 32 + lowestBit(bits) - firstId] ?? -1;
          if (row >= 0) mask[row >>> 5] |= 1 << (row & 31);
        }
      }
      this.masks.set(segment, mask);
    }
    return mask;
  }
}
