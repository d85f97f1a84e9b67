/** Calls a file that is not text by its name. */
// biome-ignore-all lint/suspicious/noControlCharactersInRegex: the patterns are for bytes
import type { GramsieveError } from '../../support/errors.js';
import type { Reading } from './types.js';

export const SAVE_AS_TEXT = 'Save it as plain text, or its table as CSV.';
export const REMOVE_PASSWORD = 'Save a copy without the password.';
const UNPACK = 'Unpack it first. Only gzip and zip are unpacked for you.';
const EXPORT = 'Export the table as CSV or Parquet.';
const NOT_DATA = 'Give a list or a table instead.';
const ONLY_AS_TABLE = 'Read it as a table, without --files or --chunks.';

/** Each pattern is for the first bytes, read as Latin-1. */
const CONTAINERS = {
  zip: /^PK(\x03\x04|\x05\x06|\x07\x08PK)/,
  office: /^(\xd0\xcf\x11\xe0|\x09[\0\x02\x04\x08][\x04\x06\x08\x10]\0[^\n]{2}[\x05\x10]\0|\x09\x04\x06\0\0.\0\x01)/s,
  parquet: /^PAR1.{0,64}[\0-\x08\x15]/s,
};
/** A list may start with any letters, so these count only where there are bytes that text does not have. */
const CONTROL = /[\0-\x08\x0e-\x19\x1c-\x1f]/;
const BINARY: [start: RegExp, what: string, remedy: string][] = [
  [CONTAINERS.zip, 'a zip archive or an Office file', 'Unpack it, or save it as plain text.'],
  [CONTAINERS.office, 'an old Excel, Word or PowerPoint file, or a password-protected one', SAVE_AS_TEXT],
  [CONTAINERS.parquet, 'a Parquet file', ONLY_AS_TABLE],
  [/^PARE.{0,64}[\0-\x08]/s, 'an encrypted Parquet file', 'Save a copy without encryption.'],
  [
    /^SQLite format 3\0/,
    'an SQLite database',
    'Export a table, as in: sqlite3 -csv -header FILE "select * from TABLE".',
  ],
  [/^.{8}DUCK.\0\0\0/s, 'a DuckDB database', EXPORT],
  [/^\0\x01\0\0Standard (Jet|ACE) DB/, 'an Access database', EXPORT],
  [/^(ARROW1\0\0|FEA1\0|\xff{4}..\0\0\x10\0\0\0)/s, 'an Arrow or Feather file', EXPORT],
  [/^Obj\x01/, 'an Avro file', EXPORT],
  [/^ORC[\0-\x08\x11]/, 'an ORC file', EXPORT],
  [/^\x89HDF\r\n/, 'an HDF5 file', EXPORT],
  [/^\x93NUMPY/, 'a NumPy array', EXPORT],
  [/^\x80[\x04\x05]\x95/, 'a Python pickle', EXPORT],
  [/^(RD[XA][23]\n|X\n\0\0\0[\x02\x03])/, 'an R data file', EXPORT],
  [/^\$FL[23]@\(#\)/, 'an SPSS file', EXPORT],
  [/^<stata_dta>/, 'a Stata file', EXPORT],
  [/^\0{12}\xc2\xea\x81\x60/, 'a SAS file', EXPORT],
  [/^7z\xbc\xaf\x27\x1c/, 'a 7z archive', UNPACK],
  [/^Rar!\x1a\x07/, 'a RAR archive', UNPACK],
  [/^BZh[1-9](1AY&SY|\x17rE8P)/, 'a bzip2 file', UNPACK],
  [/^\xfd7zXZ\0/, 'an xz file', UNPACK],
  [/^\x28\xb5\x2f\xfd/, 'a Zstandard (zstd) file', UNPACK],
  [/^\x04\x22\x4d\x18/, 'an LZ4 file', UNPACK],
  [/^.{257}ustar(\0| {2}\0)/s, 'a tar archive', UNPACK],
  [/^\x89PNG\r\n/, 'a PNG image', NOT_DATA],
  [/^\xff\xd8\xff/, 'a JPEG image', NOT_DATA],
  [/^GIF8[79]a/, 'a GIF image', NOT_DATA],
  [/^(II\*\0|MM\0\*)/, 'a TIFF image', NOT_DATA],
  [/^BM.{4}\0{4}/s, 'a BMP image', NOT_DATA],
  [/^RIFF.{4}WEBP/s, 'a WebP image', NOT_DATA],
  [/^\0\0\0.ftyp(hei|avi|mif)/s, 'a HEIF or AVIF image', NOT_DATA],
  [/^(\0\0\0.ftyp|RIFF.{4}(WAVE|AVI )|ID3[\x02-\x04]|OggS\0|fLaC\0)/s, 'a sound or video file', NOT_DATA],
  [/^(\x7fELF|MZ.{0,62}\0\0|\xcf\xfa\xed\xfe)/s, 'a program', NOT_DATA],
];
/** Text, but of no use line by line. */
const MARKUP: [start: RegExp, what: string, remedy: string][] = [
  [
    /^(\xef\xbb\xbf)?\s*<(\?xml|Workbook).*<(\w+:)?Workbook\s[^>]*urn:schemas-microsoft-com:office:spreadsheet|^<Workbook\s[^>]*office:spreadsheet/s,
    'an Excel 2003 XML workbook',
    'Save it as xlsx or CSV.',
  ],
  [/^<\?xml[^>]*>\s*<office:document\s/, 'a flat OpenDocument file', 'Save it as ods or CSV.'],
  [/^\{\\rtf1/, 'an RTF document', SAVE_AS_TEXT],
];

export function foreignError(reading: Reading, what: string, remedy: string): GramsieveError {
  return reading.malformed(`this is ${what}.`, remedy, { binary: true });
}

/** Which of the binary formats that have a reader this is. */
export function containerOf(head: Buffer): keyof typeof CONTAINERS | undefined {
  const start = head.toString('latin1');
  return (['zip', 'office', 'parquet'] as const).find((name) => CONTAINERS[name].test(start));
}

/** Throws, with `details.binary`, if these are the first bytes of a known format that is not text. */
export function refuseBinary(head: Buffer, reading: Reading): void {
  const start = head.toString('latin1');
  if (/^%PDF-\d\.\d\s/.test(start)) throw foreignError(reading, 'a PDF file', 'Extract its text, as with pdftotext.');
  const found = CONTROL.test(start) && BINARY.find(([pattern]) => pattern.test(start));
  if (found) throw foreignError(reading, found[1], found[2]);
}

export function refuseMarkup(head: Buffer, reading: Reading): void {
  const start = head.toString('latin1');
  const found = MARKUP.find(([pattern]) => pattern.test(start));
  if (found) throw reading.malformed(`this is ${found[1]}.`, found[2]);
}
