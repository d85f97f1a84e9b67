/** The hash table that the parts plan fills and asks, and its form in plain TypeScript. */
import { popcount } from '../../../bitmaps/ewah/words.js';
import { IntList } from '../../../support/int-list.js';
import type { EditBound } from './edit-bound.js';
import { hashOf, type Key } from './keys.js';
import { slotOf } from './packed-rows.js';
import type { Hits } from './window.js';

/** The probes of one length, ascending, and the edits that they may have from the current rows. */
export interface Partners {
  probes: Int32Array;
  length: number;
  edits: number;
  /** An edit changes the parity of two classes of letters, or of one if it changes the length. */
  flips: number;
}

/** The table's rows of one length, and how many of them any probe may find. */
export interface Group {
  from: number;
  to: number;
  length: number;
  wanted: number;
}

export interface PartsTable {
  /** Takes up some rows, and the probes that may match them. */
  open(group: Group, partners: readonly Partners[]): void;
  index(key: Key): void;
  /** Adds the hits of the probes that have a row's key at any of these places. */
  lookUp(partners: Partners, places: readonly number[]): void;
}

/** For hosts without WebAssembly SIMD, and for tables too large for its memory. */
export class PlainParts implements PartsTable {
  /** A bucket is a chain of rows, which −1 ends. */
  private readonly heads = new IntList();
  private readonly links = new IntList();
  private group: Group = { from: 0, to: 0, length: 0, wanted: 0 };
  private bits = 1;
  private lengths = [0, 0];

  constructor(
    private readonly hits: Hits,
    private readonly bound: EditBound,
  ) {}

  open(group: Group): void {
    this.group = group;
    this.bits = 32 - Math.clz32(group.wanted);
  }

  index({ spans }: Key): void {
    const { hits, bits } = this;
    const { from, to } = this.group;
    const heads = this.heads.resize(1 << bits).fill(-1, 0, 1 << bits);
    const links = this.links.resize(to - from);
    this.lengths = [spans[1] - spans[0], spans[3] - spans[2]];
    for (let row = from; row < to; row++) {
      if (hits.table.lastIds[row] <= hits.afterId(0)) continue;
      const slot = this.slotFor(hits.table, row, spans[0], spans[2]);
      links[row - from] = heads[slot];
      heads[slot] = row;
    }
  }

  lookUp({ probes, edits, flips }: Partners, places: readonly number[]): void {
    const { hits, group } = this;
    const { own, table } = hits;
    for (let i = 0; i < probes.length && probes[i] < hits.live; i++) {
      const ownRow = hits.window.rows[probes[i]];
      for (let place = 0; place < places.length; place += 2) {
        const slot = this.slotFor(own, ownRow, places[place], places[place + 1]);
        for (let row = this.heads.items[slot]; row >= 0; row = this.links.items[row - group.from]) {
          if (popcount(own.parities[ownRow] ^ table.parities[row]) > flips) continue;
          if (table.lastIds[row] > hits.afterId(probes[i]) && table.blocks[row] === own.blocks[ownRow])
            this.bound.verify(hits, probes[i], row, edits);
        }
      }
    }
  }

  private slotFor({ points, starts, blocks }: Hits['own'], row: number, first: number, second: number): number {
    const { lengths } = this;
    const start = starts[row];
    return slotOf(hashOf(points, blocks[row], start + first, lengths[0], start + second, lengths[1]), this.bits);
  }
}
