/** Keeps users' text text, wherever it is shown. */

/** Control characters, and those that reorder or break a line. */
const UNSAFE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;
const SHORT_FORMS: Record<string, string> = { '\t': '\\t', '\n': '\\n', '\r': '\\r' };

function asCode(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

export function forTerminal(text: string): string {
  return text.replace(UNSAFE, (character) => SHORT_FORMS[character] ?? asCode(character));
}

/** JSON escapes only the first 32 control characters by itself. */
export function safeJson(json: string): string {
  return json.replace(UNSAFE, asCode);
}

/** A leading space or a bare `\N` would be read back as part of a separator or as an empty value. */
export function quoted(cell: string, delimiter: string): string {
  return cell.includes(delimiter) || /["\r\n]|^[ \ufeff]|^\\N$/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
}

export function forHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
