/** Files and folders of prose, for `dedupe --chunks` and `--files`. */
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { openBytes } from '../../src/io/formats/bytes.js';
import { fileError } from '../../src/io/formats/file-errors.js';
import { countLineBreaks } from '../../src/io/formats/lines.js';
import { formatByName, readDocument } from '../../src/io/formats/text.js';
import { Reading } from '../../src/io/formats/types.js';
import { type Layout, listLayout, Places, Records } from '../../src/io/store/records.js';
import type { RowStore } from '../../src/io/store/row-store.js';
import { GramsieveError } from '../../src/support/errors.js';
import { MAX_DOCUMENT_LENGTH } from '../../src/support/limits.js';
import { chunkText } from '../../src/text/chunks.js';
import { say } from '../output/messages.js';
import { progressBar } from '../output/progress.js';
import type { Loaded } from './loaded.js';

export interface DocumentPath {
  path: string;
  /** Whether it was found in a folder, and so may well be a picture or the like. */
  found: boolean;
}

/** Every file below the folders, sorted, without hidden ones. A file that is reached twice counts once. */
export function listDocuments(paths: readonly string[]): DocumentPath[] {
  const seen = new Set<string>();
  const walk = (path: string, found: boolean): DocumentPath[] => {
    if (path === '-' && !found) return [{ path, found }];
    try {
      const stats = statSync(path, { bigint: true });
      if (seen.size === seen.add(`${stats.dev} ${stats.ino}`).size) return [];
      if (!stats.isDirectory()) return found && !stats.isFile() ? [] : [{ path, found }];
      return readdirSync(path)
        .filter((name) => !name.startsWith('.'))
        .sort()
        .flatMap((name) => walk(join(path, name), true));
    } catch (error) {
      throw fileError('read', path, error);
    }
  };
  return paths.flatMap((path) => walk(path, false));
}

/** Whether a file's name says that it has rows. */
export function isNamedAsTable(path: string): boolean {
  return formatByName(path) !== undefined || /\.(parquet|pq|xls[xmb]?|ods|(csv|tsv|jsonl?)\.zip)$/i.test(path);
}

function addChunks(rows: RowStore, name: string, text: string): void {
  let [at, line] = [0, 1];
  for (const chunk of chunkText(text)) {
    const first = line + countLineBreaks(text.slice(at, chunk.start));
    [at, line] = [chunk.end, first + countLineBreaks(chunk.text)];
    rows.add([name, `${first}-${line}`, chunk.text]);
  }
}

export async function readDocuments(
  documents: readonly DocumentPath[],
  kind: 'chunks' | 'files',
  encoding: string | undefined,
  rows: RowStore,
): Promise<Loaded> {
  const table = documents.find(({ path }) => kind === 'chunks' && isNamedAsTable(path));
  if (table !== undefined)
    say(
      `${table.path} is named as a table, but --chunks reads it as one text. To compare the texts in a column, use: gramsieve passages ${table.path} --text-column NAME`,
    );
  const report = progressBar('Reading');
  for (const [done, { path, found }] of documents.entries()) {
    const bytes = await openBytes(path);
    try {
      const text = await readDocument(
        bytes,
        new Reading(bytes.name, { encoding, onNote: say }),
        kind === 'chunks' ? MAX_DOCUMENT_LENGTH : undefined,
      );
      if (kind === 'chunks') addChunks(rows, bytes.name, text);
      else rows.add([bytes.name, text]);
    } catch (error) {
      if (!(found && error instanceof GramsieveError && error.details.binary)) throw error;
      say(`${path} is not text, so it is left out.`);
    } finally {
      bytes.close();
    }
    report({ done: done + 1, total: documents.length });
  }
  const columns = kind === 'chunks' ? ['file', 'lines', 'text'] : ['file', 'text'];
  const layout: Layout = {
    ...listLayout(),
    format: 'tsv',
    delimiter: '\t',
    columns,
    textColumns: [columns.length - 1],
    documents: kind,
  };
  return { name: 'the documents', records: new Records(layout, rows, new Places(), 0) };
}
