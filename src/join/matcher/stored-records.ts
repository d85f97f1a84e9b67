/** A matcher's records, as text, found by their keys. A record's id is its age, and stays when the record is edited. */
import { parse, stringify } from 'devalue';
import { ByteList } from '../../indexer/byte-list.js';
import { corrupt, intsOf } from '../../indexer/parts.js';
import { checkIterable, conflict, describe, invalid } from '../../support/checks.js';
import { messageOf } from '../../support/errors.js';
import { IntList } from '../../support/int-list.js';
import { checkKey, type PrimaryKey } from '../../support/primary-key.js';
import { fingerprintOf } from '../auto/cell-text.js';
import { NONE, Postings } from './postings.js';

export type Fields = Record<string, unknown>;

/** A record that has been checked, and the id that it has or will get. */
export interface Entry {
  id: number;
  record: Fields;
  text: string;
}

const [encoder, decoder] = [new TextEncoder(), new TextDecoder()];
/** The arrays that `packed` gives. */
export const STORED_PARTS = 4;

export function checkRecord(name: string, record: unknown): Fields {
  if (typeof record !== 'object' || record === null || Array.isArray(record)) throw invalid(name, record, 'an object');
  return record as Fields;
}

function survivesJson(value: unknown): boolean {
  return typeof value === 'string' || typeof value === 'boolean' || value === null || Number.isFinite(value);
}

/** JSON where that loses nothing. devalue, whose text is an array, also keeps dates, maps, sets and big integers. */
function textOf(record: Fields, name: string): string {
  if (Object.values(record).every(survivesJson)) return JSON.stringify(record);
  try {
    // An escape keeps half of a surrogate pair, which UTF-8 cannot hold.
    return stringify(record).replace(/\p{Surrogate}/gu, (half) => JSON.stringify(half).slice(1, -1));
  } catch (cause) {
    const remedy = 'Give plain objects, which may hold arrays, dates, maps and sets.';
    throw conflict(`${name} cannot be stored: ${messageOf(cause)}.`, remedy, { cause });
  }
}

function fingerprintOfKey(key: PrimaryKey): number {
  return fingerprintOf(JSON.stringify(key));
}

export class StoredRecords {
  size = 0;
  /** Those of records that were removed or edited. */
  deadBytes = 0;
  readonly bytes = new ByteList();
  /** Per id, where its text starts and ends. A removed one has none. */
  private readonly spans = new IntList();
  private readonly keys: Postings;

  /** Empty, or from the parts that `packed` gave. */
  constructor(
    readonly primaryKey: string,
    /** All that its records have had. */
    readonly columns = new Set<string>(),
    parts?: Uint8Array[],
  ) {
    this.keys = new Postings(...(parts?.slice(2).map(intsOf) ?? []));
    if (parts === undefined) return;
    Object.assign(this.bytes, { items: parts[0], length: parts[0].length });
    this.spans = IntList.of(intsOf(parts[1]));
    this.size = this.idCount;
    if (this.keys.entries.length !== this.size || this.spans.items[2 * this.size - 1] >>> 0 !== parts[0].length)
      throw corrupt('its records do not add up');
  }

  get idCount(): number {
    return this.spans.length / 2;
  }

  has(id: number): boolean {
    return this.spans.items[2 * id] !== this.spans.items[2 * id + 1];
  }

  /** A new copy each time. */
  at(id: number): Fields {
    const text = decoder.decode(this.bytesAt(id));
    return text[0] === '{' ? JSON.parse(text) : parse(text);
  }

  keyOf(record: Fields): PrimaryKey {
    return record[this.primaryKey] as PrimaryKey;
  }

  idOf(key: PrimaryKey): number {
    if (typeof key !== 'string' && typeof key !== 'number') return NONE;
    const ids = this.keys.listAt(this.keys.find(fingerprintOfKey(key)));
    return ids.find((id) => this.has(id) && this.keyOf(this.at(id)) === key) ?? NONE;
  }

  /** Refuses a key that is not there, or that comes twice. */
  idsOf(keys: Iterable<PrimaryKey>): number[] {
    const ids = new Set<number>();
    for (const key of keys) {
      const id = this.idOf(checkKey(`keys[${ids.size}]`, key));
      if (id === NONE)
        throw conflict(`No record has the key ${describe(key)}.`, 'Give only keys that are there.', { key });
      if (ids.size === ids.add(id).size)
        throw conflict(`The key ${describe(key)} is given twice.`, 'Give each once.', { key });
    }
    return [...ids];
  }

  /** Checks the records and their keys, and changes nothing. */
  prepare(records: Iterable<object>): Entry[] {
    const { primaryKey } = this;
    const places = new Map<PrimaryKey, number>();
    let next = this.idCount;
    return Array.from(checkIterable('records', records), (given, at) => {
      const record = { ...checkRecord(`records[${at}]`, given) };
      if (record[primaryKey] === undefined || record[primaryKey] === null) {
        const remedy = `Give each record one. This one has: ${Object.keys(record).join(', ') || 'nothing'}.`;
        throw conflict(`records[${at}] has no key, ${describe(primaryKey)}.`, remedy, { at });
      }
      const key = checkKey(`The key of records[${at}]`, record[primaryKey]);
      if (places.has(key)) {
        const problem = `records[${places.get(key)}] and records[${at}] have the same key, ${describe(key)}.`;
        throw conflict(problem, 'Give each record a key of its own.', { at, key });
      }
      places.set(key, at);
      const id = this.idOf(key);
      return { id: id === NONE ? next++ : id, record, text: textOf(record, `records[${at}]`) };
    });
  }

  /** Needs new entries in the order that they were prepared. */
  put({ id, record, text }: Entry): void {
    const { bytes, spans, keys } = this;
    if (id < this.idCount) this.remove(id);
    else {
      keys.append(keys.add(fingerprintOfKey(this.keyOf(record))), id);
      spans.reserve(2);
      spans.length += 2;
    }
    spans.items[2 * id] = bytes.length;
    bytes.length += encoder.encodeInto(text, bytes.reserve(3 * text.length).subarray(bytes.length)).written;
    spans.items[2 * id + 1] = bytes.length;
    this.size++;
    for (const name in record) this.columns.add(name);
  }

  remove(id: number): void {
    this.deadBytes += this.bytesAt(id).length;
    this.spans.items.fill(0, 2 * id, 2 * id + 2);
    this.size--;
  }

  /** `ids` has each id's new number. Nothing of a removed record is left. */
  packed(ids: Int32Array): ArrayBufferView[] {
    const [bytes, spans] = [new Uint8Array(this.bytes.length - this.deadBytes), new Int32Array(2 * this.size)];
    for (let id = 0, end = 0; id < ids.length; id++) {
      if (ids[id] === NONE) continue;
      const own = this.bytesAt(id);
      bytes.set(own, end);
      spans[2 * ids[id]] = end;
      end += own.length;
      spans[2 * ids[id] + 1] = end;
    }
    return [bytes, spans, ...this.keys.packed(ids)];
  }

  private bytesAt(id: number): Uint8Array {
    return this.bytes.items.subarray(this.spans.items[2 * id] >>> 0, this.spans.items[2 * id + 1] >>> 0);
  }
}
