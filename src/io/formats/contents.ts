/** Tells a packed or binary input by its first bytes, and hands it to its reader. Anything else is text. */
import { stat } from 'node:fs/promises';
import type { ByteSource } from './bytes.js';
import { containerOf, refuseBinary, refuseMarkup } from './foreign.js';
import { readText } from './text.js';
import type { Contents, InputFormat, Reading } from './types.js';

type Read = Promise<Contents & { format: InputFormat }>;

async function readZip(source: ByteSource, reading: Reading, nested: boolean): Read {
  const [{ openArchive }, { openTable, workbookKind }] = await Promise.all([
    import('./zip/archive.js'),
    import('./zip/table.js'),
  ]);
  const archive = await openArchive(source, reading);
  const kind = await workbookKind(archive, reading);
  if (kind !== undefined) {
    const { readZippedWorkbook } = await import('./workbook/read.js');
    return { ...(await readZippedWorkbook(archive, kind, reading)), format: 'xlsx' };
  }
  if (nested) throw reading.malformed('this zip archive holds another one.', 'Unpack it first.', { binary: true });
  return read(await openTable(archive, reading), reading, true);
}

async function read(source: ByteSource, reading: Reading, nested: boolean): Read {
  const { format } = reading.options;
  const container = containerOf(source.head);
  if (container === 'zip') return readZip(source, reading, nested);
  if (container === 'office') {
    const { readOldWorkbook } = await import('./workbook/read.js');
    return { ...(await readOldWorkbook(source, reading)), format: 'xlsx' };
  }
  if (container === 'parquet') {
    const { readParquet } = await import('./parquet/read.js');
    return { ...(await readParquet(source, reading)), format: 'parquet' };
  }
  refuseBinary(source.head, reading);
  if (format !== 'list') refuseMarkup(source.head, reading);
  if (format === 'xlsx' || format === 'parquet') {
    const what = format === 'xlsx' ? 'an xlsx workbook' : 'a Parquet file';
    throw reading.malformed(`this is not ${what}, or it is damaged.`, 'Leave out --input-format, or save it again.');
  }
  return readText(source, reading);
}

export function readContents(source: ByteSource, reading: Reading): Read {
  return read(source, reading, false);
}

/** Nothing unless the path is a folder's. */
export async function readIfFolder(path: string, reading: Reading): Promise<Awaited<Read> | undefined> {
  const isFolder = path !== '-' && (await stat(path).catch(() => undefined))?.isDirectory();
  return isFolder ? (await import('./parquet/folder.js')).readFolder(path, reading) : undefined;
}
