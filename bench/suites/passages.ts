/** `gramsieve passages` on the books beside `dedupe --chunks`, and how it grows with the text. */
import { execFileSync } from 'node:child_process';
import { BOOKS_FOLDER, loadBooks } from '../../corpora/books.js';
import { corpusPath } from '../../corpora/folder.js';
import { findPassages, measureOverlaps } from '../../src/index.js';
import { peakMegabytes, race, timed } from '../support/measure.js';
import { EXECUTABLE, inFreshProcess } from '../support/processes.js';
import { type Cell, percent, printTable, times } from '../support/report.js';

/** In each further copy the letters are shifted, so that it shares nothing with the others; or they are not, so that it shares all. */
export async function runCopies(copies: number, shifts: boolean): Promise<{ ms: number; megabytes: number }> {
  const books = await loadBooks();
  const shifted = (text: string, by: number): string => {
    const units = Buffer.from(text, 'utf16le');
    for (let at = 0; by > 0 && at < units.length; at += 2)
      if (units[at] >= 97 && units[at] <= 122 && units[at + 1] === 0) units[at] = 97 + ((units[at] - 97 + by) % 26);
    return units.toString('utf16le');
  };
  let making = 0;
  function* texts(): Generator<string> {
    for (let copy = 0; copy < copies; copy++) {
      for (const { text } of books) {
        const started = performance.now();
        const own = shifted(text, shifts ? copy : 0);
        making += performance.now() - started;
        yield own;
      }
    }
  }
  const { ms } = await timed(() => findPassages(texts()));
  return { ms: ms - making, megabytes: peakMegabytes() };
}

async function editions(): Promise<Cell[][]> {
  const books = await loadBooks();
  const workOf = (at: number): string => books[at].name.replace(/_\d+\..*/, '');
  const overlaps = await Promise.all(
    [50, 20].map(async (minWords) =>
      measureOverlaps(
        await findPassages(
          books.map(({ text }) => text),
          { minWords },
        ),
      ),
    ),
  );
  return books.flatMap((book, left) =>
    books.flatMap(({ name }, right) => {
      if (right <= left || workOf(left) !== workOf(right)) return [];
      const lengths = overlaps.map(
        (all) => all.find((one) => one.left === left && one.right === right)?.leftLength ?? 0,
      );
      return [[book.name, name, ...lengths.map((length) => percent(length / book.text.length))]];
    }),
  );
}

export async function passages(): Promise<void> {
  const command =
    (...args: string[]) =>
    () =>
      execFileSync(process.execPath, [EXECUTABLE, ...args, corpusPath(BOOKS_FOLDER)], { stdio: 'ignore' });
  const [ours, chunks] = await race(3, [command('passages'), command('dedupe', '--chunks')]);
  printTable(
    'The books, whole commands (ms)',
    ['`passages`', '`dedupe --chunks`', 'Ratio'],
    [[ours, chunks, times(chunks / ours)]],
  );
  printTable(
    'The share of an edition that another has',
    ['Edition', 'Other', '50 words', '20 words'],
    await editions(),
  );
  const run = (copies: number, shifts: boolean) =>
    inFreshProcess<Awaited<ReturnType<typeof runCopies>>>(import.meta.url, 'runCopies', copies, shifts);
  const once = run(1, false);
  const rows = [true, false].map((shifts): Cell[] => {
    const { ms, megabytes } = run(10, shifts);
    return [shifts ? 'Unlike' : 'Equal', ms, times(ms / once.ms), megabytes, times(megabytes / once.megabytes)];
  });
  printTable('Ten times the books', ['The copies', 'ms', 'Over one', 'Peak MB', 'Over one'], rows);
}
