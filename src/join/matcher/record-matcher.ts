/** The public face of a matcher: it checks arguments, and turns ids into keys. */
import {
  checkFraction,
  checkInteger,
  checkIterable,
  checkOptions,
  checkString,
  conflict,
  invalid,
} from '../../support/checks.js';
import { checkReplace } from '../../text/replace.js';
import { CUT } from '../auto/model.js';
import type { Reason } from '../auto/reasons.js';
import { checkModel } from '../auto/saved-model.js';
import { runJudging } from '../auto/scores.js';
import { Decisions } from '../core/decisions.js';
import { checkControl, RUN_OPTIONS, type RunOptions } from '../core/options.js';
import { checkRules } from '../exact/rules/column-rules.js';
import { Partition } from '../group/partition.js';
import { checkColumnLists, JUDGEMENT_OPTIONS } from '../library/columns.js';
import { checkSplit, keyDecisions, type RecordDecision } from '../library/input.js';
import type { JudgementOptions } from '../library/judged.js';
import { GroupedRecords } from './grouped-records.js';
import { matcherBytes, openMatcher, packed } from './matcher-bytes.js';
import { findMatches } from './matches.js';
import { NONE } from './postings.js';
import { type Settings, tableFor } from './settings.js';
import { labelOf } from './standing-decisions.js';
import { checkRecord, type PrimaryKey } from './stored-records.js';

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

const DEFAULT_LIMIT = 10;
/** Removals and edits leave things behind, which are cleared out when they are half of all, and at least so many rows or bytes. */
const LEAST_DEAD = { rows: 1000, bytes: 2 ** 20 };

function checkSettings(options: MatcherOptions): Settings {
  checkOptions(options, ['primaryKey', 'blocks', ...JUDGEMENT_OPTIONS]);
  const { primaryKey, blocks, minScore = CUT } = options;
  if (typeof primaryKey !== 'string')
    throw invalid('primaryKey', primaryKey, 'the property that is different for every record');
  const [split, rules] = [
    checkSplit(options.split),
    options.rules === undefined ? undefined : checkRules(options.rules),
  ];
  if (rules?.some(({ bound }) => 'metric' in bound && bound.metric === 'tfidf'))
    throw conflict(
      'A matcher cannot keep a rule by tfidf, whose weights change with every record.',
      'Give it another metric.',
    );
  return {
    primaryKey,
    minScore: checkFraction('minScore', minScore),
    ...checkColumnLists(options),
    split: split && [...split],
    rules,
    replace: checkReplace(options.replace),
    blocks: blocks === undefined ? undefined : checkString('blocks', blocks),
    isModelGiven: options.model !== undefined,
  };
}

/** For the files and the command line. */
export let contentsOf: (matcher: RecordMatcher<object>) => GroupedRecords;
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
    if (!(grouped instanceof GroupedRecords))
      throw conflict('A matcher is not made with new.', 'Use RecordMatcher.build.');
    this.#grouped = grouped;
  }

  /** Learns the records and groups them. It keeps copies. */
  static async build<Row extends object>(records: Iterable<Row>, options: MatcherOptions): Promise<RecordMatcher<Row>> {
    const settings = checkSettings(options);
    const control = checkControl(options);
    const model = options.model === undefined ? undefined : structuredClone(checkModel(options.model));
    const grouped = new GroupedRecords(settings);
    const entries = grouped.records.prepare(records);
    const table = tableFor(settings, { count: entries.length, rowAt: (id) => entries[id].record });
    const keyed = keyDecisions(options.decisions ?? [], labelOf);
    // Decisions that contradict each other are refused here.
    if (keyed.length > 0)
      new Partition(table.count, { decisions: new Decisions(keyed, table, undefined, labelOf) }, false);
    grouped.decisions.add(keyed);
    if (entries.length > 0 || model !== undefined)
      grouped.adopt(await runJudging(grouped.judgeAll(entries, control, model), control, table.count * table.width));
    return new RecordMatcher(grouped);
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
    const { limit = DEFAULT_LIMIT, minScore = grouped.settings.minScore } = options;
    if (limit !== Number.POSITIVE_INFINITY) checkInteger('limit', limit, 0);
    const found = findMatches(grouped, checkRecord('record', record), limit, checkFraction('minScore', minScore));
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
    return this.#report(this.#grouped.decide(keyDecisions(decisions, labelOf)));
  }

  /** Learns from the records as they are now, and groups them all again. The numbers last as they do under any change. */
  async relearn(options: RunOptions = {}): Promise<KeyGroup[]> {
    checkOptions(options, RUN_OPTIONS);
    const [grouped, changes, control] = [this.#grouped, this.#changes, checkControl(options)];
    if (this.size === 0) return [];
    const judged = await runJudging(
      grouped.judgeAll([], control),
      control,
      this.size * (grouped.stored?.columns.length ?? 0),
    );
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
    return id === NONE ? undefined : this.#grouped.groups.numbers.items[id];
  }

  /** Every record with its key and group, the oldest first. */
  entries(): (KeyGroup & { record: Row })[] {
    const { records } = this.#grouped;
    return Array.from({ length: records.idCount }, (_, id) => id).flatMap((id) =>
      records.has(id) ? this.#entryAt(id) : [],
    );
  }

  toBytes(): Uint8Array {
    return matcherBytes(this.#grouped);
  }

  #entryAt(id: number): KeyGroup & { record: Row } {
    const { records, groups } = this.#grouped;
    const record = records.at(id);
    return { key: records.keyOf(record), group: groups.numbers.items[id], record: record as Row };
  }

  #report(ids: readonly number[]): KeyGroup[] {
    const changed = ids.map((id) => this.#entryAt(id)).map(({ key, group }) => ({ key, group }));
    const { records, stored } = this.#grouped;
    const isWasteful = (dead: number, all: number, least: number): boolean => dead >= least && 2 * dead > all;
    if (
      isWasteful(records.deadBytes, records.bytes.length, LEAST_DEAD.bytes) ||
      isWasteful(stored?.removedRows ?? 0, stored?.count ?? 0, LEAST_DEAD.rows)
    )
      this.#grouped = packed(this.#grouped);
    this.#changes++;
    return changed;
  }
}
