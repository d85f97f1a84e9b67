/** The network of `--auto`. `join/auto/network.ts` has the reasoning, and the same steps in the same order. */
import {
  CELL_BIASES,
  CELL_BYTES,
  CELL_WEIGHTS,
  COLUMN_BIAS,
  COLUMN_WEIGHTS,
  LAST_BIAS,
  LAST_WEIGHTS,
  OUTPUT,
  PAIR_BIAS,
  PAIR_BYTES,
  PAIR_WEIGHTS,
  RELATIONS,
  UNITS,
} from '../network-layout';

function widen(bytes: i32, count: i32, out: i32): void {
  for (let at = 0; at < count; at += 4) {
    const four = i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(v128.load32_zero(bytes + at)));
    v128.store(out + 4 * at, f32x4.convert_i32x4_s(four));
  }
}

/** Only the inputs above 0 are read, which is both the rectifier and half the work saved. */
function layer(inputs: i32, count: i32, weights: i32, bias: i32, out: i32): void {
  for (let block = 0; block < 4 * UNITS; block += 128) {
    let a = v128.load(bias + block);
    let b = v128.load(bias + block, 16);
    let c = v128.load(bias + block, 32);
    let d = v128.load(bias + block, 48);
    let e = v128.load(bias + block, 64);
    let f = v128.load(bias + block, 80);
    let g = v128.load(bias + block, 96);
    let h = v128.load(bias + block, 112);
    for (let first = 0; first < count; first += 64) {
      let positive: u64 = 0;
      for (let at = first; at < min(count, first + 64); at += 4)
        positive |= u64(i32x4.bitmask(f32x4.gt(v128.load(inputs + 4 * at), f32x4.splat(0)))) << u64(at - first);
      for (; positive !== 0; positive &= positive - 1) {
        const at = first + i32(ctz(positive));
        const input = v128.load32_splat(inputs + 4 * at);
        const own = weights + 4 * UNITS * at + block;
        a = f32x4.add(a, f32x4.mul(input, v128.load(own)));
        b = f32x4.add(b, f32x4.mul(input, v128.load(own, 16)));
        c = f32x4.add(c, f32x4.mul(input, v128.load(own, 32)));
        d = f32x4.add(d, f32x4.mul(input, v128.load(own, 48)));
        e = f32x4.add(e, f32x4.mul(input, v128.load(own, 64)));
        f = f32x4.add(f, f32x4.mul(input, v128.load(own, 80)));
        g = f32x4.add(g, f32x4.mul(input, v128.load(own, 96)));
        h = f32x4.add(h, f32x4.mul(input, v128.load(own, 112)));
      }
    }
    v128.store(out + block, a);
    v128.store(out + block, b, 16);
    v128.store(out + block, c, 32);
    v128.store(out + block, d, 48);
    v128.store(out + block, e, 64);
    v128.store(out + block, f, 80);
    v128.store(out + block, g, 96);
    v128.store(out + block, h, 112);
  }
}

export function scorePairs(weights: i32, bytes: i32, count: i32, columns: i32, room: i32, out: i32): void {
  const first = room;
  const second = first + 4 * UNITS;
  const pooled = second + 4 * UNITS;
  const inputs = pooled + 4 * (UNITS + PAIR_BYTES);
  const zero = f32x4.splat(0);
  const one = f32x4.splat(1);
  for (let pair = 0; pair < count; pair++) {
    for (let at = 0; at < 4 * UNITS; at += 16) v128.store(pooled + at, zero);
    widen(bytes, PAIR_BYTES, pooled + 4 * UNITS);
    bytes += PAIR_BYTES;
    for (let column = 0; column < columns; column++, bytes += CELL_BYTES) {
      assert(i32(load<u8>(bytes)) < RELATIONS);
      const bias = weights + 4 * (CELL_BIASES + UNITS * (RELATIONS * column + i32(load<u8>(bytes))));
      widen(bytes, CELL_BYTES, inputs);
      store<f32>(inputs, 0);
      layer(inputs, CELL_BYTES, weights + 4 * CELL_WEIGHTS, bias, first);
      layer(first, UNITS, weights + 4 * COLUMN_WEIGHTS, weights + 4 * COLUMN_BIAS, second);
      for (let at = 0; at < 2 * UNITS; at += 16) {
        const late = at + 2 * UNITS;
        v128.store(pooled + at, f32x4.add(v128.load(pooled + at), f32x4.pmax(zero, v128.load(second + at))));
        v128.store(pooled + late, f32x4.pmax(v128.load(pooled + late), v128.load(second + late)));
      }
    }
    for (let at = 0; at < 2 * UNITS; at += 16)
      v128.store(pooled + at, f32x4.sub(f32x4.sqrt(f32x4.add(one, v128.load(pooled + at))), one));
    layer(pooled, UNITS + PAIR_BYTES, weights + 4 * PAIR_WEIGHTS, weights + 4 * PAIR_BIAS, first);
    layer(first, UNITS, weights + 4 * LAST_WEIGHTS, weights + 4 * LAST_BIAS, second);
    let sum = load<f32>(weights + 4 * (OUTPUT + UNITS));
    for (let at = 0; at < 4 * UNITS; at += 4)
      sum += max<f32>(0, load<f32>(second + at)) * load<f32>(weights + 4 * OUTPUT + at);
    store<f32>(out + 4 * pair, sum);
  }
}
