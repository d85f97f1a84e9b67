/** How thirds are cut and hashed. `indexer/thirds.ts` has the same in TypeScript, and saved indexes depend on both. */
import { ROW_BITS } from '../codes';

export function cutOf(rowLength: i32, third: i32): i32 {
  return i32(u32(rowLength * third + 1) / 3);
}

export function mix(hash: i32, code: i32): i32 {
  return ((hash ^ code) * 0x9e3779b1) ^ (hash >>> 15);
}

export function hashCodes(hash: i32, codes: i32, from: i32, to: i32): i32 {
  for (let at = from; at < to; at++) hash = mix(hash, load<u8>(codes + at));
  return hash;
}

export function bucketOf(hash: i32, count: i32): i32 {
  return i32((u64(u32((hash ^ (hash >>> 16)) * 0x85ebca6b) >> 6) * u64(count)) >> 26);
}

export function tagOf(hash: i32): i32 {
  return (hash * 0xc2b2ae35) & (-1 << ROW_BITS);
}

export function letterOf(code: i32, classes: i32): i32 {
  return 1 << i32(load<u8>(classes + code));
}

/** The signature of a middle third's entry, from those of what stands before and after it. */
export function bothSides(before: i32, after: i32): i32 {
  return ((before | (before >>> 16)) & 0xffff) | ((after | (after << 16)) & ~0xffff);
}
