/**
 * A short lock on a file, among processes. Each that wants it leaves a file of its own beside it, and then looks for others'.
 * Of two that do so at once, at least one sees the other and steps back. No name is used twice, so the file of a process that
 * was killed can be removed without a race, which a lock of one name cannot offer.
 */
import { GramsieveError } from '../../support/errors.js';
import { fileError } from '../formats/file-errors.js';

const { readdirSync, rmSync, writeFileSync } = process.getBuiltinModule('node:fs');
const { basename, dirname, join } = process.getBuiltinModule('node:path');

/** Milliseconds. A lock is held only while a file is synced and renamed. */
const LONGEST_WAIT = 60_000;
const LONGEST_PAUSE = 50;

function hasEnded(pid: number): boolean {
  try {
    return !process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}

/** Needs a path without links. */
export async function whileLocked(path: string, work: () => void, longestWait = LONGEST_WAIT): Promise<void> {
  const [folder, start] = [dirname(path), `.${basename(path).slice(0, 40)}.lock.`];
  const host = process.getBuiltinModule('node:os').hostname().replace(/\W/g, '_').slice(0, 64);
  const own = `${start}${host}.${process.pid}.${Math.random().toString(36).slice(2)}`;
  const isHeld = (name: string): boolean => {
    const [theirs, pid] = name.slice(start.length).split('.');
    if (theirs !== host || !hasEnded(Number(pid))) return true;
    rmSync(join(folder, name), { force: true });
    return false;
  };
  for (const deadline = Date.now() + longestWait; ; ) {
    let rival: string | undefined;
    try {
      writeFileSync(join(folder, own), '');
      rival = readdirSync(folder).find((name) => name !== own && name.startsWith(start) && isHeld(name));
      if (rival === undefined) return work();
    } catch (error) {
      throw fileError('write', path, error);
    } finally {
      rmSync(join(folder, own), { force: true });
    }
    if (Date.now() > deadline) {
      const remedy = `Try again. If none is, remove ${join(folder, rival)}.`;
      throw new GramsieveError('WRITE_FAILED', `Cannot write ${path}: another process is writing it.`, remedy, {
        path,
      });
    }
    await new Promise((resolve) => setTimeout(resolve, LONGEST_PAUSE * Math.random()));
  }
}
