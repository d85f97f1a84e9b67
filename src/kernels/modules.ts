/** Compiles the WebAssembly modules when they are first needed. Each works on a memory that its caller makes. */

export interface Binary {
  name: string;
  hex: string;
}

/** A `WebAssembly.Memory`, in a way that compiles without Node's or the DOM's types. */
export interface Memory {
  readonly buffer: ArrayBufferLike;
}

/** Kernels read and write whole vectors, and so a little beyond either end of what they are given. */
export const MARGIN = 64;
export const PAGE_BYTES = 2 ** 16;
/** A page that is not cross-origin isolated cannot. */
export const canShare = typeof SharedArrayBuffer === 'function';

/** In a module's import of its memory, the byte after the name and the kind says whether that is shared. */
const MEMORY_IMPORT = '066d656d6f727902';
const SHARED = 2;

/** V8 collects garbage several times before it refuses a memory. So none is asked for until this many times as long has passed. */
const PATIENCE = 100;

let refusedUntil = 0;
let choose = ({ hex }: Binary): string => hex;
const compiled = new Map<string, WebAssembly.Module | undefined>();
const resets = new Set<() => void>();

function compile(binary: Binary, shared: boolean): WebAssembly.Module | undefined {
  try {
    const hex = choose(binary);
    const bytes =
      globalThis.Buffer?.from(hex, 'hex') ??
      new Uint8Array(hex.length / 2).map((_, at) => Number.parseInt(hex.slice(2 * at, 2 * at + 2), 16));
    if (shared) bytes[(hex.indexOf(MEMORY_IMPORT) + MEMORY_IMPORT.length) / 2] |= SHARED;
    return new WebAssembly.Module(bytes);
  } catch {
    return undefined;
  }
}

/** Undefined where the host has no WebAssembly with SIMD, or forbids it. */
function moduleOf(binary: Binary, shared: boolean): WebAssembly.Module | undefined {
  const key = `${binary.name} ${shared}`;
  if (!compiled.has(key)) compiled.set(key, compile(binary, shared));
  return compiled.get(key);
}

/**
 * A memory for a module; undefined where that cannot run, or where there is no address space left. It never grows, because
 * growing one makes V8 check every typed array on the thread from then on. Pages cost nothing until they are written.
 */
export function memoryFor(binary: Binary, bytes: number, shared = false): Memory | undefined {
  const pages = Math.ceil(bytes / PAGE_BYTES);
  const asked = Date.now();
  if (asked < refusedUntil) return undefined;
  try {
    return moduleOf(binary, shared) && new WebAssembly.Memory({ initial: pages, maximum: pages, shared });
  } catch {
    refusedUntil = asked + PATIENCE * (Date.now() - asked);
    return undefined;
  }
}

export function instantiate<Kernels>(binary: Binary, memory: Memory): Kernels | undefined {
  const module = moduleOf(binary, canShare && memory.buffer instanceof SharedArrayBuffer);
  return (
    module && (new WebAssembly.Instance(module, { env: { memory: memory as WebAssembly.Memory } }).exports as Kernels)
  );
}

/** Whoever keeps kernels for a whole thread hears here that they are to be loaded again. */
export function onOtherBinaries(forget: () => void): void {
  resets.add(forget);
}

/** Lets tests run on other builds of the modules, or on none. */
export function useBinaries(hexOf: (binary: Binary) => string): void {
  choose = hexOf;
  compiled.clear();
  for (const forget of resets) forget();
}
