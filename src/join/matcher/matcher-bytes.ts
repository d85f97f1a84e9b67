/**
 * A whole matcher as bytes, little-endian. `docs/formats.md` describes it.
 *
 *   | magic (8) | version (4) | CRC-32 of all that follows (4) | length (8) | parts: description, groups, records, rows |
 */
import { checksum } from '../../indexer/checksum.js';
import { bytesOf, corrupt, framed, intsOf, totalLength, unpack } from '../../indexer/parts.js';
import { HEADER_BYTES, looksLikeMatcher, MATCHER_MAGIC } from '../../io/store/matcher-header.js';
import { GramsieveError } from '../../support/errors.js';
import { checkModel } from '../auto/saved-model.js';
import { GroupedRecords } from './grouped-records.js';
import { LastingGroups } from './lasting-groups.js';
import { numberKept } from './postings.js';
import type { Settings } from './settings.js';
import { type SavedDecisions, StandingDecisions } from './standing-decisions.js';
import { STORED_PARTS, StoredRecords } from './stored-records.js';
import { type Learning, StoredRows } from './stored-rows.js';

export const MATCHER_VERSION = 1;
const CHECKED_FROM = 16;
/** Less is not worth the clearing out. */
const LEAST_DEAD = { rows: 256, bytes: 2 ** 20 };
const REMEDY = 'Restore a copy, or build it again, which numbers the groups anew.';

interface Description {
  settings: Settings;
  learning?: Learning;
  decisions: SavedDecisions;
  nextGroup: number;
  columns: string[];
}

function partsOf({ settings, records, decisions, groups, stored }: GroupedRecords): ArrayBufferView[] {
  const ids = numberKept(records.idCount, (id) => records.has(id));
  const description: Description = {
    settings,
    learning: stored?.learning,
    decisions: decisions.saved(ids),
    nextGroup: groups.nextNumber,
    columns: [...records.columns],
  };
  const text = new TextEncoder().encode(JSON.stringify(description));
  return [text, groups.packed(ids), ...records.packed(ids), ...(stored?.packed(ids) ?? [])];
}

function fromParts([text, numbers, ...rest]: Uint8Array[]): GroupedRecords {
  const { settings, learning, decisions, nextGroup, columns }: Description = JSON.parse(new TextDecoder().decode(text));
  if (learning !== undefined) checkModel(learning.model);
  const records = new StoredRecords(settings.primaryKey, new Set(columns), rest.slice(0, STORED_PARTS));
  const groups = new LastingGroups(nextGroup, intsOf(numbers));
  const stored = learning && new StoredRows(settings, learning, rest.slice(STORED_PARTS));
  if (groups.numbers.length !== records.size || (stored?.rowOf.length ?? 0) !== records.size)
    throw corrupt('it lacks some of its records');
  return new GroupedRecords(settings, records, new StandingDecisions(decisions), groups, stored);
}

/** The same, and once that is half of all, without what removals and edits have left behind. */
export function tidied(grouped: GroupedRecords): GroupedRecords {
  const { records, stored } = grouped;
  const isWasteful = (dead: number, all: number, least: number): boolean => dead >= least && 2 * dead > all;
  return isWasteful(records.deadBytes, records.bytes.length, LEAST_DEAD.bytes) ||
    isWasteful(stored?.removedRows ?? 0, stored?.count ?? 0, LEAST_DEAD.rows)
    ? fromParts(partsOf(grouped).map(bytesOf))
    : grouped;
}

/** The pieces of the saved form, in order. */
export function matcherPieces(grouped: GroupedRecords): Uint8Array[] {
  const [header, body] = [new Uint8Array(HEADER_BYTES), framed(partsOf(grouped))];
  const view = new DataView(header.buffer);
  header.set(MATCHER_MAGIC);
  view.setUint32(8, MATCHER_VERSION, true);
  view.setBigUint64(CHECKED_FROM, BigInt(totalLength([header, ...body])), true);
  view.setUint32(12, checksum([header.subarray(CHECKED_FROM), ...body]), true);
  return [header, ...body];
}

function damaged(cause: string, details: Record<string, unknown> = {}): GramsieveError {
  return new GramsieveError('CORRUPT_INDEX', `The matcher is damaged: ${cause}.`, REMEDY, details);
}

/** Checks the first bytes of a matcher of `length` bytes. */
export function checkMatcherHeader(head: Uint8Array, length: number): void {
  if (!looksLikeMatcher(head)) {
    const problem = `This is not a gramsieve matcher: ${length === 0 ? 'it is empty' : 'it does not start as one does'}.`;
    throw new GramsieveError('NOT_AN_INDEX', problem, 'Make one with "gramsieve index --auto --key COLUMN".');
  }
  if (length < HEADER_BYTES) throw damaged(`it is truncated, at ${length} bytes`, { length });
  if (!MATCHER_MAGIC.every((byte, at) => head[at] === byte)) throw damaged('its first bytes have been changed');
  const view = new DataView(head.buffer, head.byteOffset, HEADER_BYTES);
  const version = view.getUint32(8, true);
  if (version !== MATCHER_VERSION) {
    const problem = `The matcher has format version ${version}, and this gramsieve reads version ${MATCHER_VERSION}.`;
    throw new GramsieveError('UNSUPPORTED_VERSION', problem, 'Upgrade gramsieve.', {
      found: version,
      supported: MATCHER_VERSION,
    });
  }
  const expected = Number(view.getBigUint64(CHECKED_FROM, true));
  const state = length < expected ? 'truncated' : 'too long';
  if (length !== expected)
    throw damaged(`it is ${state}, at ${length} bytes where its header says ${expected}`, { length, expected });
}

/** Opens it in place. `bytes` must be aligned to eight, and are the matcher's from then on. */
export function openMatcher(bytes: Uint8Array): GroupedRecords {
  checkMatcherHeader(bytes, bytes.length);
  const expected = new DataView(bytes.buffer, bytes.byteOffset).getUint32(12, true);
  if (checksum([bytes.subarray(CHECKED_FROM)]) !== expected) throw damaged('its checksum does not match');
  try {
    return fromParts(unpack(bytes.subarray(HEADER_BYTES)));
  } catch (cause) {
    if (cause instanceof RangeError && /allocation failed/i.test(cause.message)) throw cause;
    throw damaged('its parts do not fit together', { cause });
  }
}
