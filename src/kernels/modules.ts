/** Compiles the WebAssembly modules when they are first needed. Each works on a memory that its caller makes. */

export interface Binary {
  name: string;
  base64: string;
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

/** In a module's import of its memory, the byte after this says whether that is shared. */
const MEMORY_IMPORT = '\x06memory\x02';
const SHARED = 2;

/** V8 collects garbage several times before it refuses a memory. So none is asked for until this many times as long has passed. */
const PATIENCE = 100;

let refusedUntil = 0;
let choose = ({ base64 }: Binary): string => base64;
const compiled = new Map<string, WebAssembly.Module | undefined>();
const resets = new Set<() => void>();

function compile(binary: Binary, shared: boolean): WebAssembly.Module | undefined {
  try {
    const base64 = choose(binary);
    const text = atob(base64);
    const bytes = globalThis.Buffer?.from(base64, 'base64') ?? Uint8Array.from(text, (byte) => byte.charCodeAt(0));
    if (shared) bytes[text.indexOf(MEMORY_IMPORT) + MEMORY_IMPORT.length] |= SHARED;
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
  const module = moduleOf(binary, String(memory.buffer) !== '[object ArrayBuffer]');
  return (
    module && (new WebAssembly.Instance(module, { env: { memory: memory as WebAssembly.Memory } }).exports as Kernels)
  );
}

/** Whoever keeps kernels for a whole thread hears here that they are to be loaded again. */
export function onOtherBinaries(forget: () => void): void {
  resets.add(forget);
}

/** Lets tests run on other builds of the modules, or on none. */
export function useBinaries(base64Of: (binary: Binary) => string): void {
  choose = base64Of;
  compiled.clear();
  for (const forget of resets) forget();
}
