import {
  closeSync,
  fchmodSync,
  fsyncSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fileError } from '../formats/file-errors.js';

/** One call writes less than 2 GiB. */
const BYTES_PER_WRITE = 2 ** 30;

export function writeFully(descriptor: number, bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length; )
    at += writeSync(descriptor, bytes, at, Math.min(bytes.length - at, BYTES_PER_WRITE));
}

/**
 * A file that appears whole or not at all: it is written beside its destination, synced, and renamed over it.
 * A device or a pipe cannot be replaced that way, so it is written directly.
 */
export class AtomicFile {
  private readonly path: string;
  private destination: string;
  private temporary: string | undefined;
  private descriptor: number | undefined;

  constructor(path: string) {
    this.path = path;
    this.destination = path;
    this.guarded(() => {
      const existing = statSync(path, { throwIfNoEntry: false });
      if (existing === undefined || existing.isFile()) {
        if (existing !== undefined) this.destination = realpathSync(path);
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
    if (descriptor !== undefined) closeSync(descriptor);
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
