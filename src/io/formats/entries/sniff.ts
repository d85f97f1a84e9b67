/** Tells text whose records take several lines, without loading a reader. */
import type { InputFormat } from '../types.js';

export const ENTRY_FORMATS = ['vcard', 'ris', 'bibtex', 'nbib', 'wos'] as const;
export type EntryFormat = (typeof ENTRY_FORMATS)[number];

const NAMES: Record<EntryFormat, RegExp> = {
  vcard: /\.(vcf|vcard)(\.gz)?$/i,
  ris: /\.ris(\.gz)?$/i,
  bibtex: /\.bib(tex)?(\.gz)?$/i,
  nbib: /\.nbib(\.gz)?$/i,
  wos: /\.ciw(\.gz)?$/i,
};
/** A line that only such a file has. */
const SIGNS: Record<EntryFormat, RegExp> = {
  vcard: /^[ \t]*BEGIN:VCARD[ \t]*$/im,
  ris: /^TY {1,2}-.*[\r\n]+[A-Z][A-Z0-9] {1,2}-/m,
  bibtex: /^[ \t]*@(\w+[ \t]*[{(]\s*[^\r\n=]{0,300},\s*\w[\w -]*\s*=|(string|preamble|comment)[ \t]*\{)/im,
  nbib: /^PMID ?- ?\d+[ \t]*[\r\n]+(.+[\r\n]+)?[A-Z]{2,4}\s{0,2}[-\u2013] /m,
  wos: /^(FN .*[\r\n]+VR \d|PT [A-Z][ \t]*[\r\n]+[A-Z][A-Z0-9] )/m,
};
/** Exports start with a few lines about their provider. */
const MOST_LEADING_LINES = 12;

/** Each is known by its name or by its start. */
const OTHERS: [what: string, name: RegExp | undefined, start: RegExp | undefined][] = [
  ['an iCalendar file', /\.ics$/, /^BEGIN:VCALENDAR/i],
  ['an EndNote file', /\.enw$/, /^%0 \w.*[\r\n]+%\w /],
  ['an LDIF file', /\.ldif$/, /^(version: 1\s+)?dn::? .*[\r\n]+( |\w+::? )/],
  ['a GEDCOM file', /\.ged$/, /^0 HEAD\s+1 /],
  ['a mailbox', /\.(mbox|eml)$/, /^From \S+ .*\d{4}[\r\n]+[\w-]+: /],
  ['a subtitle file', /\.(srt|vtt)$/, /^(WEBVTT|1[\r\n]+\d\d:\d\d:\d\d,\d+ -->)/],
  ['XML', /\.(xml|kml|gpx|rss|xsd)$/, /^(<\?xml\s|<([a-z][\w:.-]*)(\s[^<>]*)?>\s*<[a-z](?=[\s\S]*(<\/|\/>)))/i],
  [
    'YAML',
    /\.ya?ml$/,
    /^(%YAML |(---[ \t]*[\r\n]+)?(- [\w-]+:( .*)?[\r\n]+ {2}[\w-]+:|[\w-]+:[ \t]*[\r\n]+ *- [\w-]+: )|---[ \t]*[\r\n]+[\w-]+:\s)/,
  ],
  ['TOML', /\.toml$/, /^\[\[[\w.]+\]\][\r\n]+\w+ *=/],
  ['an SQL script', /\.sql$/, undefined],
];

export function isEntryFormat(format: string | undefined): format is EntryFormat {
  return ENTRY_FORMATS.some((known) => known === format);
}

/** Whether two files have the same names for the same fields, though each has only the fields that its entries happen to have. */
export function shareFields(a: InputFormat, b: InputFormat): boolean {
  return isEntryFormat(a) && isEntryFormat(b) && (a === 'vcard') === (b === 'vcard');
}

export function entryFormatByName(name: string): EntryFormat | undefined {
  return ENTRY_FORMATS.find((format) => NAMES[format].test(name));
}

/** `named` is the format that the name says, if it is another. A table may hold such text in a cell. */
export function entryFormatOf(name: string, text: string, named: InputFormat | undefined): EntryFormat | undefined {
  return ENTRY_FORMATS.find((format) => {
    const at = text.search(SIGNS[format]);
    if (at < 0 || NAMES[format].test(name)) return at >= 0 || (NAMES[format].test(name) && text.trim() === '');
    const leading = text
      .slice(0, at)
      .split(/[\r\n]+/)
      .filter((line) => !/^\s*(%|$)/.test(line));
    return (
      leading.length === 0 ||
      (named === undefined && leading.length <= MOST_LEADING_LINES && !leading.join().includes('"'))
    );
  });
}

/** What to call structured text that has no reader. Line by line, its records would be torn apart. */
export function structuredKind(name: string, text: string): string | undefined {
  const start = text.slice(0, 4096).replace(/^(\s|#.*)+/, '');
  const plain = name.toLowerCase().replace(/\.gz$/, '');
  return OTHERS.find(([, named, starts]) => named?.test(plain) || starts?.test(start))?.[0];
}
