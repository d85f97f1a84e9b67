import { fileError } from '../formats/file-errors.js';

// An import would also load Node's streams, which takes longer than the whole library.
const {
  closeSync,
  fchmodSync,
  fsyncSync,
  lstatSync,
  openSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeSync,
} = process.getBuiltinModule('node:fs');
const { basename, dirname, join, resolve } = process.getBuiltinModule('node:path');

/** One call writes less than 2 GiB. */
const BYTES_PER_WRITE = 2 ** 30;

export function writeFully(descriptor: number, bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length; )
    at += writeSync(descriptor, bytes, at, Math.min(bytes.length - at, BYTES_PER_WRITE));
}

/** What `/dev/stdout` and its like lead to. */
const OWN_DESCRIPTOR = new RegExp(`^/(?:dev|proc/${process.pid}(?:/task/\\d+)?)/fd/(\\d+)$`);

/** Where a path's links end, whether or not a file is there yet; or the open file of this process that they name. */
function follow(path: string): string | number {
  // A circle of links has been refused by then, when the path was looked at.
  for (let at = path; ; ) {
    const real = join(realpathSync.native(dirname(at)), basename(at));
    const descriptor = OWN_DESCRIPTOR.exec(real)?.[1];
    if (descriptor !== undefined) return Number(descriptor);
    if (!lstatSync(real, { throwIfNoEntry: false })?.isSymbolicLink()) return real;
    at = resolve(dirname(real), readlinkSync(real));
  }
}

/**
 * A file that appears whole or not at all: it is written beside its destination, synced, and renamed over it.
 * A device or a pipe cannot be replaced that way, so it is written directly, and so is a file that the shell has opened.
 */
export class AtomicFile {
  /** Where the path's links end. */
  destination: string;
  private temporary: string | undefined;
  private descriptor: number | undefined;
  private borrowed = false;

  constructor(private readonly path: string) {
    this.destination = path;
    this.guarded(() => {
      const existing = statSync(path, { throwIfNoEntry: false });
      const target = existing === undefined || existing.isFile() ? follow(path) : undefined;
      if (typeof target === 'number') {
        this.descriptor = target;
        this.borrowed = true;
      } else if (target !== undefined) {
        this.destination = target;
        const name = `.${basename(this.destination).slice(0, 60)}.${Math.random().toString(36).slice(2)}.tmp`;
        const temporary = join(dirname(this.destination), name);
        this.descriptor = openSync(temporary, 'wx', existing?.mode);
        this.temporary = temporary;
        if (existing !== undefined) fchmodSync(this.descriptor, existing.mode);
      } else {
        this.descriptor = openSync(path, 'w');
      }
    });
  }

  /** False for what is written directly. */
  get isReplacing(): boolean {
    return this.temporary !== undefined;
  }

  write(data: Uint8Array | string): void {
    this.guarded(() => writeFully(this.descriptor as number, typeof data === 'string' ? Buffer.from(data) : data));
  }

  commit(): void {
    this.guarded(() => {
      if (this.temporary !== undefined) fsyncSync(this.descriptor as number);
      this.close();
      if (this.temporary !== undefined) renameSync(this.temporary, this.destination);
      this.temporary = undefined;
    });
  }

  /** Leaves the destination as it was. After `commit`, it does nothing. */
  discard(): void {
    this.close();
    if (this.temporary !== undefined) rmSync(this.temporary, { force: true });
    this.temporary = undefined;
  }

  private close(): void {
    const { descriptor } = this;
    this.descriptor = undefined;
    if (descriptor !== undefined && !this.borrowed) closeSync(descriptor);
  }

  private guarded(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.discard();
      throw fileError('write', this.path, error);
    }
  }
}

export function writeAtomically(path: string, pieces: Iterable<Uint8Array | string>): void {
  const file = new AtomicFile(path);
  try {
    for (const piece of pieces) file.write(piece);
    file.commit();
  } finally {
    file.discard();
  }
}
