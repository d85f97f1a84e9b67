import { fstatSync, type Stats, statSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { fileError } from '../../src/formats/file-errors.js';
import { AtomicFile } from '../../src/store/atomic-file.js';
import { usageError } from '../command.js';
import { catchInterrupts, interruption } from '../interrupt.js';
import { readName } from './file-name.js';
import { clearStatus } from './messages.js';

/** A gzip file is a series of members, each compressed alone. Larger ones compress a little better. */
const GZIP_MEMBER_BYTES = 2 ** 22;

/** The reader has gone away, as `head` does. That is no error. */
export class ClosedPipe extends Error {}

function identify(path: string): Stats | undefined {
  try {
    return path === '-' ? fstatSync(0) : statSync(path);
  } catch {
    return undefined;
  }
}

/** Refuses, before any work, an output that is one of the inputs under any name, or that cannot be written. */
export function checkOutputPath(output: string, inputs: readonly string[]): void {
  const target = identify(output);
  const same = inputs.find((input) => {
    const source = identify(input);
    return target?.isFile() && source?.dev === target.dev && source.ino === target.ino;
  });
  if (same !== undefined)
    throw usageError(`${output} is also an input, and would be overwritten.`, 'Give -o another file.');
  if (target === undefined || target.isFile() || target.isDirectory()) new AtomicFile(output).discard();
}

/** Standard output, or a file that appears only when it is complete. */
export class Destination {
  readonly isTerminal: boolean;
  private readonly path: string | undefined;
  private file: AtomicFile | undefined;
  /** For a gzip file, what has not been compressed yet. */
  private readonly held: Uint8Array[] | undefined;
  private heldBytes = 0;

  constructor(path: string | undefined) {
    this.path = path;
    this.held = path !== undefined && readName(path).gzip ? [] : undefined;
    this.isTerminal =
      path === undefined
        ? process.stdout.isTTY === true
        : /^\/dev\/(tty|stdout|stderr|pts)/.test(path) && process.stderr.isTTY === true;
    // Errors come to the callback of each write.
    if (path === undefined) process.stdout.on('error', () => {});
  }

  /** Returns once the text has been taken, so a slow reader slows the work down. */
  async write(text: string | Uint8Array): Promise<void> {
    // A Ctrl-C is heard only when the event loop turns, and neither a file nor a terminal makes a write wait.
    await setImmediate();
    interruption.throwIfAborted();
    if (text.length === 0) return;
    if (this.path !== undefined) return this.writeFile(this.path, text);
    if (this.isTerminal) clearStatus();
    const error = await new Promise<NodeJS.ErrnoException | null | undefined>((resolve) =>
      process.stdout.write(text, resolve),
    );
    if (error) throw error.code === 'EPIPE' ? new ClosedPipe() : fileError('write', 'standard output', error);
  }

  async commit(): Promise<void> {
    await this.write('');
    if (this.path === undefined) return;
    if (this.held !== undefined) this.compressHeld(this.path, this.held);
    this.open(this.path).commit();
  }

  private writeFile(path: string, text: string | Uint8Array): void {
    if (this.held === undefined) {
      this.open(path).write(text);
      return;
    }
    const bytes = typeof text === 'string' ? Buffer.from(text) : text;
    this.held.push(bytes);
    this.heldBytes += bytes.length;
    if (this.heldBytes >= GZIP_MEMBER_BYTES) this.compressHeld(path, this.held);
  }

  private compressHeld(path: string, held: Uint8Array[]): void {
    if (this.heldBytes > 0 || this.file === undefined) this.open(path).write(gzipSync(Buffer.concat(held.splice(0))));
    this.heldBytes = 0;
  }

  private open(path: string): AtomicFile {
    if (this.file === undefined) {
      catchInterrupts();
      const file = new AtomicFile(path);
      process.once('exit', () => file.discard());
      this.file = file;
    }
    return this.file;
  }
}
