/** Memory for kernels that work on a copy of their input: to build an index, or to join. */
import {
  type Binary,
  canShare,
  instantiate,
  MARGIN,
  type Memory,
  memoryFor,
  onOtherBinaries,
  PAGE_BYTES,
} from './modules.js';

/** Addresses are signed 32-bit integers. */
const MAX_BYTES = 2 ** 31 - PAGE_BYTES;
/** The most that `take` uses up beyond the bytes asked for. */
export const TAKE_OVERHEAD = MARGIN + 16;
/** A workspace has up to this much more than is asked for, so that the next piece of work is likely to fit too. */
const SPARE_BYTES = 2 ** 24;

/**
 * V8 collects garbage at once when a memory larger than this is made, however little of it is used, unless it is shared.
 * A join reserves far more than it uses, and the collection would take a third of its time.
 */
const UNNOTICED_BYTES = 2 ** 24;

/** One that is not shared, and one that is. They are held weakly, so that the memory goes back after the work. */
const idle: (WeakRef<Workspace> | undefined)[] = [];

function forget(): void {
  idle.length = 0;
}

export class Workspace {
  readonly bytes: Uint8Array;
  readonly ints: Int32Array;
  readonly units: Uint16Array;
  /** The first free byte. Setting it back frees what was taken since. */
  top = 0;
  private readonly instances = new Map<Binary, unknown>();

  private constructor(
    private readonly memory: Memory,
    private readonly shared: boolean,
  ) {
    this.bytes = new Uint8Array(memory.buffer);
    this.ints = new Int32Array(memory.buffer);
    this.units = new Uint16Array(memory.buffer);
  }

  /** This thread's workspace, with so many bytes free, until it is next asked for. Undefined where the module cannot run. */
  static for(binary: Binary, bytes: number, shared = false): Workspace | undefined {
    let found = idle[Number(shared)]?.deref();
    if (found !== undefined) found.top = 0;
    if (!found?.fits(bytes)) {
      if (bytes + MARGIN > MAX_BYTES) return undefined;
      const memory = memoryFor(binary, Math.min(MAX_BYTES, bytes + Math.min(bytes, SPARE_BYTES) + MARGIN), shared);
      if (memory === undefined) return undefined;
      onOtherBinaries(forget);
      found = new Workspace(memory, shared);
      found.release();
    }
    return found;
  }

  release(): void {
    idle[Number(this.shared)] = new WeakRef(this);
  }

  kernels<Kernels>(binary: Binary): Kernels {
    if (!this.instances.has(binary)) this.instances.set(binary, instantiate(binary, this.memory));
    return this.instances.get(binary) as Kernels;
  }

  fits(bytes: number): boolean {
    return this.top + bytes + MARGIN <= this.bytes.length;
  }

  /** The address of so many bytes, with unknown contents. */
  take(bytes: number): number {
    const address = this.top + MARGIN;
    this.top = address + 16 * Math.ceil(bytes / 16);
    if (!this.fits(0)) throw new RangeError('The workspace is full.');
    return address;
  }

  takeBytes(length: number): Uint8Array {
    return new Uint8Array(this.bytes.buffer, this.take(length), length);
  }

  takeInts(length: number): Int32Array {
    return new Int32Array(this.bytes.buffer, this.take(4 * length), length);
  }

  /** The address of an array, which is copied here unless it lies here. */
  addressOf({ buffer, byteOffset, byteLength }: Uint8Array | Int32Array): number {
    if (buffer === this.bytes.buffer) return byteOffset;
    const address = this.take(byteLength);
    this.bytes.set(new Uint8Array(buffer, byteOffset, byteLength), address);
    return address;
  }
}

/** Like `Workspace.for`, but it is kept from other work until it is released. */
export function holdWorkspace(binary: Binary, bytes: number): Workspace | undefined {
  const shared = canShare && bytes > UNNOTICED_BYTES;
  const found = Workspace.for(binary, bytes, shared);
  idle[Number(shared)] = undefined;
  return found;
}
