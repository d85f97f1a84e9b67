/** Tells HTML by an input's name or start, without loading its parser. */
import type { ByteSource } from './bytes.js';

const SNIFFED_LENGTH = 2 ** 16;
const HTML_NAME = /\.[xs]?html?(\.gz)?$/i;
const WORKBOOK_NAME = /\.xls[xm]?(\.gz)?$/i;
/** Prose can start with "<html>" too, but no tag follows it. */
const PAGE_START = /^(<!doctype\s+html[^>]*>\s*<|<(html|head|body)(\s[^>]*)?>\s*<|<meta\s)/i;
const TABLE_START = /^<table(\s[^>]*)?>\s*<(tr|thead|tbody|caption|col)/i;

/** What iconv-lite calls the encodings that browsers use under these names. */
const BROWSER_NAMES: Record<string, string> = {
  gbk: 'gb18030',
  'iso-8859-8-i': 'iso-8859-8',
  'x-mac-cyrillic': 'macukraine',
  'x-user-defined': 'windows-1252',
};

/** The start of a text, from below any XML declaration and comments. */
function startOf(text: string): string {
  return text.slice(0, SNIFFED_LENGTH).replace(/^(\s|<\?xml[^>]*>|<!--.*?-->)+/s, '');
}

/** A list of tag names starts like a page, but closes nothing and gives no attribute. */
function startsAsPage(start: string): boolean {
  return PAGE_START.test(start) && /^<!|<\/\w+>|<\w+ [\w:-]+=/.test(start);
}

export function isHtmlPage(name: string, text: string): boolean {
  return HTML_NAME.test(name) || startsAsPage(startOf(text));
}

/** What to call an input that is markup where rows were expected, such as a web page saved as `.xls`. */
export function markupKind(name: string, text: string): string | undefined {
  const start = startOf(text);
  if (/^(<\?mso[^>]*>\s*)?<(ss:)?Workbook\s/.test(start)) return 'an Excel 2003 XML workbook';
  if (WORKBOOK_NAME.test(name) && /^MIME-Version:/i.test(start)) return 'an HTML archive (MHTML)';
  const isNamed = (HTML_NAME.test(name) || WORKBOOK_NAME.test(name)) && /^<[a-z!]/i.test(start);
  return isNamed || startsAsPage(start) || TABLE_START.test(start) ? 'HTML' : undefined;
}

/** The code page that an HTML page names near its start. A label means what it does in a browser, so Latin-1 is Windows-1252. */
export function declaredCharset({ name, head }: ByteSource): string | undefined {
  const text = head.toString('latin1');
  if (!isHtmlPage(name, text)) return undefined;
  const declaration = /<(?:meta\s[^>]*?charset|\?xml\s[^>]*?encoding)\s*=\s*["']?\s*([\w.:-]+)/i;
  const charset = declaration.exec(text.replace(/<!--.*?-->/gs, ''))?.[1];
  if (charset === undefined || /^(utf|ucs|unicode)/i.test(charset)) return undefined;
  let label = charset.toLowerCase().replace('latin-1', 'latin1');
  try {
    label = new TextDecoder(label).encoding;
  } catch {
    // Node lacks a few that browsers have.
  }
  return Object.hasOwn(BROWSER_NAMES, label) ? BROWSER_NAMES[label] : label;
}
