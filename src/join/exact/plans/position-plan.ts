/**
 * The plan for rows that may have many edits. Cut a probe into N pieces of q characters: a row within k edits has
 * T = N − k of them, and each within k / 2 of where the difference in length puts it. Long texts share most short grams
 * by chance, but seldom in the same place.
 *
 * So a tile has a bitmap for each gram in each zone of positions, found by a hash. Collisions only let more rows through.
 */
import { lowestBit } from '../../../bitmaps/ewah/words.js';
import { Tile } from '../../../bitmaps/threshold/tile.js';
import { IntList } from '../../../support/int-list.js';
import { hashGrams } from '../../../text/gram-hash.js';
import type { EditBound } from './edit-bound.js';
import { lengthOf, readRow } from './packed-rows.js';
import { MAX_STRETCH_ROW, RareStretches } from './rare-stretches.js';
import { bandsOf, sweepTiles, type TilePlan } from './tiles.js';
import type { Hits } from './window.js';

/** A tile's rows are of about one length, so that one q and one zone width suit them all. */
const LENGTH_SPREAD = 1.12;
const TILE_ROWS = 512;
/** Bitmaps for each bit that a row sets. More collide less, and leave the cache sooner. */
const SPARSENESS = 24;
/** Pieces for each edit. More are shorter, and so met more often by chance; fewer leave too low a T. */
const PIECES_PER_EDIT = 1.25;
const LONGEST_PIECE = 8;
/** What a character of text tells, in nats. */
const CHARACTER_INFORMATION = 1.6;
/** About how many more edits a character of unrelated texts takes than their pieces tell. It sets only the time. */
const EXCESS_PER_CHARACTER = 0.5;
/** With fewer candidates in a tile, looking for what they all share costs more than it could save. */
const MANY_CANDIDATES = 16;
/** A piece counts as shared if all but one of this many candidates have it. */
const SAMPLED_CANDIDATES = 8;
/** The cells of `RareStretches` that take about as long as comparing one candidate. */
const CELLS_PER_COMPARISON = 200;
const ZONE_MIX = 0x2545f491;

export class PositionPlan implements TilePlan {
  private readonly tile = new Tile();
  private readonly points = new IntList();
  private readonly hashes = new IntList();
  private rows: Int32Array = new Int32Array(0);
  private readonly stretches: RareStretches;
  private stretchesFilled = false;
  /** Per row of the tile. */
  private lengths: Int32Array = new Int32Array(0);
  private shortest = 0;
  private longest = 0;
  private q = 0;
  /** A piece is looked for within `reach` of its place. Zones are twice that wide, so a gram lies in two. */
  private reach = 0;
  private mask = 0;

  constructor(
    private readonly hits: Hits,
    private readonly bound: EditBound,
  ) {
    this.stretches = new RareStretches(bound.swaps);
  }

  /** Answers for these rows, which are in the table's order. */
  run(rows: Int32Array): void {
    const { hits } = this;
    for (const band of bandsOf(hits, rows, LENGTH_SPREAD)) sweepTiles(hits, band, this);
  }

  fill(all: Int32Array): number {
    const { bound, tile } = this;
    const { table } = this.hits;
    const wanted = 2 ** Math.ceil(Math.log2(2 * SPARSENESS * (1 + lengthOf(table, all[0]))));
    const bitmaps = Math.min(wanted, Tile.room(1));
    let count = Math.min(all.length, TILE_ROWS);
    while (Tile.room(count) < bitmaps) count >>= 1;
    this.rows = all.subarray(0, count);
    this.lengths = this.rows.map((row) => lengthOf(table, row));
    this.stretchesFilled = false;
    const lengths = this.lengths.toSorted();
    [this.shortest, this.longest] = [lengths[0], lengths[count - 1]];
    const room = Math.floor(this.longest / (PIECES_PER_EDIT * Math.max(1, bound.edits(this.longest, 0))));
    // Shorter pieces are nearly all found by chance in a row of this length, and then tell nothing.
    const telling = Math.floor(Math.log(1 + this.longest) / CHARACTER_INFORMATION);
    this.q = Math.max(1, Math.min(LONGEST_PIECE, Math.max(telling, room - Number(bound.swaps))));
    const edits = bound.edits(this.longest, Math.min(bound.longestMatch(this.longest), 2 * this.longest));
    this.reach = Math.ceil(edits / 2 + (this.longest - this.shortest) / 4) + 2;
    this.mask = bitmaps - 1;
    tile.reset(bitmaps, count);
    for (let place = 0; place < count; place++) this.addRow(place);
    return count;
  }

  private addRow(place: number): void {
    const { tile, q, mask, reach } = this;
    const { items, length } = readRow(this.hits.table, this.rows[place], this.points);
    const count = Math.max(0, length - q + 1);
    const hashes = this.hashes.resize(count);
    hashGrams(items, 0, 1, count, q, hashes, 0);
    // Zone z takes the grams from (2z − 1) · reach to (2z + 3) · reach, for the pieces from 2z · reach to (2z + 2) · reach.
    for (let zone = -1; (2 * zone - 1) * reach < count; zone++) {
      const mix = Math.imul(zone, ZONE_MIX);
      for (
        let at = Math.max(0, (2 * zone - 1) * reach), stop = Math.min(count, (2 * zone + 3) * reach);
        at < stop;
        at++
      ) {
        tile.set((hashes[at] + mix) & mask, place);
      }
    }
  }

  ask(probe: number, from: number, to: number): void {
    const { hits, bound, tile, q, rows, shortest, longest } = this;
    const own = hits.window.rows[probe];
    const length = lengthOf(hits.own, own);
    const edits = bound.edits(length, longest);
    if (length + edits < shortest || length - edits > longest) return;
    const step = q + Number(bound.swaps);
    // The zones allow for no longer probe than this. One that a very low bound lets match is compared with every row.
    const pieces = length > 2 * longest || length < q ? 0 : Math.floor((length - q) / step) + 1;
    const inputs = this.hashes.resize(pieces);
    hashGrams(readRow(hits.own, own, this.points).items, 0, step, pieces, q, inputs, 0);
    const lead = Math.round((shortest + longest) / 4 - length / 2);
    for (let piece = 0; piece < pieces; piece++) {
      const zone = Math.max(-1, Math.floor((piece * step + lead) / (2 * this.reach)));
      inputs[piece] = (inputs[piece] + Math.imul(zone, ZONE_MIX)) & this.mask;
    }
    const candidates = tile.atLeast(inputs, pieces, pieces - edits, from, to);
    if (candidates.length >= MANY_CANDIDATES && longest <= MAX_STRETCH_ROW) this.narrow(candidates, pieces, step);
    const { items, length: found } = candidates;
    for (let i = 0, afterId = hits.afterId(probe); i < found; i++) {
      const row = rows[items[i]];
      const rowLength = lengthOf(hits.table, row);
      const allowed = bound.edits(length, rowLength);
      if (hits.table.lastIds[row] <= afterId || Math.abs(length - rowLength) > allowed) continue;
      const spare = allowed - (pieces - tile.countOf(items[i]));
      if (spare >= 0 && this.beginsAlike(probe, items[i], pieces, spare)) bound.verify(hits, probe, row, allowed);
    }
  }

  /** Drops the candidates that are too far from the probe outside the pieces that nearly all of them have. */
  private narrow(candidates: IntList, pieces: number, step: number): void {
    const { stretches, lengths, points } = this;
    const { positions } = stretches;
    const { items, length: found } = candidates;
    positions.length = 0;
    for (let piece = 0; piece * step < points.length; piece++) {
      if (piece < pieces && this.isShared(candidates, piece, piece * step)) continue;
      for (let at = piece * step; at < Math.min(points.length, (piece + 1) * step); at++) positions.push(at);
    }
    let kept = 0;
    for (let first = 0, end = 0; first < found; first = end) {
      const word = items[first] >> 5;
      const length = lengths[items[first]];
      let close = 0;
      for (; end < found && items[end] >> 5 === word && lengths[items[end]] === length; end++) close |= 1 << items[end];
      const edits = this.bound.edits(points.length, length);
      const lead = length - points.length;
      const spare = edits - Math.abs(lead);
      if (spare < 0) continue;
      if (positions.length > spare && positions.length * (edits + 1) < (end - first) * CELLS_PER_COMPARISON) {
        if (!this.stretchesFilled) stretches.fill(this.hits.table, this.rows, this.longest);
        this.stretchesFilled = true;
        close = stretches.keepClose(points.items, word, close, lead, edits);
      }
      for (; close !== 0; close &= (close - 1) | 0) items[kept++] = 32 * word + lowestBit(close);
    }
    candidates.length = kept;
  }

  /** Whether nearly all candidates have the probe's piece, which starts at `from`. */
  private isShared({ items, length }: IntList, piece: number, from: number): boolean {
    let holders = 0;
    let row = 0;
    for (let i = 0; i < SAMPLED_CANDIDATES; i++) {
      const place = items[Math.floor((i * length) / SAMPLED_CANDIDATES)];
      if (this.tile.holds(this.hashes.items[piece], place) === 0) continue;
      holders++;
      row = this.rows[place];
    }
    if (holders < SAMPLED_CANDIDATES - 1) return false;
    // A rare piece may have the hash of a shared one, so one holder's text has to bear it out.
    const { points, starts } = this.hits.table;
    const last = Math.min(starts[row + 1] - this.q, starts[row] + from + this.reach);
    for (let start = starts[row] + Math.max(0, from - this.reach); start <= last; start++) {
      let same = 0;
      while (same < this.q && points[start + same] === this.points.items[from + same]) same++;
      if (same === this.q) return true;
    }
    return false;
  }

  /**
   * Each piece that a row lacks takes an edit, which leaves few to spare. So the probe's beginning may have only those
   * and the ones for its own pieces, and an unrelated row fails that long before it would exceed the whole bound.
   */
  private beginsAlike(probe: number, place: number, pieces: number, spare: number): boolean {
    const step = this.q + Number(this.bound.swaps);
    const length = 32 * Math.ceil((spare / EXCESS_PER_CHARACTER + 8) / 32);
    // A swap across the end of the beginning spoils the piece that starts there, so that one counts as inside.
    const inside = Math.floor(length / step) + 1;
    if (2 * inside > pieces) return true;
    let edits = spare;
    for (let piece = 0; piece < inside; piece++) edits += 1 - this.tile.holds(this.hashes.items[piece], place);
    return this.bound.beginsWithin(this.hits, probe, this.rows[place], length, edits);
  }
}
