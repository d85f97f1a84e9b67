/**
 * The arrays that make up a segment, and their one packed image. A saved image has them all. One that has just been built
 * has only room for the letters' planes, and no gram bitmaps: those are packed by themselves once a search needs them.
 */
import { BUILD_KERNELS, type BuildKernels } from '../kernels/build-kernels.js';
import { residentBytes } from '../kernels/resident.js';
import { TAKE_OVERHEAD, Workspace } from '../kernels/workspace.js';
import type { Draft } from './draft.js';
import type { GramSections } from './gram-bitmaps.js';
import { LETTER_CLASSES, MAX_PLANES, type Planes, planeWords } from './letters.js';
import { corrupt, emptyPack, framed, pack, unpack } from './parts.js';
import type { Rows } from './rows.js';
import { roomToSort, sortIntoRows } from './sort.js';
import { indexThirds, roomForThirds, type ThirdSections, WORDS_PER_ROW } from './thirds.js';

export interface RowSections {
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

export type Sections = RowSections & ThirdSections & Planes & GramSections;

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
const GRAM_NAMES = NAMES.slice(NAMES.indexOf('gramSlots'));

/** An image with the given sections, the thirds of the rows, and room for their planes. */
export function imageOf(given: Partial<Sections>, rows: Rows, space: Workspace | undefined): Uint8Array {
  const room: Partial<Record<keyof Sections, number>> = {
    letterClasses: 256,
    signatures: rows.count,
    firstPlanes: LETTER_CLASSES + 1,
    planeCardinalities: MAX_PLANES,
    planes: MAX_PLANES * planeWords(rows.count),
    thirdStarts: rows.count + 1,
    thirdWords: WORDS_PER_ROW * rows.count,
  };
  const lengths = NAMES.map((name) => (given[name]?.length ?? room[name] ?? 0) * LAYOUT[name].BYTES_PER_ELEMENT);
  const image = emptyPack(lengths, residentBytes);
  const sections = viewSections(image);
  for (const name of NAMES) sections[name].set(given[name] ?? []);
  indexThirds(rows, sections, space);
  return image;
}

function entriesOf({ ids, spellings }: Draft, order: Int32Array, space: Workspace | undefined): Int32Array {
  if (space === undefined)
    return new Int32Array(2 * order.length).map((_, at) => (at & 1 ? spellings : ids).items[order[at >> 1]]);
  const entries = space.takeInts(2 * order.length);
  const { top } = space;
  const [ownIds, ownSpellings] = [space.addressOf(ids.view()), space.addressOf(spellings.view())];
  space
    .kernels<BuildKernels>(BUILD_KERNELS)
    .listEntries(order.byteOffset, order.length, ownIds, ownSpellings, entries.byteOffset);
  space.top = top;
  return entries;
}

export function buildImage(draft: Draft): Uint8Array {
  draft.flush();
  const { texts } = draft;
  const [kept, meanwhile] = roomToSort(texts);
  const copies = texts.codes.length + 8 * texts.size + TAKE_OVERHEAD;
  const space = Workspace.for(BUILD_KERNELS, kept + copies + Math.max(meanwhile, roomForThirds(texts.size)));
  const { rows, order, firstEntries } = sortIntoRows(texts, space);
  const { codes, rarePositions, rarePoints, alphabet } = rows.text;
  const sections: RowSections = {
    ownPoints: Int32Array.from(alphabet.ownPoints),
    codes,
    rarePositions,
    rarePoints,
    lengths: rows.lengths,
    firstRows: rows.firstRows,
    firstEntries,
    entries: entriesOf(draft, order, space),
    originals: draft.originals.view(),
    weights: new Float64Array(draft.weights.length > 0 ? order : []).map((entry) => draft.weights[entry] ?? 0),
  };
  return imageOf(sections, rows, space);
}

/** The saved image, in pieces. */
export function piecesOf(sections: Sections): Uint8Array[] {
  return framed(NAMES.map((name) => sections[name]));
}

export function packGrams(sections: GramSections): Uint8Array {
  return pack(GRAM_NAMES.map((name) => sections[name as keyof GramSections]));
}

export function viewGrams(image: Uint8Array): GramSections {
  return viewSections(image, GRAM_NAMES);
}

export function viewSections(image: Uint8Array, names = NAMES): Sections {
  const parts = unpack(image);
  if (parts.length !== names.length) throw corrupt(`a segment has ${parts.length} sections, not ${names.length}`);
  const views = names.map((name, i) => {
    const { buffer, byteOffset, length } = parts[i];
    const type = LAYOUT[name];
    if (length % type.BYTES_PER_ELEMENT !== 0) throw corrupt(`its ${name} section has a stray byte`);
    return [name, new type(buffer as ArrayBuffer, byteOffset, length / type.BYTES_PER_ELEMENT)];
  });
  return Object.fromEntries(views);
}
