/**
 * The hash table of a join by parts. `join/exact/plans/simd-parts.ts` lays out the memory, and all addresses are in bytes.
 *
 * Texts of one length lie together, 16 bits to a character, with lists of their parities, their blocks and their ids.
 * Bucket b has the entries from `heads[b]` to `heads[b + 1]`, which are offsets into both `checks` and `members`.
 */

const MIX: u64 = (u64(0x9e3779b9) << 32) | 0x7f4a7c15;

/** The lists of some texts of one length. */
@unmanaged
class Texts {
  parities: i32;
  blocks: i32;
  ids: i32;
}

@unmanaged
class Table {
  heads: i32;
  checks: i32;
  members: i32;
  shift: i32;
  /** The bytes in each stretch of the key. */
  firstSize: i32;
  secondSize: i32;
  /** Where `meet` stopped. */
  reached: i32;
}

function hashOf(block: i32, first: i32, firstSize: i32, second: i32, secondSize: i32): u32 {
  let hash = u64(block) * MIX;
  let at = 0;
  for (; at + 8 <= firstSize; at += 8) hash = rotl<u64>((hash ^ load<u64>(first + at)) * MIX, 32);
  hash = rotl<u64>((hash ^ (load<u64>(first + at) & ~(u64(-1) << (u64(firstSize) << 3)))) * MIX, 32);
  for (at = 0; at + 8 <= secondSize; at += 8) hash = rotl<u64>((hash ^ load<u64>(second + at)) * MIX, 32);
  return u32(((hash ^ (load<u64>(second + at) & ~(u64(-1) << (u64(secondSize) << 3)))) * MIX) >> 32);
}

/** Equal hashes cancel, and leave the parities to be compared. Others make nearly all rows of another key fail too. */
function checkOf(hash: u32, parity: i32): i32 {
  return (hash * 0x2c9277b5) ^ parity;
}

export function setTable(table: Table, heads: i32, checks: i32, members: i32, bits: i32): void {
  table.heads = heads;
  table.checks = checks;
  table.members = members;
  table.shift = 32 - bits;
}

export function setTexts(texts: Texts, parities: i32, blocks: i32, ids: i32): void {
  texts.parities = parities;
  texts.blocks = blocks;
  texts.ids = ids;
}

export function setKey(table: Table, firstLength: i32, secondLength: i32): void {
  table.firstSize = 2 * firstLength;
  table.secondSize = 2 * secondLength;
}

/**
 * Puts the rows with an id above `afterId` in the table. `first` and `second` are the key's stretches in the first row,
 * whose text takes `size`. Needs eight bytes for each row at `room`.
 */
export function index(
  table: Table,
  rows: Texts,
  count: i32,
  afterId: i32,
  first: i32,
  second: i32,
  size: i32,
  room: i32,
): void {
  const heads = table.heads;
  const shift = table.shift;
  const firstSize = table.firstSize;
  const secondSize = table.secondSize;
  const end = heads + (4 << (32 - shift)) + 4;
  memory.fill(heads, 0, end - heads);
  let listed = room;
  for (let row = 0; row < count; row++, first += size, second += size) {
    if (load<i32>(rows.ids + 4 * row) <= afterId) continue;
    const block = load<i32>(rows.blocks + 4 * row);
    const hash = inline.always(hashOf(block, first, firstSize, second, secondSize));
    const head = heads + 4 * (hash >>> shift);
    store<i32>(head, load<i32>(head) + 4);
    store<u32>(listed, hash);
    store<i32>(listed, row, 4);
    listed += 8;
  }
  for (let head = heads, sum = 0; head < end; head += 4) {
    sum += load<i32>(head);
    store<i32>(head, sum);
  }
  for (; room < listed; room += 8) {
    const hash = load<u32>(room);
    const row = load<i32>(room, 4);
    const head = heads + 4 * (hash >>> shift);
    const entry = load<i32>(head) - 4;
    store<i32>(head, entry);
    store<i32>(table.checks + entry, checkOf(hash, load<i32>(rows.parities + 4 * row)));
    store<i32>(table.members + entry, row);
  }
}

/**
 * Lists a visit for each probe whose bucket is not empty: the probe, its check, and the bucket's ends. Returns the list's
 * end. There is no branch on what the table holds, so that its cache misses overlap.
 */
export function locate(
  table: Table,
  probes: Texts,
  from: i32,
  to: i32,
  first: i32,
  second: i32,
  size: i32,
  visit: i32,
): i32 {
  const heads = table.heads;
  const shift = table.shift;
  const firstSize = table.firstSize;
  const secondSize = table.secondSize;
  for (let probe = from, text = from * size; probe < to; probe++, text += size) {
    const block = load<i32>(probes.blocks + 4 * probe);
    const hash = inline.always(hashOf(block, first + text, firstSize, second + text, secondSize));
    const ends = load<u64>(heads + 4 * (hash >>> shift));
    store<i32>(visit, probe);
    store<i32>(visit, checkOf(hash, load<i32>(probes.parities + 4 * probe)), 4);
    store<u64>(visit, ends, 8);
    visit += i32(u32(ends) !== u32(ends >> 32)) << 4;
  }
  return visit;
}

/**
 * Makes the visits, four entries to a vector, and lists the pairs whose parities differ in at most `flips` bits and whose
 * row has the higher id. A pair is a probe, a row and room for a distance. Returns the list's end, and stops once that is
 * past `full`.
 */
export function meet(
  table: Table,
  rows: Texts,
  probes: Texts,
  visit: i32,
  end: i32,
  flips: i32,
  pair: i32,
  full: i32,
): i32 {
  const checks = table.checks;
  const members = table.members;
  const tooMany = i32x4.splat(flips + 1);
  for (; visit < end && pair <= full; visit += 16) {
    const check = v128.load32_splat(visit, 4);
    const stop = load<i32>(visit, 12);
    let entry = load<i32>(visit, 8);
    do {
      const inBytes = i8x16.popcnt(v128.xor(check, v128.load(checks + entry)));
      const counts = i32x4.extadd_pairwise_i16x8_s(i16x8.extadd_pairwise_i8x16_u(inBytes));
      for (let near = i32x4.bitmask(i32x4.sub(counts, tooMany)); near !== 0; near &= near - 1) {
        const at = entry + 4 * ctz(near);
        if (at >= stop) break;
        const probe = load<i32>(visit);
        const row = load<i32>(members + at);
        store<i32>(pair, probe);
        store<i32>(pair, row, 4);
        pair += 12 * i32(load<i32>(rows.ids + 4 * row) > load<i32>(probes.ids + 4 * probe));
      }
      entry += 16;
    } while (entry < stop);
  }
  table.reached = visit;
  return pair;
}

export function nextVisit(table: Table): i32 {
  return table.reached;
}
