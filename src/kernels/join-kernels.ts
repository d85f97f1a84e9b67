/** The joins' kernels, with a memory as large as the work needs. `assembly/` documents each function. */
import { JOIN_BASE64 } from './join-bytes.js';
import { compile, simdAllowed } from './load.js';

type Kernel<Result> = (...values: number[]) => Result;

interface Exports {
  setTable: Kernel<void>;
  setRows: Kernel<void>;
  setProbes: Kernel<void>;
  setKey: Kernel<void>;
  index: Kernel<void>;
  locate: Kernel<number>;
  meet: Kernel<number>;
  nextVisit: Kernel<number>;
  verify: Kernel<number>;
  keepBySubsequence: Kernel<number>;
}

const PAGE_BYTES = 2 ** 16;
/** Addresses are signed 32-bit integers. */
const MAX_BYTES = 2 ** 31 - PAGE_BYTES;
/** Kernels read whole vectors, and so a little beyond either end of what they are given. */
const MARGIN = 32;
/** The most that `take` uses up beyond the bytes asked for. */
export const TAKE_OVERHEAD = MARGIN + 16;

let compiled: WebAssembly.Module | undefined;

export class JoinKernels {
  readonly run: Exports;
  readonly ints: Int32Array;
  readonly units: Uint16Array;
  /** The first free byte. Setting it back frees what was taken since. */
  top = 0;

  constructor(bytes: number) {
    const pages = Math.ceil(bytes / PAGE_BYTES);
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    compiled ??= compile(JOIN_BASE64);
    this.run = new WebAssembly.Instance(compiled, { env: { memory } }).exports as unknown as Exports;
    this.ints = new Int32Array(memory.buffer);
    this.units = new Uint16Array(memory.buffer);
  }

  /** The address of so many bytes, with unknown contents. */
  take(bytes: number): number {
    const address = this.top + MARGIN;
    this.top = address + 16 * Math.ceil(bytes / 16);
    return address;
  }
}

/** Held weakly, so that the memory goes back after a join. */
let loaded: WeakRef<JoinKernels> | undefined;

/**
 * This thread's join kernels, with so many bytes free; undefined where they cannot run. A memory that is too small is
 * replaced, because growing one makes V8 check every typed array on the thread from then on.
 */
export function joinKernels(bytes: number): JoinKernels | undefined {
  if (bytes + MARGIN > MAX_BYTES || !simdAllowed()) return undefined;
  try {
    let found = loaded?.deref();
    if (found === undefined || found.ints.byteLength < bytes + MARGIN)
      found = new JoinKernels(Math.min(MAX_BYTES, 2 * (bytes + MARGIN)));
    loaded = new WeakRef(found);
    found.top = 0;
    return found;
  } catch {
    return undefined;
  }
}
