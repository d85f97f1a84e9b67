/** The arrays that make up a segment, and their one packed image, which is the same in memory and in a file. */

import type { GramOrder } from '../text/rare-grams.js';
import type { Draft } from './draft.js';
import { type GramSections, indexGrams, type Prefixes } from './gram-bitmaps.js';
import { type HalfSections, indexHalves } from './halves.js';
import { indexLetters, type LetterSections, signRows } from './letters.js';
import { corrupt, pack, unpack } from './parts.js';
import { type Rows, sortIntoRows } from './rows.js';

export interface Sections extends GramSections, HalfSections, LetterSections {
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
  halfStarts: Int32Array,
  halfWords: Int32Array,
  gramSlots: Int32Array,
  gramRecords: Int32Array,
  gramCounts: Int32Array,
  fewestGrams: Int32Array,
  zones: Int32Array,
  skips: Int32Array,
  words: Int32Array,
};
const NAMES = Object.keys(LAYOUT) as (keyof Sections)[];

/** What a segment is for. By default, any search; a join can do with less, and leaves the other sections empty. */
export interface Scope {
  /** Only whole-row searches within one edit. */
  oneEdit?: boolean;
  /** Only screening by grams, which is all that a set metric does. */
  gramsOnly?: boolean;
  /** Only the prefix filter, in this order. */
  order?: GramOrder;
}

/** When the average row shares its halves with more rows than this, as addresses on one site do, grams are needed too. */
const MAX_CROWDING = 500;

function buildFilters(
  rows: Rows,
  q: number,
  { oneEdit, gramsOnly, order }: Scope,
): Partial<Sections> & { prefixes?: Prefixes } {
  if (gramsOnly || order !== undefined) return { ...indexGrams(rows, q, order), ...signRows(rows) };
  const halves = indexHalves(rows);
  if (oneEdit && halves.crowding <= MAX_CROWDING) return { ...halves, ...signRows(rows), zones: Int32Array.of(0) };
  return { ...halves, ...indexLetters(rows), ...indexGrams(rows, q) };
}

export function buildImage(draft: Draft, scope: Scope = {}): { image: Uint8Array; prefixes?: Prefixes } {
  const { rows, order, firstEntries } = sortIntoRows(draft);
  const entries = new Int32Array(2 * order.length);
  for (let i = 0; i < order.length; i++) {
    entries[2 * i] = draft.ids.items[order[i]];
    entries[2 * i + 1] = draft.spellings.items[order[i]];
  }
  const { prefixes, ...filters } = buildFilters(rows, draft.settings.q, scope);
  const sections: Partial<Sections> = {
    ...rows.text,
    ownPoints: Int32Array.from(rows.text.alphabet.ownPoints),
    lengths: rows.lengths,
    firstRows: rows.firstRows,
    firstEntries,
    entries,
    originals: draft.originals.view(),
    weights: new Float64Array(draft.weights.length > 0 ? order : []).map((entry) => draft.weights[entry] ?? 0),
    ...filters,
  };
  return { image: pack(NAMES.map((name) => sections[name] ?? new Uint8Array(0))), prefixes };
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
