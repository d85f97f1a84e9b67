/**
 * The parts plan's table in WebAssembly. The probes are copied to its memory once, and the rows a length at a time:
 *
 *   | structures | the probes, by length | the rows | heads | checks | members | visits | pairs | room to verify |
 */
import { JOIN_KERNELS, type JoinKernels, STRUCTURE_BYTES } from '../../../kernels/join-kernels.js';
import { TAKE_OVERHEAD, Workspace } from '../../../kernels/workspace.js';
import { editScore } from '../../../text/metrics/scores.js';
import type { EditBound } from './edit-bound.js';
import { type Key, MAX_PART_EDITS } from './keys.js';
import { SHORT_COPY } from './packed-rows.js';
import type { Group, Partners, PartsTable } from './parts-table.js';
import type { Hits } from './window.js';

/** Where some texts of one length are, and their parities, blocks and ids. */
interface PackedTexts {
  texts: number;
  lists: [number, number, number];
}

const VISIT_BYTES = 16;
const PAIR_BYTES = 12;
/** Probes located, and pairs verified, in one call. More spread its cost; fewer stay in the first-level cache. */
const BATCH = 1024;

function roomToVerify(length: number): number {
  return 16 * (2 * length + 4 * MAX_PART_EDITS + 32);
}

function packTexts(
  hits: Hits,
  probes: Int32Array,
  length: number,
  { ints, units }: Workspace,
  packed: PackedTexts,
): void {
  const { points, starts, parities, blocks } = hits.own;
  const { rows } = hits.window;
  const { lists } = packed;
  for (let i = 0, first = 0; i < probes.length; i++) {
    const row = rows[probes[i]];
    ints[(lists[0] >> 2) + i] = parities[row];
    ints[(lists[1] >> 2) + i] = hits.table.blockCount > 1 ? blocks[row] : 0;
    ints[(lists[2] >> 2) + i] = hits.afterId(probes[i]);
    // Most rows follow each other, and are copied together.
    if (i + 1 < probes.length && rows[probes[i + 1]] === row + 1) continue;
    const start = starts[rows[probes[first]]];
    const end = starts[row + 1];
    const out = (packed.texts >> 1) + first * length;
    if (end - start > SHORT_COPY) units.set(points.subarray(start, end), out);
    else for (let point = start; point < end; point++) units[out + point - start] = points[point];
    first = i + 1;
  }
}

export class SimdParts implements PartsTable {
  private readonly packedProbes = new Map<number, PackedTexts>();
  private readonly run: JoinKernels;
  /** The addresses of the kernels' structures. */
  private readonly table: number;
  private readonly rows: number;
  private readonly probes: number;
  private probesEnd: number;
  private group: Group = { from: 0, to: 0, length: 0, wanted: 0 };
  private rowTexts = 0;
  private visits = 0;
  private pairs = 0;
  private room = 0;

  private constructor(
    private readonly hits: Hits,
    private readonly bound: EditBound,
    private readonly space: Workspace,
  ) {
    this.run = space.kernels(JOIN_KERNELS);
    [this.table, this.rows, this.probes] = [0, 1, 2].map(() => space.take(STRUCTURE_BYTES));
    this.probesEnd = space.top;
  }

  /** Undefined where the kernels cannot run, or cannot hold the window's probes and the largest group. */
  static for(hits: Hits, bound: EditBound, probeStarts: Int32Array, toGroup: number): SimdParts | undefined {
    const { lengths, firstRows } = hits.table;
    const textBytes = (count: number, length: number): number => count * (2 * length + 12) + 4 * (TAKE_OVERHEAD + 8);
    let probeBytes = 0;
    let groupBytes = 0;
    for (const length of hits.own.lengths)
      probeBytes += textBytes(probeStarts[length + 1] - probeStarts[length], length);
    for (let group = 0; group < toGroup; group++) {
      const [count, length] = [firstRows[group + 1] - firstRows[group], lengths[group]];
      const tableBytes = (16 + PAIR_BYTES) * count + (VISIT_BYTES + PAIR_BYTES) * BATCH + 4 + 6 * TAKE_OVERHEAD;
      groupBytes = Math.max(groupBytes, textBytes(count, length) + tableBytes + roomToVerify(length));
    }
    const space = Workspace.for(JOIN_KERNELS, 3 * (STRUCTURE_BYTES + TAKE_OVERHEAD) + probeBytes + groupBytes);
    return space && new SimdParts(hits, bound, space);
  }

  open(group: Group, partners: readonly Partners[]): void {
    const { space } = this;
    const { table } = this.hits;
    const { from, to, length, wanted } = group;
    space.top = this.probesEnd;
    for (const some of partners)
      if (!this.packedProbes.has(some.length)) this.packedProbes.set(some.length, this.copyProbes(some));
    this.probesEnd = space.top;
    const points = table.points.subarray(table.starts[from], table.starts[to]);
    // Shared memory is copied by words only if both ends are aligned alike.
    this.rowTexts = space.take(2 * points.length + 8) + (points.byteOffset & 7);
    space.units.set(points, this.rowTexts >> 1);
    const lists = [table.parities, table.blocks, table.lastIds].map((list) => {
      const address = space.take(4 * (to - from) + 8) + ((4 * from) & 7);
      space.ints.set(list.subarray(from, to), address >> 2);
      return address;
    });
    this.run.setTexts(this.rows, lists[0], lists[1], lists[2]);
    const bits = 32 - Math.clz32(wanted);
    this.run.setTable(this.table, space.take(4 * 2 ** bits + 4), space.take(4 * wanted), space.take(4 * wanted), bits);
    this.group = group;
    this.visits = space.take(VISIT_BYTES * BATCH);
    // One visit can add every row to a list that is nearly full.
    this.pairs = space.take(PAIR_BYTES * (BATCH + wanted));
    this.room = space.take(roomToVerify(length));
  }

  private copyProbes({ probes, length }: Partners): PackedTexts {
    const { space } = this;
    const list = (): number => space.take(4 * probes.length);
    const packed: PackedTexts = { texts: space.take(2 * probes.length * length), lists: [list(), list(), list()] };
    packTexts(this.hits, probes, length, space, packed);
    return packed;
  }

  index({ spans }: Key): void {
    const { run } = this;
    const { rowTexts, group } = this;
    const [first, second] = [rowTexts + 2 * spans[0], rowTexts + 2 * spans[2]];
    run.setKey(this.table, spans[1] - spans[0], spans[3] - spans[2]);
    run.index(
      this.table,
      this.rows,
      group.to - group.from,
      this.hits.afterId(0),
      first,
      second,
      2 * group.length,
      this.pairs,
    );
  }

  lookUp(partners: Partners, places: readonly number[]): void {
    const { visits, pairs } = this;
    const { run, table } = this;
    const { probes, length, flips } = partners;
    const { texts, lists } = this.packedProbes.get(length) as PackedTexts;
    run.setTexts(this.probes, ...lists);
    const full = pairs + PAIR_BYTES * (BATCH - 1);
    let end = pairs;
    for (let from = 0; from < probes.length && probes[from] < this.hits.live; from += BATCH) {
      const to = Math.min(probes.length, from + BATCH);
      for (let place = 0; place < places.length; place += 2) {
        const first = texts + 2 * places[place];
        const second = texts + 2 * places[place + 1];
        const lastVisit = run.locate(table, this.probes, from, to, first, second, 2 * length, visits);
        for (let visit = visits; visit < lastVisit; visit = run.nextVisit(table)) {
          end = run.meet(table, this.rows, this.probes, visit, lastVisit, flips, end, full);
          if (end <= full) continue;
          this.verify(partners, texts, end);
          end = pairs;
        }
      }
    }
    this.verify(partners, texts, end);
  }

  private verify({ probes, length, edits }: Partners, texts: number, end: number): void {
    const { hits, bound, pairs, group } = this;
    const { run } = this;
    const { ints } = this.space;
    const { own, table } = hits;
    const kept = run.verify(pairs, end, texts, length, this.rowTexts, group.length, edits, bound.swaps, this.room);
    // Characters that share their low 16 bits can only make texts look closer.
    const exact = own.points instanceof Uint16Array && table.points instanceof Uint16Array;
    const longer = Math.max(length, group.length);
    for (let at = pairs >> 2; at < kept >> 2; at += 3) {
      const probe = probes[ints[at]];
      const row = group.from + ints[at + 1];
      if (table.blockCount > 1 && table.blocks[row] !== own.blocks[hits.window.rows[probe]]) continue;
      if (exact) hits.add(probe, row, ints[at + 2], editScore(ints[at + 2], longer));
      else bound.verify(hits, probe, row, edits);
    }
  }
}
