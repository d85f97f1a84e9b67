/** The public face of a matcher: it checks arguments, and turns ids into keys. */
import { concatenate } from '../../indexer/parts.js';
import { checkFraction, checkInteger, checkIterable, checkOptions, conflict, invalid } from '../../support/checks.js';
import type { PrimaryKey } from '../../support/primary-key.js';
import type { Reason } from '../auto/reasons.js';
import { checkControl, RUN_OPTIONS, type RunOptions } from '../core/options.js';
import type { RecordDecision } from '../library/input.js';
import type { JudgementOptions } from '../library/judged.js';
import type { GroupedRecords } from './grouped-records.js';
import {
  buildMatcher,
  findMatches,
  judgeAgain,
  labelDecisions,
  matcherPieces,
  openMatcher,
  tidied,
} from './operations.js';

/** Options of `RecordMatcher.build`. */
export interface MatcherOptions extends JudgementOptions {
  /** The property whose value, a string or a number, is different for every record. */
  primaryKey: string;
  /** A property. Records match only if their values of it agree and are not blank. */
  blocks?: string;
}

/** A key, and the number of its record's group. */
export interface KeyGroup {
  key: PrimaryKey;
  group: number;
}

/** A stored record that seems to be the same thing as another. */
export interface StoredMatch<Row> extends KeyGroup {
  record: Row;
  /** From 0 to 1. */
  score: number;
  reasons: Reason[];
}

export const DEFAULT_MATCHES = 10;

/** For the files and the command line. */
export let contentsOf: <Row extends object>(matcher: RecordMatcher<Row>) => GroupedRecords;
export let matcherOf: <Row extends object>(grouped: GroupedRecords) => RecordMatcher<Row>;

/**
 * Records with keys, in groups that seem to be one thing each. It answers for a new record at once, and follows the table
 * as that changes. A group's number is never given to another. Like `findDuplicateRecords`, it is a judgement.
 */
export class RecordMatcher<Row extends object = Record<string, unknown>> {
  #grouped: GroupedRecords;
  #changes = 0;

  static {
    contentsOf = (matcher) => matcher.#grouped;
    matcherOf = (grouped) => new RecordMatcher(grouped);
  }

  private constructor(grouped: GroupedRecords) {
    if (!grouped?.records) throw conflict('A matcher is not made with new.', 'Use RecordMatcher.build.');
    this.#grouped = grouped;
  }

  /** Learns the records and groups them. It keeps copies. */
  static async build<Row extends object>(records: Iterable<Row>, options: MatcherOptions): Promise<RecordMatcher<Row>> {
    return new RecordMatcher(await buildMatcher(records, options));
  }

  /** Opens a copy of what `toBytes` gave. Nothing is learnt again. */
  static fromBytes<Row extends object = Record<string, unknown>>(bytes: Uint8Array | ArrayBuffer): RecordMatcher<Row> {
    if (!(bytes instanceof Uint8Array || bytes instanceof ArrayBuffer))
      throw invalid('bytes', bytes, 'a Uint8Array or an ArrayBuffer');
    return new RecordMatcher(openMatcher(new Uint8Array(bytes instanceof ArrayBuffer ? bytes.slice(0) : bytes)));
  }

  get size(): number {
    return this.#grouped.records.size;
  }

  /** The stored records that seem to be this one, the best first. It needs no key, and changes nothing. */
  match(record: Partial<Row>, options: { limit?: number; minScore?: number } = {}): StoredMatch<Row>[] {
    checkOptions(options, ['limit', 'minScore']);
    const grouped = this.#grouped;
    const { limit = DEFAULT_MATCHES, minScore = grouped.settings.minScore } = options;
    if (limit !== Number.POSITIVE_INFINITY) checkInteger('limit', limit, 0);
    const found = findMatches(grouped, record, limit, checkFraction('minScore', minScore));
    return found.map(({ id, score, reasons }) => ({ ...this.#entryAt(id), score, reasons }));
  }

  /** Adds the records, each in place of any that has its key. Returns the keys that are new, or in another group now. */
  upsert(records: Iterable<Row>): KeyGroup[] {
    return this.#report(this.#grouped.upsert(this.#grouped.records.prepare(records)));
  }

  /** Returns the keys that are in another group now. A key that is not there is an error, and then none is removed. */
  remove(keys: Iterable<PrimaryKey>): KeyGroup[] {
    return this.#report(this.#grouped.remove(this.#grouped.records.idsOf(checkIterable('keys', keys))));
  }

  /** Adds decisions, which hold from now on. Returns the keys that are in another group now. */
  decide(decisions: Iterable<RecordDecision>): KeyGroup[] {
    return this.#report(this.#grouped.decide(labelDecisions(decisions)));
  }

  /** Learns from the records as they are now, and groups them all again. The numbers last as they do under any change. */
  async relearn(options: RunOptions = {}): Promise<KeyGroup[]> {
    checkOptions(options, RUN_OPTIONS);
    const [grouped, changes, control] = [this.#grouped, this.#changes, checkControl(options)];
    if (this.size === 0) return [];
    const judged = await judgeAgain(grouped, control);
    if (this.#changes !== changes)
      throw conflict(
        'The matcher was changed while it was learning, so that learning is dropped.',
        'Call relearn again.',
      );
    return this.#report(grouped.adopt(judged));
  }

  /** Undefined for a key that is not there. */
  groupOf(key: PrimaryKey): number | undefined {
    const id = this.#grouped.records.idOf(key);
    return id < 0 ? undefined : this.#grouped.groups.numbers.items[id];
  }

  /** Every record with its key and group, the oldest first. */
  entries(): (KeyGroup & { record: Row })[] {
    const { records } = this.#grouped;
    return Array.from({ length: records.idCount }, (_, id) => id).flatMap((id) =>
      records.has(id) ? this.#entryAt(id) : [],
    );
  }

  toBytes(): Uint8Array {
    return concatenate(matcherPieces(this.#grouped), (length) => new Uint8Array(length));
  }

  #entryAt(id: number): KeyGroup & { record: Row } {
    return this.#grouped.entryAt(id) as KeyGroup & { record: Row };
  }

  #report(ids: readonly number[]): KeyGroup[] {
    const changed = ids.map((id) => this.#entryAt(id)).map(({ key, group }) => ({ key, group }));
    this.#grouped = tidied(this.#grouped);
    this.#changes++;
    return changed;
  }
}
