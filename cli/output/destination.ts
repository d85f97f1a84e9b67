import { fstatSync, realpathSync, type Stats, statSync } from 'node:fs';
import { sep } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { fileError } from '../../src/io/formats/file-errors.js';
import { OutputFile } from '../../src/io/output/output-file.js';
import { AtomicFile } from '../../src/io/store/atomic-file.js';
import { usageError } from '../command.js';
import { catchInterrupts, interruption } from '../interrupt.js';
import { clearStatus } from './messages.js';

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
export function checkOutputPath(output: string, inputs: readonly string[], flag = '-o'): void {
  const target = identify(output);
  const same = inputs.find((input) => {
    const source = identify(input);
    const isPart =
      source?.isDirectory() && target?.isFile() && realpathSync(output).startsWith(realpathSync(input) + sep);
    return isPart || (target?.isFile() && source?.dev === target.dev && source.ino === target.ino);
  });
  if (same !== undefined)
    throw usageError(`${output} is also an input, and would be overwritten.`, `Give ${flag} another file.`);
  if (target === undefined || target.isFile() || target.isDirectory()) new AtomicFile(output).discard();
}

/** Standard output, or a file that appears only when it is complete. */
export class Destination {
  readonly isTerminal: boolean;
  private file: OutputFile | undefined;

  constructor(private readonly path: string | undefined) {
    this.isTerminal =
      path === undefined
        ? process.stdout.isTTY === true
        : /^\/dev\/(tty|stdout|stderr|pts)/.test(path) && process.stderr.isTTY === true;
    // Errors come to the callback of each write.
    if (path === undefined) process.stdout.on('error', () => {});
  }

  /** Whether it is a file, named or opened by the shell, that has nothing in it yet. */
  get isNewFile(): boolean {
    if (this.path !== undefined && !/^\/dev\/(stdout|fd\/1)$/.test(this.path))
      return identify(this.path)?.isFile() ?? true;
    const stats = fstatSync(1);
    return stats.isFile() && stats.size === 0;
  }

  /** Returns once the text has been taken, so a slow reader slows the work down. */
  async write(text: string | Uint8Array): Promise<void> {
    // A Ctrl-C is heard only when the event loop turns, and neither a file nor a terminal makes a write wait.
    await setImmediate();
    interruption.throwIfAborted();
    if (text.length === 0) return;
    if (this.path !== undefined) return this.open(this.path).write(text);
    if (this.isTerminal) clearStatus();
    const error = await new Promise<NodeJS.ErrnoException | null | undefined>((resolve) =>
      process.stdout.write(text, resolve),
    );
    if (error) throw error.code === 'EPIPE' ? new ClosedPipe() : fileError('write', 'standard output', error);
  }

  async commit(): Promise<void> {
    await this.write('');
    if (this.path !== undefined) this.open(this.path).commit();
  }

  private open(path: string): OutputFile {
    if (this.file === undefined) {
      catchInterrupts();
      const file = new OutputFile(path);
      process.once('exit', () => file.discard());
      this.file = file;
    }
    return this.file;
  }
}
