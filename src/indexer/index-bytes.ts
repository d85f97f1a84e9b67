/**
 * A whole index as bytes, little-endian. `docs/formats.md` describes it for readers of other programs.
 *
 *   | magic (8) | version (4) | CRC-32 of all that follows (4) | length (8) | parts: settings, removed ids,
 *   attachment, options, aliases, segments |
 *
 * Version 3 has other signatures in its lists of thirds, which are made again as it opens. Version 2 has no aliases either.
 * Version 1 has no options, and bitmaps of half rows where version 2 has its lists of thirds.
 */
import { popcount } from '../bitmaps/ewah/words.js';
import { BUILD_KERNELS } from '../kernels/build-kernels.js';
import { residentBytes } from '../kernels/resident.js';
import { Workspace } from '../kernels/workspace.js';
import { conflict, invalid } from '../support/checks.js';
import { GramsieveError } from '../support/errors.js';
import { MAX_Q, MAX_ROWS } from '../support/limits.js';
import { NORMALIZE_MODES } from '../text/normalize.js';
import { Aliases } from './aliases.js';
import { checksum } from './checksum.js';
import { Collection, hasBit, redraft } from './collection.js';
import type { IndexSettings } from './draft.js';
import { concatenate, corrupt, framed, intsOf, sharedCopy, totalLength, unpack } from './parts.js';
import { buildImage, imageOf } from './sections.js';
import { Segment } from './segment.js';
import { indexThirds, roomForThirds, WORDS_PER_ROW } from './thirds.js';
import { validateSegment } from './validate.js';

export const FORMAT_VERSION = 4;
export const HEADER_BYTES = 24;
export const CHECKED_FROM = 16;
/** As in PNG, the first and last bytes show a transfer that treated the file as text. */
const MAGIC = Uint8Array.of(0x89, 0x47, 0x53, 0x49, 0x0d, 0x0a, 0x1a, 0x0a);

/** Whether bytes that begin like this are meant to be an index, even a damaged one. */
export function looksLikeIndex(head: Uint8Array): boolean {
  const compared = Math.min(head.length, MAGIC.length);
  const same = MAGIC.filter((byte, i) => i < compared && head[i] === byte).length;
  return compared >= 4 && same >= Math.max(4, compared - 1);
}

/** The pieces of the saved form, in order. Segments are not copied. */
export function indexPieces(collection: Collection): Uint8Array[] {
  const { q, normalize, replace, transliterate, holdsItems } = collection.settings;
  const options = new TextEncoder().encode(JSON.stringify({ replace, transliterate, holdsItems }));
  const settings = Int32Array.of(q, NORMALIZE_MODES.indexOf(normalize), collection.idCount, FORMAT_VERSION);
  const images = collection.segments().map((segment) => segment.pieces());
  const header = new Uint8Array(HEADER_BYTES);
  const body = framed([
    settings,
    collection.removed.slice(),
    collection.attachment,
    options,
    collection.aliases.view().slice(),
    ...images,
  ]);
  const view = new DataView(header.buffer);
  header.set(MAGIC);
  view.setUint32(8, FORMAT_VERSION, true);
  view.setBigUint64(CHECKED_FROM, BigInt(totalLength([header, ...body])), true);
  view.setUint32(12, checksum([header.subarray(CHECKED_FROM), ...body]), true);
  return [header, ...body];
}

export function indexBytes(collection: Collection): Uint8Array {
  return concatenate(indexPieces(collection), (length) => new Uint8Array(length));
}

/** Checks the first bytes of an index of `length` bytes, and returns the checksum that they promise. */
export function checkHeader(head: Uint8Array, length: number): number {
  if (length === 0 || !MAGIC.every((byte, i) => i >= length || head[i] === byte)) {
    const cause = length === 0 ? 'it is empty' : 'it does not start as one does';
    throw new GramsieveError(
      'NOT_AN_INDEX',
      `This is not a gramsieve index: ${cause}.`,
      'Make one with "gramsieve index".',
    );
  }
  if (length < HEADER_BYTES) throw corrupt(`it is truncated, at ${length} bytes`, { length });
  const view = new DataView(head.buffer, head.byteOffset, HEADER_BYTES);
  const version = view.getUint32(8, true);
  if (version < 1 || version > FORMAT_VERSION) {
    const problem = `The index has format version ${version}, and this gramsieve reads versions 1 to ${FORMAT_VERSION}.`;
    const details = { found: version, supported: FORMAT_VERSION };
    throw new GramsieveError('UNSUPPORTED_VERSION', problem, 'Upgrade gramsieve, or build the index again.', details);
  }
  const expected = Number(view.getBigUint64(CHECKED_FROM, true));
  if (length !== expected) {
    const state = length < expected ? 'truncated' : 'too long';
    throw corrupt(`it is ${state}, at ${length} bytes where its header says ${expected}`, { length, expected });
  }
  return view.getUint32(12, true);
}

function readOptions(bytes: Uint8Array): Pick<IndexSettings, 'replace' | 'transliterate' | 'holdsItems'> {
  try {
    const { replace, transliterate, holdsItems } = JSON.parse(new TextDecoder().decode(bytes.slice()));
    const isPair = (pair: unknown[]): boolean => pair.length === 2 && pair.every((text) => typeof text === 'string');
    if (replace === undefined || replace.every(isPair))
      return { replace, transliterate: transliterate === true || undefined, holdsItems };
  } catch {
    // Whatever is wrong with them, the answer is the same.
  }
  throw corrupt('its options cannot be read');
}

/** Opens a copy of a user's bytes. */
export function openBytes(bytes: Uint8Array | ArrayBuffer, ofItems = false): Collection {
  const view = bytes instanceof ArrayBuffer ? new Uint8Array(bytes) : bytes;
  if (!(view instanceof Uint8Array)) throw invalid('bytes', bytes, 'a Uint8Array or an ArrayBuffer');
  checkHeader(view, view.length);
  return openIndex(concatenate([view], residentBytes), undefined, ofItems);
}

function openSegment(image: Uint8Array, q: number, idCount: number, version: number): Segment {
  const segment = new Segment(image, q);
  validateSegment(segment, idCount);
  const { sections, rows } = segment;
  // Bitmaps of half rows always take fewer words.
  const hasRoom = sections.thirdWords.length === WORDS_PER_ROW * rows.count;
  if (hasRoom && version >= 4) return segment;
  const space = Workspace.for(BUILD_KERNELS, sections.codes.length + roomForThirds(rows.count));
  if (!hasRoom)
    return new Segment(imageOf({ ...sections, thirdStarts: undefined, thirdWords: undefined }, rows, space), q);
  indexThirds(rows, sections, space);
  return segment;
}

/** Opens an index in place. `bytes` must be aligned to eight, and are the index's from then on. `crc` saves computing it again. */
export function openIndex(bytes: Uint8Array, crc?: number, ofItems = false): Collection {
  const expected = checkHeader(bytes, bytes.length);
  const found = crc ?? checksum([bytes.subarray(CHECKED_FROM)]);
  if (found !== expected) throw corrupt('its checksum does not match', { expected, found });

  const parts = unpack(bytes.subarray(HEADER_BYTES));
  const firstSegment = 2 + Math.min(bytes[8], 3);
  if (parts.length < firstSegment) throw corrupt('parts are missing');
  const options = bytes[8] === 1 ? {} : readOptions(parts[3]);
  if (Boolean(options.holdsItems) !== ofItems) {
    const kind = ofItems ? 'FuzzyIndex' : 'RecordIndex';
    throw conflict(`This index was saved by a ${kind}.`, `Open it with ${kind}.fromBytes.`, { kind });
  }
  // The header's version is outside the checksum. Older versions differ in their number of parts.
  const [q, mode, idCount, version = Math.min(bytes[8], 3)] = intsOf(parts[0]);
  if (version !== bytes[8]) throw corrupt('it has two different versions');
  if (!(q >= 1 && q <= MAX_Q && mode in NORMALIZE_MODES && idCount >= 0 && idCount <= MAX_ROWS)) {
    throw corrupt('its settings are out of range', { q, mode, idCount });
  }
  const segments = parts.slice(firstSegment).map((image) => openSegment(image, q, idCount, bytes[8]));
  const collection = new Collection({ q, normalize: NORMALIZE_MODES[mode], ...options }, segments);
  collection.saved = { formatVersion: bytes[8], bytes: bytes.length };
  collection.idCount = idCount;
  // Views would keep the old bytes alive beside the new segments.
  const [removed, attachment] = [parts[1], parts[2]].map((part) => (bytes[8] === 1 ? sharedCopy(part) : part));
  collection.removed = intsOf(removed);
  collection.removedCount = collection.removed.reduce((sum, bits) => sum + popcount(bits), 0);
  collection.attachment = attachment;
  const aliases = bytes[8] < 3 ? new Int32Array(0) : intsOf(parts[4]);
  if (!aliases.every((id, at) => id > (aliases[at - 1] ?? 0) && id < idCount))
    throw corrupt('its aliases are out of order');
  collection.aliases = new Aliases(aliases);
  collection.removedAliases = aliases.filter((id) => hasBit(collection.removed, id)).length;
  const entries = segments.reduce((sum, segment) => sum + segment.entryCount, 0);
  if (collection.size < 0 || collection.size > entries) throw corrupt('it lacks some of its ids');
  return collection;
}

/** Builds each segment again from its own texts, and checks that it comes out the same. */
export function verifyIndex(collection: Collection): void {
  for (const segment of collection.segments()) {
    const draft = redraft([segment], collection.settings, new Int32Array(0));
    const [rebuilt, own] = [new Segment(buildImage(draft), segment.q).pieces(), segment.pieces()];
    const same = rebuilt.every(
      (piece, at) => piece.length === own[at].length && piece.every((byte, i) => byte === own[at][i]),
    );
    if (!same) throw corrupt('its bitmaps are not those of its texts');
  }
}
