/**
 * Numbers as people write them: with currency signs, thousands marks, decimal commas, or brackets for a minus. Most
 * cells show their own decimal mark. One such as 2.125 or 2,125 does not, and is read as the rest of its column is.
 */
import { asciiDigits } from './digits.js';

const DECIMAL_COMMA = /^[+-]?(\d*,(\d\d?|\d{4,})|\d{1,3}(\.\d{3})+,\d+|\d{1,3}(\.\d{3}){2,}|0,\d+|\d{4,},\d+)$/;
const DECIMAL_POINT =
  /^[+-]?(\d*\.(\d\d?|\d{4,})|\d{1,3}((,\d{2,3})*,\d{3}\.\d+|(,\d{2,3})+,\d{3})|0?\.\d+|\d{4,}\.\d+)$/;
const EITHER_MARK = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const PLAIN = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const CURRENCY = /\b(usd|eur|gbp|chf|jpy|cny|inr|cad|aud|sek|nok|dkk|pln|brl|kr)\b\.?|\b[a-z]{1,2}\$|zł/gi;
/** Those of countries that mostly write a decimal comma. */
const COMMA_CURRENCY = /[€₺₫₽]|r\$|zł|\b(eur|sek|nok|dkk|pln|brl|kr)\b/i;
/** A column with both decimal marks is read by one if that has this many times the cells of the other. */
const MAJORITY = 10;

function bare(text: string): string {
  return asciiDigits(text)
    .replace(CURRENCY, '')
    .replace(/[\p{Sc}%\s'’]/gu, '')
    .replace(/^\((.*)\)$/, '-$1')
    .replace(/[.,][-–]{1,3}$/, '');
}

/** The number as JavaScript writes them, with all its digits; or NaN. `decimalComma` decides only for a text that does not show its own decimal mark. */
export function plainAmount(text: string, decimalComma: boolean): string {
  const digits = bare(text);
  const plain =
    DECIMAL_COMMA.test(digits) || (decimalComma && !DECIMAL_POINT.test(digits))
      ? digits.replace(/\.(?=\d{3}(\D|$))/g, '').replace(',', '.')
      : digits.replaceAll(',', '');
  return PLAIN.test(plain) ? plain : 'NaN';
}

export function parseAmount(text: string, decimalComma: boolean): number {
  return Number(plainAmount(text, decimalComma));
}

/** The values of `decimalComma` that a column allows, the likelier first: one if its cells tell, and otherwise both. */
export function decimalMarks(texts: readonly string[]): boolean[] {
  const cells = texts.map(bare);
  const [commas, points] = [DECIMAL_COMMA, DECIMAL_POINT].map((form) => cells.filter((cell) => form.test(cell)));
  if (commas.length === 0 && points.length === 0) return marksOfMoney(texts, cells);
  if (points.length >= MAJORITY * commas.length) return [false];
  // One small number may be a slip: beside a lone 4,5, it is as likely that 2.125 is about two as two thousand.
  const isSlip = commas.length === 1 && Math.abs(parseAmount(commas[0], true)) < 100;
  if (commas.length >= MAJORITY * points.length && !isSlip) return [true];
  return commas.length > points.length ? [true, false] : [false, true];
}

/** Where no cell shows a decimal mark it is a point, unless the currency raises a doubt. */
function marksOfMoney(texts: readonly string[], cells: readonly string[]): boolean[] {
  const open = cells.filter((cell, at) => EITHER_MARK.test(cell) && COMMA_CURRENCY.test(texts[at]));
  if (open.length === 0) return [false];
  // Prices with three decimals have them in every cell, so beside 900 €, the mark in 12.500 € parts the thousands.
  const isOneMark = open.every((cell) => cell.includes('.') === open[0].includes('.'));
  return isOneMark && cells.some((cell) => /^[+-]?\d{1,3}$/.test(cell)) ? [open[0].includes('.')] : [false, true];
}

/** Reads the cells of a column by its likelier decimal mark. */
export function amountReader(texts: readonly string[]): (text: string) => number {
  const [decimalComma] = decimalMarks(texts);
  return (text) => parseAmount(text, decimalComma);
}

/** Why a column's numbers can be read two ways, with a cell that shows each decimal mark if it has one. */
export function doubtAboutMarks(texts: readonly string[]): string {
  const [point, comma] = [DECIMAL_POINT, DECIMAL_COMMA].map((form) => texts.find((text) => form.test(bare(text))));
  const shown = [point && `${point} has a decimal point`, comma && `${comma} has a decimal comma`].filter(Boolean);
  return `a mark could part the decimals or the thousands${shown.length > 0 ? ` (${shown.join(', and ')})` : ''}`;
}
