/** What a zip file is: a workbook, another program's document, or the wrapping of one table. */
import { type ByteSource, expandsTooMuch, expansionError, openBytes } from '../bytes.js';
import { foreignError, SAVE_AS_TEXT } from '../foreign.js';
import type { Reading } from '../types.js';
import type { Archive, Entry } from './archive.js';

export type WorkbookKind = 'excel' | 'ods';

const DOCUMENTS: [part: RegExp, what: string, remedy: string][] = [
  [/^word\/document\d*\.xml$/, 'a Word document (docx)', SAVE_AS_TEXT],
  [/^ppt\/presentation\.xml$/, 'a PowerPoint presentation (pptx)', SAVE_AS_TEXT],
  [/(^|\/)Index(\/Document\.iwa|\.zip)$/, 'an Apple Numbers, Pages or Keynote file', 'Export it as xlsx or CSV.'],
  [/^META-INF\/container\.xml$/, 'an EPUB book', SAVE_AS_TEXT],
  [/^content\.xml$/, 'an OpenDocument text or presentation (odt, odp)', SAVE_AS_TEXT],
];
const HIDDEN = /(^|\/)(__MACOSX\/|\.[^./]|~\$|thumbs\.db$|desktop\.ini$)|\/$/i;
const ABOUT =
  /(^|\/)(([^/]*[\W_])?read[ _-]?me[^/]*?|licen[cs]e|copying|notice|changelog)(\.(txt|md|rst|html?|pdf))?$/i;
const TABLE = /\.([ctp]sv|tab|txt|dat|data|(nd|geo)?json|jsonl|xls[xmb]?|ods|parquet|pq)(\.gz)?$/i;
const MAX_LISTED = 20;
const MAX_MIMETYPE_BYTES = 200;

/** Undefined for an ordinary archive. Throws for a document that is no workbook. */
export async function workbookKind(archive: Archive, reading: Reading): Promise<WorkbookKind | undefined> {
  if (archive.find('xl/workbook.xml') ?? archive.find('xl/workbook.bin')) return 'excel';
  const mimetype = archive.find('mimetype');
  if (archive.find('content.xml')) {
    if (mimetype === undefined || mimetype.size > MAX_MIMETYPE_BYTES)
      return archive.find('META-INF/manifest.xml') && 'ods';
    if ((await archive.whole(mimetype)).includes('spreadsheet')) return 'ods';
  }
  const found = DOCUMENTS.find(([part]) => archive.entries.some(({ name }) => part.test(name)));
  if (found) throw foreignError(reading, found[1], found[2]);
  return archive.find('_rels/.rels') && 'excel';
}

function listed(entries: Entry[]): string {
  const names = entries.slice(0, MAX_LISTED).map(({ name }) => name);
  return names.join(', ') + (entries.length > MAX_LISTED ? ` and ${entries.length - MAX_LISTED} more` : '');
}

function onlyTable(archive: Archive, reading: Reading): Entry {
  const visible = archive.entries.filter(({ name }) => !HIDDEN.test(name));
  const files = visible.filter(({ name }) => !ABOUT.test(name) || (TABLE.test(name) && !/\.txt$/i.test(name)));
  const named = files.filter(({ name }) => TABLE.test(name));
  const tables = named.length > 0 ? named : files;
  if (tables.length === 0) {
    const problem = `this zip archive holds no table${visible.length > 0 ? `, only ${listed(visible)}` : ''}.`;
    throw reading.malformed(problem, 'Give one that holds a list or a table.', { binary: true });
  }
  if (tables.length > 1) {
    const problem = `this zip archive holds several ${named.length > 0 ? 'tables' : 'files'}: ${listed(tables)}.`;
    throw reading.ambiguous(problem, 'Unpack it, and give the one that you want.');
  }
  const others = files.filter((entry) => entry !== tables[0]);
  if (others.length > 0)
    reading.guessed(`${tables[0].name} as the table`, `using ${tables[0].name}, and not ${listed(others)}.`);
  return tables[0];
}

/** The archive's one table, under a name that ends in its own. */
export async function openTable(archive: Archive, reading: Reading): Promise<ByteSource> {
  const entry = onlyTable(archive, reading);
  const check = (size: number): void => {
    if (expandsTooMuch(archive.size, size)) throw expansionError(reading.name, 'If it is real data, unpack it first.');
  };
  check(entry.size);
  const source = await openBytes(archive.chunks(entry), `${reading.name}/${entry.name}`);
  const { chunks } = source;
  // The table may be gzipped too, and the limit is for both steps together.
  async function* counted(): AsyncGenerator<Buffer> {
    let size = 0;
    for await (const chunk of chunks) {
      size += chunk.length;
      check(size);
      yield chunk;
    }
  }
  return Object.assign(source, { chunks: counted() });
}
