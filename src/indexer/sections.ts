/** The arrays that make up a segment, and their one packed image, which is the same in memory and in a file. */
import type { Draft } from './draft.js';
import { type GramSections, indexGrams } from './gram-bitmaps.js';
import { indexLetters, type LetterSections } from './letters.js';
import { corrupt, pack, unpack } from './parts.js';
import { sortIntoRows } from './rows.js';
import { indexThirds, type ThirdSections } from './thirds.js';

export interface Sections extends GramSections, ThirdSections, LetterSections {
  ownPoints: Int32Array;
  codes: Uint8Array;
  rarePositions: Int32Array;
  rarePoints: Int32Array;
  lengths: Int32Array;
  firstRows: Int32Array;
  /** An entry is one input text. Row r has the entries from firstEntries[r] to firstEntries[r + 1], by ascending id. */
  firstEntries: Int32Array;
  /** Per entry, its id and then its spelling. */
  entries: Int32Array;
  originals: Uint8Array;
  /** Per entry, or empty when all are 0. */
  weights: Float64Array;
}

type ArrayType = Int32ArrayConstructor | Uint8ArrayConstructor | Float64ArrayConstructor;

/** In file order. A change here is a new format version. */
const LAYOUT: Record<keyof Sections, ArrayType> = {
  ownPoints: Int32Array,
  codes: Uint8Array,
  rarePositions: Int32Array,
  rarePoints: Int32Array,
  lengths: Int32Array,
  firstRows: Int32Array,
  firstEntries: Int32Array,
  entries: Int32Array,
  originals: Uint8Array,
  weights: Float64Array,
  letterClasses: Uint8Array,
  signatures: Int32Array,
  firstPlanes: Int32Array,
  planeCardinalities: Int32Array,
  planes: Int32Array,
  thirdStarts: Int32Array,
  thirdWords: Int32Array,
  gramSlots: Int32Array,
  gramRecords: Int32Array,
  gramCounts: Int32Array,
  fewestGrams: Int32Array,
  zones: Int32Array,
  skips: Int32Array,
  words: Int32Array,
};
const NAMES = Object.keys(LAYOUT) as (keyof Sections)[];

export function buildImage(draft: Draft): Uint8Array {
  const { rows, order, firstEntries } = sortIntoRows(draft);
  const entries = new Int32Array(2 * order.length);
  for (let i = 0; i < order.length; i++) {
    entries[2 * i] = draft.ids.items[order[i]];
    entries[2 * i + 1] = draft.spellings.items[order[i]];
  }
  const letters = indexLetters(rows);
  const sections: Sections = {
    ...rows.text,
    ownPoints: Int32Array.from(rows.text.alphabet.ownPoints),
    lengths: rows.lengths,
    firstRows: rows.firstRows,
    firstEntries,
    entries,
    originals: draft.originals.view(),
    weights: new Float64Array(draft.weights.length > 0 ? order : []).map((entry) => draft.weights[entry] ?? 0),
    ...letters,
    ...indexThirds(rows, letters.signatures),
    ...indexGrams(rows, draft.settings.q),
  };
  return imageOf(sections);
}

export function imageOf(sections: Sections): Uint8Array {
  return pack(NAMES.map((name) => sections[name]));
}

export function viewSections(image: Uint8Array): Sections {
  const parts = unpack(image);
  if (parts.length !== NAMES.length) throw corrupt(`a segment has ${parts.length} sections, not ${NAMES.length}`);
  const views = NAMES.map((name, i) => {
    const { buffer, byteOffset, length } = parts[i];
    const type = LAYOUT[name];
    if (length % type.BYTES_PER_ELEMENT !== 0) throw corrupt(`its ${name} section has a stray byte`);
    return [name, new type(buffer as ArrayBuffer, byteOffset, length / type.BYTES_PER_ELEMENT)];
  });
  return Object.fromEntries(views);
}
