/** Digits of any script, as ASCII. */
import { digitValue } from '../numbers.js';

/** How far the full-width forms lie above their ASCII characters. */
const FULL_WIDTH = 0xfee0;
const MARKS: Record<string, string> = { '٫': '.', '٬': ',', '−': '-' };

/** Also turns full-width signs, the Arabic decimal and thousands marks, and the minus sign into their ASCII forms. */
export function asciiDigits(text: string): string {
  if (!/[^\0-\x7f]/.test(text)) return text;
  return text
    .replace(/[！-～]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - FULL_WIDTH))
    .replace(/\p{Nd}/gu, (digit) => String(digitValue(digit.codePointAt(0) as number)))
    .replace(/[٫٬−]/g, (mark) => MARKS[mark]);
}
