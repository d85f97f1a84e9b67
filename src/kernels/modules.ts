/** Compiles the WebAssembly modules when they are first needed. Each works on a memory that its caller makes. */

export interface Binary {
  name: string;
  /** Its bytes, as `decode` reads them. */
  text: string;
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

/** V8 collects garbage several times before it refuses a memory. So none is asked for until this many times as long has passed. */
const PATIENCE = 100;

let refusedUntil = 0;
let choose = ({ text }: Binary): string => text;
const compiled = new Map<string, WebAssembly.Module | undefined>();
const resets = new Set<() => void>();

/**
 * A byte plus 4 is written in base 92, with # to ~ for the last digit, and a space or ! before it for a first digit of 1 or
 * 2. Most bytes of code are then one character, so a page compresses a kilobyte smaller than with hexadecimal, and far
 * smaller than with base 64. A " stands before the flags of the imported memory, to which sharing adds 2.
 */
function decode(text: string, shared: boolean): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(text.length);
  let length = 0;
  for (let at = 0, carry = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code > 34) bytes[length++] = carry + code - 39;
    carry = code > 34 ? 0 : code < 34 ? 92 * (code - 31) : 2 * Number(shared);
  }
  return bytes.subarray(0, length);
}

function compile(binary: Binary, shared: boolean): WebAssembly.Module | undefined {
  try {
    return new WebAssembly.Module(decode(choose(binary), shared));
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
export function useBinaries(textOf: (binary: Binary) => string): void {
  choose = textOf;
  compiled.clear();
  for (const forget of resets) forget();
}
