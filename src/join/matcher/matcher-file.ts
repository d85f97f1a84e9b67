/** A matcher's file. A save never writes over what another has saved since this matcher was loaded. */

import { AtomicFile } from '../../io/store/atomic-file.js';
import { whileLocked } from '../../io/store/file-lock.js';
import { HEADER_BYTES } from '../../io/store/matcher-header.js';
import { readingFile } from '../../io/store/reading-file.js';
import { checkString, invalid } from '../../support/checks.js';
import { GramsieveError } from '../../support/errors.js';
import { checkMatcherHeader, matcherPieces, openMatcher } from './operations.js';
import { contentsOf, matcherOf, RecordMatcher } from './record-matcher.js';

const { closeSync, existsSync, openSync, readSync, realpathSync } = process.getBuiltinModule('node:fs');

/** One call reads less than 2 GiB. */
const BYTES_PER_READ = 2 ** 30;

/** Per matcher, by the real path of each file that it came from or went to: that file's header then, which has its checksum. */
const headers = new WeakMap<object, Map<string, string>>();

function remember(matcher: object, path: string, bytes: Uint8Array): void {
  headers.set(matcher, (headers.get(matcher) ?? new Map()).set(path, String(bytes.subarray(0, HEADER_BYTES))));
}

function readHeader(path: string): string {
  const [descriptor, head] = [openSync(path, 'r'), new Uint8Array(HEADER_BYTES)];
  try {
    return String(head.subarray(0, readSync(descriptor, head)));
  } finally {
    closeSync(descriptor);
  }
}

/** Loads a saved matcher. Nothing is learnt again. A damaged, foreign or newer file is refused with its cause. */
export async function loadMatcher<Row extends object = Record<string, unknown>>(
  path: string,
): Promise<RecordMatcher<Row>> {
  return readingFile(checkString('path', path), async (file) => {
    const head = new Uint8Array(HEADER_BYTES);
    const [{ size }] = await Promise.all([file.stat(), file.read(head, 0, HEADER_BYTES, 0)]);
    checkMatcherHeader(head, size);
    const bytes = new Uint8Array(size);
    for (let at = 0, read = 1; at < size && read > 0; at += read)
      ({ bytesRead: read } = await file.read(bytes, at, Math.min(size - at, BYTES_PER_READ), at));
    const matcher = matcherOf<Row>(openMatcher(bytes));
    remember(matcher, realpathSync.native(path), bytes);
    return matcher;
  });
}

/**
 * Saves a matcher. Whatever happens meanwhile, the file holds either its old contents or the whole matcher. If it came from
 * this file, and another has saved there since, the error is `FILE_CHANGED`: load it again, and repeat the changes.
 */
export async function saveMatcher<Row extends object>(matcher: RecordMatcher<Row>, path: string): Promise<void> {
  if (!(matcher instanceof RecordMatcher)) throw invalid('matcher', matcher, 'a RecordMatcher');
  const pieces = matcherPieces(contentsOf(matcher));
  const file = new AtomicFile(checkString('path', path));
  const { destination } = file;
  const commit = (): void => {
    const known = headers.get(matcher)?.get(destination);
    if (known !== undefined && existsSync(destination) && readHeader(destination) !== known) {
      const problem = `${path} has changed since this matcher was loaded, so it is not saved.`;
      throw new GramsieveError('FILE_CHANGED', problem, 'Load it again, and repeat the changes.', { path });
    }
    file.commit();
    remember(matcher, destination, pieces[0]);
  };
  try {
    for (const piece of pieces) file.write(piece);
    if (file.isReplacing) await whileLocked(destination, commit);
    else file.commit();
  } finally {
    file.discard();
  }
}
