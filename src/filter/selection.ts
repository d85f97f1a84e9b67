import type { Bitmap } from '../bitmaps/ewah/bitmap.js';
import { Cursor } from '../bitmaps/ewah/cursor.js';
import { openBitmap } from '../bitmaps/ewah/open.js';
import { lowestBit } from '../bitmaps/ewah/words.js';
import { type Collection, hasBit } from '../indexer/collection.js';
import { intsOf, sharedBytes } from '../indexer/parts.js';
import type { Segment } from '../indexer/segment.js';

const known = new WeakMap<Bitmap, Selection>();
const knownWithAliases = new WeakMap<Bitmap, { collection: Collection; idCount: number; selection: Selection }>();

/** The `within` option, uncompressed: a bit per id and, for each segment, a bit per row that has such an id. */
export class Selection {
  private readonly masks = new WeakMap<Segment, Int32Array>();

  constructor(readonly ids: Int32Array) {}

  /** Remembered for as long as the bitmap lives, since one filter usually serves many queries. */
  static of(bitmap: Bitmap, collection: Collection): Selection {
    const { aliases, idCount } = collection;
    const rows = Selection.ofRows(bitmap, idCount);
    if (aliases.count === 0) return rows;
    const kept = knownWithAliases.get(bitmap);
    if (kept?.collection === collection && kept.idCount === idCount) return kept.selection;
    const selection = new Selection(intsOf(sharedBytes(4 * Math.ceil(idCount / 32))));
    for (let id = 0; id < idCount; id++) if (hasBit(rows.ids, aliases.rowOf(id))) selection.ids[id >>> 5] |= 1 << id;
    knownWithAliases.set(bitmap, { collection, idCount, selection });
    return selection;
  }

  private static ofRows(bitmap: Bitmap, idCount: number): Selection {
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
