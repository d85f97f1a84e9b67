/** The XML of one cell. */
import { fitsDouble, isComputedDouble, parseClock, parseMoment } from '../cell.js';
import { CELL_TYPES } from '../types.js';
import { DAY_MS, EPOCH_1900, ERRORS, FALSE_LEAP_DAY } from './values.js';
import { STYLES } from './write-parts.js';

/** The number of 1 January 1904 in the usual date system. */
const DAYS_TO_1904 = 1462;
const MAX_DURATION_DAYS = 2_958_465;
const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '\r': '&#13;' };
/** Markup, what XML cannot hold, and an underscore that would be read as the start of an escape. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what it has to find
const UNSAFE = /[&<>\0-\x08\x0b-\x1f\ufffe\uffff\p{Surrogate}]|_(?=x[0-9a-fA-F]{4}(?![a-zA-Z0-9 ]|$))/gu;

function escaped(character: string): string {
  return ENTITIES[character] ?? `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`;
}

export function columnName(column: number): string {
  return (column < 26 ? '' : columnName(Math.floor(column / 26) - 1)) + String.fromCharCode(65 + (column % 26));
}

/** Undefined where Excel would lose a part: it has no time zones, and nothing finer than a millisecond. */
function daysOf(text: string, nanoseconds: bigint | undefined): number | undefined {
  if (nanoseconds === undefined || nanoseconds % 1_000_000n !== 0n || text.endsWith('Z')) return undefined;
  return Number(nanoseconds / 1_000_000n) / DAY_MS;
}

export const valueXml = (style: number, stored: string | number): string => `s="${style}"><v>${stored}</v>`;

function dateXml(text: string, is1904: boolean): string | undefined {
  const days = daysOf(text, parseMoment(text));
  if (days === undefined || text < (is1904 ? '1904' : '1900')) return undefined;
  const serial = days + EPOCH_1900;
  const style = text.includes('.') ? STYLES.fineMoment : text.includes('T') ? STYLES.moment : STYLES.date;
  return valueXml(style, is1904 ? serial - DAYS_TO_1904 : serial < FALSE_LEAP_DAY + 1 ? serial - 1 : serial);
}

function timeXml(text: string): string | undefined {
  const days = daysOf(text, parseClock(text));
  if (days === undefined || Math.abs(days) > MAX_DURATION_DAYS) return undefined;
  const fine = text.includes('.');
  if (days >= 0 && days < 1) return valueXml(fine ? STYLES.fineTime : STYLES.time, days);
  return valueXml(fine ? STYLES.fineDuration : STYLES.duration, days);
}

/** A cell's XML after its address, or undefined if only a text cell keeps all of it. */
function typedXml(text: string, type: string | undefined, is1904: boolean): string | undefined {
  // The plain style shows an integer of twelve digits as 1.23457E+11.
  if (type === CELL_TYPES.number && (fitsDouble(text) || isComputedDouble(text)))
    return valueXml(/^-?\d{12,}$/.test(text) ? STYLES.integer : STYLES.plain, text);
  if (type === CELL_TYPES.boolean) return `t="b"><v>${/^true$/i.test(text) ? 1 : 0}</v>`;
  if (type === CELL_TYPES.error && Object.values(ERRORS).includes(text)) return `t="e"><v>${text}</v>`;
  if (type === CELL_TYPES.date) return dateXml(text, is1904);
  return type === CELL_TYPES.time ? timeXml(text) : undefined;
}

export function textXml(style: number, text: string): string {
  return `s="${style}" t="inlineStr"><is><t xml:space="preserve">${text.replace(UNSAFE, escaped)}</t></is>`;
}

/** A cell's XML after its address, in one of `STYLES`. */
export function cellXml(text: string, type: string | undefined, textStyle = STYLES.plain, is1904 = false): string {
  // The text format keeps such a cell from turning into a formula or a number when someone edits it.
  const style = text.length <= 255 && /^[-+=@\d]/.test(text) ? textStyle || STYLES.text : textStyle;
  return typedXml(text, type, is1904) ?? textXml(style, text);
}
