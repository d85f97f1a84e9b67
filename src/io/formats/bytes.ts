import { createReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { createGunzip, type Gunzip } from 'node:zlib';
import { GramsieveError, messageOf } from '../../support/errors.js';
import { fileError } from './file-errors.js';
import { peek } from './peek.js';
import { type Input, Reading } from './types.js';

/** An input's bytes, unpacked if they were gzipped. */
export interface ByteSource {
  name: string;
  /** Enough of the start to tell what it is. */
  head: Buffer;
  chunks: AsyncIterable<Buffer>;
  gzipped: boolean;
  /** Bytes taken from the input so far. */
  readonly position: number;
  close(): void;
}

const CHUNK_BYTES = 2 ** 18;
/** The rows of a larger piece would outlive the young generation, and take far longer to collect. */
const PIECE_BYTES = 2 ** 15;
const HEAD_BYTES = 4096;
/** Text shrinks to a third or a tenth. Only one short line over and over shrinks by this much. */
const MAX_EXPANSION = 400;
const ALWAYS_ALLOWED_BYTES = 64 * 2 ** 20;

export function expandsTooMuch(packed: number, unpacked: number): boolean {
  return packed < leastPackedSize(unpacked);
}

/** The fewest bytes that may expand to so many. */
export function leastPackedSize(unpacked: number): number {
  return unpacked > ALWAYS_ALLOWED_BYTES ? Math.ceil(unpacked / MAX_EXPANSION) : 0;
}

export function expansionError(name: string, remedy: string): GramsieveError {
  const problem = `${name} expands to over ${MAX_EXPANSION} times its size, past the limit for a compressed file.`;
  return new GramsieveError('LIMIT_EXCEEDED', problem, remedy, { path: name, limit: MAX_EXPANSION });
}

/** Unpacks gzip members one after another. zlib stops at a zero after a member, so a new inflater goes on from there. */
class Members {
  /** Bytes taken so far. */
  packed = 0;
  private readonly output: Buffer[] = [];
  private inflater: Gunzip | undefined;
  private ended: Promise<void> = Promise.resolve();

  /** What is unpacked so far. No piece stands for the end of the input. */
  async unpack(piece: Buffer | undefined): Promise<Buffer[]> {
    if (piece === undefined) {
      this.inflater?.end();
      await this.ended;
    }
    for (let at = 0; piece !== undefined && at < piece.length; ) {
      if (this.inflater === undefined && piece[at] === 0) at++;
      else at += await this.write(piece.subarray(at));
    }
    this.packed += piece?.length ?? 0;
    return this.output.splice(0);
  }

  close(): void {
    this.inflater?.destroy();
  }

  /** How many of the bytes the inflater took. */
  private async write(bytes: Buffer): Promise<number> {
    const inflater = this.inflater ?? this.start();
    const before = inflater.bytesWritten;
    await new Promise<void>((resolve, reject) => {
      inflater.once('error', reject).write(bytes, (error) => {
        inflater.off('error', reject);
        if (error) reject(error);
        else resolve();
      });
    });
    const taken = inflater.bytesWritten - before;
    if (taken < bytes.length) {
      await this.ended;
      this.close();
      this.inflater = undefined;
    }
    return taken;
  }

  private start(): Gunzip {
    this.inflater = createGunzip({ chunkSize: CHUNK_BYTES }).on('data', (chunk) => this.output.push(chunk));
    this.ended = finished(this.inflater, { writable: false });
    this.ended.catch(() => {});
    return this.inflater;
  }
}

async function* gunzip(chunks: AsyncIterable<Buffer>, name: string): AsyncGenerator<Buffer> {
  const members = new Members();
  const pieces = chunks[Symbol.asyncIterator]();
  const step = async (): Promise<{ done?: boolean; output: Buffer[] }> => {
    const { done, value } = await pieces.next();
    return { done, output: await members.unpack(done ? undefined : value) };
  };
  const held: Buffer[] = [];
  let unpacked = 0;
  try {
    for (let next: ReturnType<typeof step> | undefined = step(); next !== undefined; ) {
      const { done, output }: Awaited<ReturnType<typeof step>> = await next;
      // The next piece is unpacked while this one is read. Its error is thrown when its turn comes.
      next = done ? undefined : step();
      next?.catch(() => {});
      for (const chunk of output) unpacked += held[held.push(chunk) - 1].length;
      if (expandsTooMuch(members.packed, unpacked)) throw expansionError(name, 'If it is real data, unpack it first.');
      // While it looks like a bomb, nothing is handed on, so that the refusal comes before millions of rows do.
      if (unpacked <= MAX_EXPANSION * members.packed) yield* held.splice(0);
    }
  } catch (error) {
    if (error instanceof GramsieveError) throw error;
    throw new Reading(name, {}).malformed(
      `its gzip data is cut short or damaged (${messageOf(error)}).`,
      'Get the file again.',
    );
  } finally {
    members.close();
  }
  yield* held;
}

function streamOf(input: Input): Readable {
  if (typeof input !== 'string') return Readable.from(input);
  return input === '-' ? process.stdin : createReadStream(input, { highWaterMark: CHUNK_BYTES });
}

export async function openBytes(input: Input, streamName = 'the stream'): Promise<ByteSource> {
  const name = typeof input === 'string' ? input.replace(/^-$/, 'standard input') : streamName;
  let stream: Readable | undefined;
  let position = 0;
  async function* read(): AsyncGenerator<Buffer> {
    try {
      stream = streamOf(input);
      for await (const chunk of stream) {
        position += chunk.length;
        const bytes = Buffer.isBuffer(chunk) ? chunk : Buffer.from(chunk);
        for (let at = 0; at < bytes.length; at += PIECE_BYTES) yield bytes.subarray(at, at + PIECE_BYTES);
      }
    } catch (error) {
      throw error instanceof GramsieveError ? error : fileError('read', name, error);
    }
  }
  const raw = await peek(read(), HEAD_BYTES);
  const gzipped = Buffer.concat(raw.head, 2).equals(Uint8Array.of(0x1f, 0x8b));
  const { head, all } = gzipped ? await peek(gunzip(raw.all, name), HEAD_BYTES) : raw;
  return {
    name,
    head: Buffer.concat(head).subarray(0, HEAD_BYTES),
    chunks: all,
    gzipped,
    get position() {
      return position;
    },
    close: () => void stream?.destroy(),
  };
}

/** All of an input, for the formats that cannot be read as a stream. */
export async function readAllBytes(source: ByteSource, limit: number, tooLarge: () => GramsieveError): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of source.chunks) {
    length += chunks[chunks.push(chunk) - 1].length;
    if (length > limit) throw tooLarge();
  }
  return Buffer.concat(chunks);
}
