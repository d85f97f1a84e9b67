/**
 * The test of `verify/signature-check.ts` on the entries of a list of thirds, eight at a time. An entry's signature has the
 * letters outside its third. A middle third's has sixteen bits for each side, since it is read only for one edit a side.
 */

/** Clears the lowest bit of each lane where `step` is −1, and none where it is 0. */
function withoutLowest(bits: v128, step: v128): v128 {
  return v128.and(bits, i32x4.add(bits, step));
}

function outerExcess(own: v128, query: v128, missing: v128, missingToo: v128, extra: v128, extraToo: v128): v128 {
  const lacked = withoutLowest(withoutLowest(v128.andnot(query, own), missing), missingToo);
  return v128.or(lacked, withoutLowest(withoutLowest(v128.andnot(own, query), extra), extraToo));
}

function middleExcess(own: v128, query: v128, missing: v128, extra: v128): v128 {
  const lacked = v128.andnot(query, own);
  const added = v128.andnot(own, query);
  return v128.or(v128.and(lacked, i16x8.add(lacked, missing)), v128.and(added, i16x8.add(added, extra)));
}

function zeros(low: v128, high: v128): u64 {
  return u64(i16x8.bitmask(i16x8.eq(i16x8.narrow_i32x4_s(low, high), i32x4.splat(0))));
}

/** A bit for each of up to 64 signatures that lacks and adds at most so many of the query's letters, up to two. */
export function outerPassing(signatures: i32, count: i32, signature: i32, mostMissing: i32, mostExtra: i32): u64 {
  const query = i32x4.splat(signature);
  const missing = i32x4.splat(-i32(mostMissing > 0));
  const missingToo = i32x4.splat(-i32(mostMissing > 1));
  const extra = i32x4.splat(-i32(mostExtra > 0));
  const extraToo = i32x4.splat(-i32(mostExtra > 1));
  let passed: u64 = 0;
  for (let i = 0; i < count; i += 8) {
    const low = inline.always(outerExcess(v128.load(signatures + 4 * i), query, missing, missingToo, extra, extraToo));
    const next = v128.load(signatures + 4 * i, 16);
    passed |= zeros(low, inline.always(outerExcess(next, query, missing, missingToo, extra, extraToo))) << u64(i);
  }
  return passed & (u64(-1) >> u64(64 - count));
}

/** Likewise for each half. `mayLack` and `mayAdd` have sixteen ones in the halves that are allowed one such letter. */
export function middlePassing(signatures: i32, count: i32, signature: i32, mayLack: i32, mayAdd: i32): u64 {
  const query = i32x4.splat(signature);
  const missing = i32x4.splat(mayLack);
  const extra = i32x4.splat(mayAdd);
  let passed: u64 = 0;
  for (let i = 0; i < count; i += 8) {
    const low = inline.always(middleExcess(v128.load(signatures + 4 * i), query, missing, extra));
    passed |=
      zeros(low, inline.always(middleExcess(v128.load(signatures + 4 * i, 16), query, missing, extra))) << u64(i);
  }
  return passed & (u64(-1) >> u64(64 - count));
}
