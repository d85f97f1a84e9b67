/**
 * The scorer: a small neural network, fitted once on many labelled tables by `npm run fit-scorer`. It reads each pair of
 * cells by the same two layers, and pools them, after Zaheer and others' Deep Sets. So it takes any columns in any order.
 *
 *   each pair of cells, and figures about its column ─▶ two layers ─▶ sums and maxima over the columns ─┐
 *   the pair as a whole, and figures about the table ───────────────────────────────────────────────────┴─▶ two layers ─▶ log-odds
 *
 * The figures are the same for many pairs, so they are worked into the biases beforehand.
 */
import { bytesOf } from '../../indexer/parts.js';
import { NETWORK_KERNELS, type NetworkKernels } from '../../kernels/network-kernels.js';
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
  ROOM,
  UNITS,
} from '../../kernels/network-layout.js';
import { TAKE_OVERHEAD, Workspace } from '../../kernels/workspace.js';
import { upTo } from '../../support/counting-sort.js';

/** A fitted weight is a signed byte, whose square counts this many parts of 1. So small weights have finer steps. */
const WEIGHT_SCALE = 1024;
const WEIGHTS = new Float32Array(Int8Array.from(upTo(256))).map((root) => (root * Math.abs(root)) / WEIGHT_SCALE);
const FULL = 255;

/** What the network is told about a table, each from 0 to 1: as a whole, and for each column pair and relation. */
export interface Figures {
  table: number[];
  cells: number[][];
}

/** Adds up the inputs above 0, each times its weights. */
function layer(inputs: ArrayLike<number>, all: Float32Array, weights: number, bias: number, out: Float32Array): void {
  out.set(all.subarray(bias, bias + UNITS));
  for (let at = 0; at < inputs.length; at++, weights += UNITS)
    for (let unit = 0, input = inputs[at]; input > 0 && unit < UNITS; unit++)
      out[unit] += Math.fround(input * all[weights + unit]);
}

/** The bytes of a network that reads such figures. */
export function fittedLengthFor({ table, cells }: Figures): number {
  return PAIR_BIAS + UNITS * (2 + 2 * table.length + cells[0]?.length);
}

/** The weights for one table. `fitted` has those that all tables share; and then for the pair and the cells, a bias and the figures' weights. */
export function weightsFor(fitted: string, { table, cells }: Figures): Float32Array {
  const text = atob(fitted);
  const all = new Float32Array(text.length);
  for (let at = 0; at < all.length; at++) all[at] = WEIGHTS[text.charCodeAt(at)];
  const weights = new Float32Array(CELL_BIASES + cells.length * UNITS);
  weights.set(all.subarray(0, PAIR_BIAS));
  for (let at = CELL_WEIGHTS; at < COLUMN_WEIGHTS; at++) weights[at] /= FULL;
  for (let at = PAIR_WEIGHTS + UNITS * UNITS; at < LAST_WEIGHTS; at++) weights[at] /= FULL;
  layer(table, all, PAIR_BIAS + UNITS, PAIR_BIAS, weights.subarray(PAIR_BIAS));
  const cellBias = PAIR_BIAS + UNITS * (1 + table.length);
  const common = new Float32Array(UNITS);
  layer(table, all, cellBias + UNITS, cellBias, common);
  all.set(common, cellBias);
  cells.forEach((figures, at) => {
    layer(figures, all, cellBias + UNITS * (1 + table.length), cellBias, weights.subarray(CELL_BIASES + at * UNITS));
  });
  return weights;
}

/** The twin of the kernel. */
function scorePlainly(weights: Float32Array, bytes: Uint8Array, columns: number, out: Float32Array): void {
  const [first, second, pooled, inputs] = [UNITS, UNITS, UNITS + PAIR_BYTES, CELL_BYTES].map(
    (n) => new Float32Array(n),
  );
  for (let pair = 0, at = 0; pair < out.length; pair++) {
    pooled.fill(0).set(bytes.subarray(at, at + PAIR_BYTES), UNITS);
    at += PAIR_BYTES;
    for (let column = 0; column < columns; column++, at += CELL_BYTES) {
      inputs.set(bytes.subarray(at + 1, at + CELL_BYTES), 1);
      layer(inputs, weights, CELL_WEIGHTS, CELL_BIASES + UNITS * (RELATIONS * column + bytes[at]), first);
      layer(first, weights, COLUMN_WEIGHTS, COLUMN_BIAS, second);
      for (let unit = 0; unit < UNITS; unit++)
        pooled[unit] =
          unit < UNITS / 2 ? pooled[unit] + Math.max(0, second[unit]) : Math.max(pooled[unit], second[unit]);
    }
    for (let unit = 0; unit < UNITS / 2; unit++)
      pooled[unit] = Math.fround(Math.sqrt(Math.fround(1 + pooled[unit]))) - 1;
    layer(pooled, weights, PAIR_WEIGHTS, PAIR_BIAS, first);
    layer(first, weights, LAST_WEIGHTS, LAST_BIAS, second);
    out[pair] = weights[OUTPUT + UNITS];
    for (let unit = 0; unit < UNITS; unit++)
      out[pair] += Math.fround(Math.max(0, second[unit]) * weights[OUTPUT + unit]);
  }
}

/** The log-odds of each pair whose measures are in `bytes`. */
export function scorePairs(weights: Float32Array, bytes: Uint8Array): Float32Array {
  const columns = (weights.length - CELL_BIASES) / (RELATIONS * UNITS);
  const out = new Float32Array(bytes.length / (PAIR_BYTES + columns * CELL_BYTES));
  const size = weights.byteLength + bytes.length + 4 * ROOM + out.byteLength + 4 * TAKE_OVERHEAD;
  const space = Workspace.for(NETWORK_KERNELS, size);
  if (space === undefined) {
    scorePlainly(weights, bytes, columns, out);
    return out;
  }
  const [room, found] = [space.take(4 * ROOM), space.take(out.byteLength)];
  const [own, measures] = [space.addressOf(bytesOf(weights)), space.addressOf(bytes)];
  space.kernels<NetworkKernels>(NETWORK_KERNELS).scorePairs(own, measures, out.length, columns, room, found);
  out.set(new Float32Array(space.bytes.buffer, found, out.length));
  return out;
}
