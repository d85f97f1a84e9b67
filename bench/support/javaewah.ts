/** Runs threshold queries through JavaEWAH, by way of `bench/java/Thresholds.java`. */
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PROJECT_ROOT } from '../../corpora/folder.js';
import { Bitmap } from '../../src/bitmap.js';
import { isInstalled, scratchFolder } from './processes.js';

const JAR = process.env.JAVAEWAH_JAR ?? '/usr/share/java/javaewah.jar';

export const NO_JAVA =
  'It needs a JDK and JavaEWAH (Debian: default-jdk-headless libjavaewah-java; or set JAVAEWAH_JAR).';

export function hasJavaEwah(): boolean {
  return existsSync(JAR) && isInstalled('javac');
}

function integers(...values: number[]): Buffer {
  return Buffer.from(Int32Array.from(values).buffer).swap32();
}

/** JavaEWAH's answers, and its milliseconds for all the queries in each round. */
export function runJavaEwah(
  bitmaps: readonly Bitmap[],
  queries: readonly { numbers: number[]; t: number }[],
  wordBits: 32 | 64,
  rounds: number,
): { answers: Bitmap[]; ms: number[] } {
  const [input, output] = ['in', 'out'].map((name) => join(scratchFolder(), name));
  const parts = [
    integers(wordBits, rounds, bitmaps.length),
    ...bitmaps.map((bitmap) => bitmap.serialize({ wordBits })),
    integers(queries.length),
    ...queries.map(({ numbers, t }) => integers(t, numbers.length, ...numbers)),
  ];
  writeFileSync(input, Buffer.concat(parts));
  const printed = execFileSync('java', ['-cp', JAR, join(PROJECT_ROOT, 'bench/java/Thresholds.java'), input, output], {
    encoding: 'utf8',
  });
  const bytes = readFileSync(output);
  let at = 0;
  const answers = queries.map(() => {
    const start = at;
    at += 12 + (bytes.readInt32BE(at + 4) * wordBits) / 8;
    return Bitmap.deserialize(bytes.subarray(start, at), { wordBits });
  });
  return { answers, ms: printed.trim().split('\n').map(Number) };
}
