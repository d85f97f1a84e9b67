/** A matcher's records, rows, decisions and groups, and the changes that keep them in step. Each change checks first, so one that fails leaves all as it was. */
import { IntList } from '../../support/int-list.js';
import type { PrimaryKey } from '../../support/primary-key.js';
import type { Model } from '../auto/model.js';
import type { KeyedDecision } from '../core/decisions.js';
import { checkControl, type JoinControl } from '../core/options.js';
import { runAtOnce, type Steps } from '../core/steps.js';
import { LastingGroups } from './lasting-groups.js';
import { learnRows } from './learn-rows.js';
import { findNearest, type NearRow } from './nearest-rows.js';
import { NONE } from './postings.js';
import { findLinks, type Links, settle } from './regroup.js';
import { type Settings, tableFor } from './settings.js';
import { StandingDecisions } from './standing-decisions.js';
import { type Entry, type Fields, StoredRecords } from './stored-records.js';
import type { StoredRows } from './stored-rows.js';

/** A model of fewer records than this has seen little, and takes a second or two. It is learnt again when they have grown so many times, or fill a column anew. */
const FEW_RECORDS = 1000;
const GROWTH = 3;

/** All the records as one judgement finds them, with some entries that are not stored yet. */
export interface Judged {
  entries: readonly Entry[];
  ids: Int32Array;
  stored: StoredRows;
  links: Links;
}

export class GroupedRecords {
  constructor(
    readonly settings: Settings,
    readonly records = new StoredRecords(settings.primaryKey),
    readonly decisions = new StandingDecisions(),
    readonly groups = new LastingGroups(),
    /** Absent until there has been a record to learn from. */
    public stored?: StoredRows,
  ) {}

  entryAt(id: number): { key: PrimaryKey; group: number; record: Fields } {
    const record = this.records.at(id);
    return { key: this.records.keyOf(record), group: this.groups.numbers.items[id], record };
  }

  /** It changes nothing. */
  *judgeAll(entries: readonly Entry[], control: JoinControl, given?: Model): Steps<Judged> {
    const { settings, records, decisions } = this;
    const all = Array.from({ length: records.idCount }, (_, id) => (records.has(id) ? records.at(id) : undefined));
    for (const { id, record } of entries) all[id] = record;
    const ids = Int32Array.from(all.keys()).filter((id) => all[id] !== undefined);
    const recordAt = (at: number): Fields => all[ids[at]] as Fields;
    const table = tableFor(settings, { count: ids.length, rowAt: recordAt });
    const model = given ?? (settings.isModelGiven ? this.stored?.learning.model : undefined);
    const taught = decisions.about(table, (at) => decisions.labelsOf(recordAt(at), ids[at]));
    const learnt = yield* learnRows({ settings, table, ids, decisions: taught, model, control });
    return { entries, ids, ...learnt };
  }

  /** Like each change, it returns the ids whose group has another number now. */
  adopt({ entries, ids, stored, links }: Judged): number[] {
    for (const entry of entries) this.store(entry);
    for (let id = stored.rowOf.length; id < this.records.idCount; id++) stored.attach(id, NONE);
    this.stored = stored;
    return this.groups.renumber(ids, settle(stored, this.decisions, ids, links));
  }

  upsert(entries: readonly Entry[]): number[] {
    const { stored, records, decisions } = this;
    for (const [at, { record }] of entries.entries()) stored?.checkColumns(`records[${at}]`, record);
    if (entries.length === 0) return [];
    if (stored === undefined || this.isOutgrownBy(stored, entries))
      return this.adopt(runAtOnce(this.judgeAll(entries, checkControl({}))));
    // Reading a record can fail, as it does for a rule's cell that is too long.
    if (stored.judging.rules) for (const { record } of entries) stored.probe(record);
    this.groups.makeRings(records);
    const touched: number[] = [];
    for (const entry of entries) {
      const { id, record } = entry;
      const [before, labels] = [id < records.idCount ? records.at(id) : undefined, decisions.labelsAt(id)];
      const isSame = before !== undefined && stored.readsAlike(before, record);
      if (before !== undefined && !isSame) stored.remove(id, before);
      this.store(entry);
      if (!isSame) this.addRow(stored, entry);
      if (!isSame || decisions.labelsAt(id).length > labels.length) touched.push(id);
    }
    return this.regroup(touched);
  }

  remove(ids: readonly number[]): number[] {
    const { stored, records } = this;
    this.groups.makeRings(records);
    for (const id of ids) {
      stored?.remove(id, records.at(id));
      records.remove(id);
      this.decisions.label(id, []);
    }
    return this.regroup(ids);
  }

  decide(keyed: readonly KeyedDecision[]): number[] {
    const { records, decisions } = this;
    const named = new Set(keyed.flatMap(({ lefts, rights }) => [...lefts, ...rights]).map(Number));
    const touched: number[] = [];
    decisions.add(keyed);
    this.groups.makeRings(records);
    for (let id = 0; id < records.idCount && named.size > 0; id++) {
      if (!records.has(id)) continue;
      decisions.label(id, decisions.labelsOf(records.at(id), id));
      if (decisions.labelsAt(id).some((label) => named.has(label))) touched.push(id);
    }
    return this.regroup(touched);
  }

  private isOutgrownBy(stored: StoredRows, entries: readonly Entry[]): boolean {
    const [{ learntFrom }, { size, idCount }] = [stored.learning, this.records];
    if (this.settings.isModelGiven || learntFrom >= FEW_RECORDS) return false;
    const added = entries.filter(({ id }) => id >= idCount).length;
    return size + added > GROWTH * learntFrom || stored.newlyVaried(entries.map(({ record }) => record)).length > 0;
  }

  private store(entry: Entry): void {
    this.records.put(entry);
    this.groups.admit(entry.id);
    this.decisions.label(entry.id, this.decisions.labelsOf(entry.record, entry.id));
  }

  private addRow(stored: StoredRows, { id, record }: Entry): void {
    const probe = stored.probe(record);
    const { equal, near } = findNearest(stored, this.records, probe);
    stored.add(id, probe, equal);
    if (equal === NONE) this.link(stored, id, near);
  }

  private link(stored: StoredRows, id: number, near: readonly NearRow[]): void {
    const own = stored.rowOf.items[id];
    for (const { row, cosine, score } of near) if (row !== own) stored.neighbours.link(own, row, cosine, score);
  }

  /** The records whose groups a change to these can reach: those that they match or are accepted with, and then whole groups and rows. */
  private reachOf(stored: StoredRows, touched: readonly number[]): Int32Array {
    const { records, decisions, groups } = this;
    const open = [...touched];
    for (const id of touched) {
      for (const other of decisions.idsDecidedWith(decisions.labelsAt(id), true)) open.push(other);
      if (stored.rowOf.items[id] === NONE) continue;
      stored.neighbours.forEach(stored.rowOf.items[id], (row, score) => {
        if (score >= this.settings.minScore) open.push(stored.firstOf(row));
      });
    }
    const [seen, rows, ids] = [new Set<number>(), new Set([NONE]), new IntList()];
    for (const first of open) {
      if (seen.has(first)) continue;
      for (const id of groups.membersOf(first)) {
        seen.add(id);
        if (records.has(id)) ids.push(id);
        const row = stored.rowOf.items[id];
        if (rows.size === rows.add(row).size || stored.isVague(row)) continue;
        for (const other of stored.idsOf(row)) open.push(other);
      }
    }
    return ids.view().sort();
  }

  private regroup(touched: readonly number[]): number[] {
    const { stored, records, decisions, groups } = this;
    if (stored === undefined) return [];
    const ids = this.reachOf(stored, touched);
    const group = (): Int32Array => settle(stored, decisions, ids, findLinks(stored, records, ids));
    let firsts = group();
    const fresh = new Set(touched);
    // A row keeps only its nearest edges, and those may all have gone. So a part looks again before it is split off.
    const parted = groups.partedBy(ids, firsts).filter((id) => stored.rowOf.items[id] !== NONE && !fresh.has(id));
    for (const id of parted) this.link(stored, id, findNearest(stored, records, stored.probe(records.at(id))).near);
    if (parted.length > 0) firsts = group();
    return groups.renumber(ids, firsts);
  }
}
