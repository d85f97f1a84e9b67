/**
 * Where an index lies, so that the lookup kernels can read it. A large one is made inside a WebAssembly memory of its own,
 * which threads share, with a scratch space for each:
 *
 *   | which scratch spaces are taken | the owner's scratch | scratch | ... | the index |
 *
 * Each memory reserves gigabytes of address space, so small indexes get none. They are copied into one memory of the
 * thread's when they are searched, and that starts afresh when it is full.
 */
import { LOOKUP_KERNELS, type LookupKernels } from './lookup-kernels.js';
import { COUNTS } from './lookup-layout.js';
import { canShare, instantiate, MARGIN, type Memory, memoryFor, onOtherBinaries } from './modules.js';

/** Up to this size, copying an index again takes no longer than a few lookups. */
const SMALL_BYTES = 2 ** 18;
const CACHE_BYTES = 2 ** 24;
const LARGEST_COPY = CACHE_BYTES / 4;
/** Beyond so many, only an index that is too large to copy gets one. Node refuses about the 13,000th. */
const MOST_MEMORIES = 1024;
const FEWEST_SCRATCHES = 8;
const MOST_SCRATCHES = 256;
const HEADER_BYTES = 4 * MOST_SCRATCHES;
/** A row takes at least this many bytes of a segment for each byte of its letter counts. */
const BYTES_PER_COUNT = 56;

/** A memory, and how it is laid out. It can be sent to another thread. */
export interface Home {
  memory: Memory;
  scratchBytes: number;
  scratches: number;
}

/** What Buffer's `toString` and `write` end in. Going through those takes a tenth of a lookup until V8 has compiled them. */
interface NodeBuffer {
  latin1Slice(start: number, end: number): string;
  ucs2Write(text: string, start: number): number;
}

/** One thread's scratch space in a memory, and its kernels. */
export class Scratch {
  readonly bytes: Uint8Array;
  readonly units: Uint16Array;
  readonly ints: Int32Array;
  /** The same bytes, where the host has Node's quick ways between strings and bytes. */
  readonly buffer: NodeBuffer | undefined;
  /** The `placement` of the segment that the kernels were last told of. */
  described = 0;

  constructor(
    readonly run: LookupKernels,
    { memory: { buffer }, scratchBytes }: Home,
    readonly address: number,
  ) {
    this.bytes = new Uint8Array(buffer, address, scratchBytes);
    const own = globalThis.Buffer?.from(buffer, address, COUNTS) as unknown as Partial<NodeBuffer> | undefined;
    this.buffer = own?.latin1Slice && own.ucs2Write ? (own as NodeBuffer) : undefined;
    this.units = new Uint16Array(buffer, address, COUNTS / 2);
    this.ints = new Int32Array(buffer, address, COUNTS / 4);
  }
}

/** A home as one thread has it. */
interface Stay {
  home: Home;
  run?: LookupKernels;
  scratch?: Scratch;
  isOwner: boolean;
}

const stays = new WeakMap<ArrayBufferLike, Stay>();
let memories = 0;
const collected = new FinalizationRegistry<undefined>(() => memories--);
/** The scratch spaces that this thread has taken in other threads' memories. */
const taken: [stay: Stay, number: number][] = [];
let cache: { stay: Stay; bytes: Uint8Array; top: number; firstPlacement: number } | undefined;
let placements = 0;

function makeHome(
  length: number,
  isShared: boolean,
  room = length / BYTES_PER_COUNT,
): { stay: Stay; bytes: Uint8Array } | undefined {
  const scratchBytes = 64 * Math.ceil((COUNTS + room + 256) / 64);
  const fitting = Math.floor(
    Math.min(Math.max(2 * length, 16 * room), 2 ** 30, 2 ** 32 - 2 ** 17 - length) / scratchBytes,
  );
  const scratches = isShared ? Math.min(MOST_SCRATCHES, Math.max(FEWEST_SCRATCHES, fitting)) : 1;
  const start = HEADER_BYTES + scratches * scratchBytes;
  const memory = memoryFor(LOOKUP_KERNELS, start + length + MARGIN, canShare);
  if (memory === undefined) return undefined;
  const stay = { home: { memory, scratchBytes, scratches }, isOwner: true };
  return { stay, bytes: new Uint8Array(memory.buffer, start, length) };
}

/** Zeroed memory for an index, which threads can share where the host allows it. `room` is what each scratch space has from COUNTS on. */
export function residentBytes(length: number, room?: number): Uint8Array {
  const isOwn = length > (memories < MOST_MEMORIES ? SMALL_BYTES : LARGEST_COPY);
  const made = isOwn ? makeHome(length, canShare, room) : undefined;
  if (made === undefined) return new Uint8Array(canShare ? new SharedArrayBuffer(length) : new ArrayBuffer(length));
  stays.set(made.bytes.buffer, made.stay);
  collected.register(made.bytes.buffer, undefined);
  memories++;
  return made.bytes;
}

/** Resident bytes on their way to another thread. */
export interface Sent {
  bytes: Uint8Array;
  home?: Home;
}

export function send(bytes: Uint8Array): Sent {
  return { bytes, home: stays.get(bytes.buffer)?.home };
}

export function receive({ bytes, home }: Sent): Uint8Array {
  if (home !== undefined && !stays.has(bytes.buffer)) stays.set(bytes.buffer, { home, isOwner: false });
  return bytes;
}

function takeScratch(stay: Stay): Scratch | undefined {
  const { home } = stay;
  let number = 0;
  if (!stay.isOwner) {
    const flags = new Int32Array(home.memory.buffer, 0, home.scratches);
    number = flags.findIndex((_, at) => at > 0 && Atomics.compareExchange(flags, at, 0, 1) === 0);
    if (number < 0) return undefined;
    taken.push([stay, number]);
  }
  stay.run ??= instantiate(LOOKUP_KERNELS, home.memory);
  stay.scratch = stay.run && new Scratch(stay.run, home, HEADER_BYTES + number * home.scratchBytes);
  return stay.scratch;
}

/** The scratch space beside these bytes, if they have a memory of their own. */
export function ownScratch(bytes: Uint8Array): Scratch | undefined {
  const stay = stays.get(bytes.buffer);
  return stay && (stay.scratch ?? takeScratch(stay));
}

/** A worker calls this after each task, since pools come and go while an index stays. */
export function releaseScratches(): void {
  for (const [stay, number] of taken.splice(0)) {
    stay.scratch = undefined;
    Atomics.store(new Int32Array(stay.home.memory.buffer), number, 0);
  }
}

function forgetCache(): void {
  cache = undefined;
}

export class Resident {
  /** After `enter`: what to add to the `byteOffset` of a view into the bytes to get its address. */
  shift = 0;
  /** After `enter`: a number that changes whenever the bytes are copied. */
  placement = ++placements;
  private readonly stay: Stay | undefined;
  private isCopied = false;

  constructor(readonly bytes: Uint8Array) {
    this.stay = stays.get(bytes.buffer);
  }

  /** The scratch space beside the bytes, until another index is entered. Undefined where the kernels cannot reach them. */
  enter(): Scratch | undefined {
    const { stay } = this;
    if (!this.isCopied) return (stay && (stay.scratch ?? takeScratch(stay))) ?? this.copy();
    return cache !== undefined && this.placement >= cache.firstPlacement ? cache.stay.scratch : this.copy();
  }

  /** Hears that the bytes have been written to. A copy stays where it is, since a search may be under way. */
  changed(): void {
    const { bytes } = this;
    if (this.isCopied && cache !== undefined && this.placement >= cache.firstPlacement)
      cache.bytes.set(bytes, bytes.byteOffset + this.shift - cache.bytes.byteOffset);
  }

  private copy(): Scratch | undefined {
    const { bytes } = this;
    if (bytes.length > LARGEST_COPY) return undefined;
    if (cache === undefined) {
      const made = makeHome(CACHE_BYTES, false);
      if (made === undefined) return undefined;
      onOtherBinaries(forgetCache);
      takeScratch(made.stay);
      cache = { ...made, top: CACHE_BYTES + 1, firstPlacement: 0 };
    }
    this.placement = ++placements;
    if (cache.top + bytes.length > CACHE_BYTES) [cache.top, cache.firstPlacement] = [0, this.placement];
    cache.bytes.set(bytes, cache.top);
    this.shift = cache.bytes.byteOffset + cache.top - bytes.byteOffset;
    this.isCopied = true;
    cache.top += 16 * Math.ceil(bytes.length / 16);
    return cache.stay.scratch;
  }
}
