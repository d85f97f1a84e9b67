import { gzipSync } from 'node:zlib';
import { AtomicFile } from '../store/atomic-file.js';
import { readName } from './file-name.js';

/** A gzip file is a series of members, each compressed alone. Larger ones compress a little better. */
const GZIP_MEMBER_BYTES = 2 ** 22;

/** A file that appears only when it is complete, compressed if its name ends in .gz. */
export class OutputFile {
  private readonly file: AtomicFile;
  /** For a gzip file, what has not been compressed yet. */
  private readonly held: Uint8Array[] | undefined;
  private heldBytes = 0;

  constructor(path: string) {
    this.file = new AtomicFile(path);
    this.held = readName(path).gzip ? [] : undefined;
  }

  write(piece: string | Uint8Array): void {
    if (this.held === undefined) {
      this.file.write(piece);
      return;
    }
    if (this.heldBytes >= GZIP_MEMBER_BYTES) this.compress(this.held);
    const bytes = typeof piece === 'string' ? Buffer.from(piece) : piece;
    this.held.push(bytes);
    this.heldBytes += bytes.length;
  }

  commit(): void {
    if (this.held !== undefined) this.compress(this.held);
    this.file.commit();
  }

  /** Does nothing after `commit`. */
  discard(): void {
    this.file.discard();
  }

  private compress(held: Uint8Array[]): void {
    this.file.write(gzipSync(Buffer.concat(held.splice(0))));
    this.heldBytes = 0;
  }
}
