import { Aliases } from './aliases.js';
import { asciiRulesOf } from './coded-texts.js';
import { Draft, type IndexSettings } from './draft.js';
import { intsOf, sharedBytes } from './parts.js';
import { buildImage } from './sections.js';
import { Segment } from './segment.js';

/** A segment is merged into the one before it unless that is this many times larger. Lower means more segments to search; higher, more rebuilding. */
const GROWTH = 4;

export function hasBit(bits: Int32Array, index: number): boolean {
  return index >>> 5 < bits.length && (bits[index >>> 5] & (1 << (index & 31))) !== 0;
}

/**
 * The changing contents of an index. Segments are immutable, so added texts wait in a draft until the next read makes
 * a small segment of them, and segments of like size are merged: each text is rebuilt O(log n) times in all.
 * Removed ids are marked, and dropped at their segment's next merge.
 */
export class Collection {
  readonly settings: IndexSettings;
  readonly asciiRules: number | undefined;
  /** Ids given out so far. Each name of a row has its own. */
  idCount = 0;
  /** One bit per removed id. */
  removed: Int32Array = new Int32Array(0);
  removedCount = 0;
  aliases = new Aliases();
  /** How many of the removed ids are aliases. */
  removedAliases = 0;
  /** Bytes that travel with the index; the command line keeps its source's records here. */
  attachment: Uint8Array = new Uint8Array(0);
  /** The file that it was opened from. */
  saved: { formatVersion: number; bytes: number } | undefined;
  private built: readonly Segment[];
  private draft: Draft | undefined;
  private changed = false;
  private removedIsLent = false;

  constructor(settings: IndexSettings, segments: readonly Segment[] = []) {
    this.settings = settings;
    this.asciiRules = asciiRulesOf(settings);
    this.built = segments;
  }

  get size(): number {
    return this.idCount - this.removedCount;
  }

  /** The rows so far, with the removed ones. */
  get rowCount(): number {
    return this.idCount - this.aliases.count;
  }

  /** The rows that have not been removed. */
  get rowsLeft(): number {
    return this.size - this.aliases.count + this.removedAliases;
  }

  /** Adds a row with several names, and returns its number. */
  addRow(names: readonly string[], weight: number): number {
    names.forEach((name, at) => {
      const id = this.add(name, weight);
      if (at > 0) this.aliases.add(id);
    });
    return this.rowCount - 1;
  }

  idsOf(row: number): number[] {
    const first = this.aliases.firstOf(row);
    return Array.from({ length: this.aliases.firstOf(row + 1) - first }, (_, at) => first + at);
  }

  removeRow(row: number): boolean {
    const ids = this.idsOf(row).filter((id) => this.remove(id));
    this.removedAliases += Math.max(0, ids.length - 1);
    return ids.length > 0;
  }

  add(text: string, weight: number): number {
    this.draft ??= new Draft(this.settings);
    this.draft.add(this.idCount, text, weight);
    this.changed = true;
    return this.idCount++;
  }

  remove(id: number): boolean {
    if (id >= this.idCount || hasBit(this.removed, id)) return false;
    const short = id >>> 5 >= this.removed.length;
    if (short || this.removedIsLent) {
      const copy = intsOf(sharedBytes(short ? 8 * Math.ceil(this.idCount / 32) : this.removed.byteLength));
      copy.set(this.removed);
      this.removed = copy;
      this.removedIsLent = false;
    }
    this.removed[id >>> 5] |= 1 << (id & 31);
    this.removedCount++;
    this.changed = true;
    return true;
  }

  /** The text and weight that were given with an id, unless a merge has dropped it. */
  find(id: number): ReturnType<Segment['find']> {
    return this.segments().reduce(
      (found: ReturnType<Segment['find']>, segment) => found ?? segment.find(id),
      undefined,
    );
  }

  /** The contents as they are now, in shared memory that later changes leave alone. */
  snapshot(): Collection {
    const copy = new Collection(this.settings, this.segments());
    copy.idCount = this.idCount;
    copy.removed = this.removed;
    copy.removedCount = this.removedCount;
    copy.aliases = new Aliases(this.aliases.view());
    copy.removedAliases = this.removedAliases;
    copy.attachment = this.attachment;
    this.removedIsLent = true;
    return copy;
  }

  /** The segments, oldest ids first, with every change so far. */
  segments(): readonly Segment[] {
    if (this.changed) this.settle();
    return this.built;
  }

  private settle(): void {
    const segments = [...this.built];
    if (this.draft !== undefined) segments.push(this.seal(this.draft));
    const entries = segments.reduce((sum, segment) => sum + segment.entryCount, 0);
    const mostlyRemoved = entries > 2 * this.size;
    let first = mostlyRemoved ? 0 : segments.length - 1;
    for (let tail = segments[first]?.entryCount; first > 0 && segments[first - 1].entryCount < GROWTH * tail; ) {
      tail += segments[--first].entryCount;
    }
    if (mostlyRemoved || first < segments.length - 1) {
      segments.push(this.seal(redraft(segments.splice(first), this.settings, this.removed)));
    }
    this.built = segments.filter((segment) => segment.entryCount > 0);
    this.draft = undefined;
    this.changed = false;
  }

  private seal(draft: Draft): Segment {
    return new Segment(buildImage(draft), this.settings.q);
  }
}

/** A draft of the segments' texts, less the removed ones. */
export function redraft(segments: readonly Segment[], settings: IndexSettings, removed: Int32Array): Draft {
  const draft = new Draft(settings);
  for (const segment of segments) {
    const { firstId, rows } = segment.rowsById();
    for (let id = firstId; id < firstId + rows.length; id++) {
      const found = hasBit(removed, id) ? undefined : segment.find(id);
      if (found !== undefined) draft.add(id, found.text, found.weight);
    }
  }
  return draft;
}
