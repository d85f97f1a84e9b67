/** Numbers as people write them: with currency signs, thousands marks, decimal commas, or brackets for a minus. */

const DECIMAL_COMMA = /^[+-]?(\d+,(\d\d?|\d{4,})|\d{1,3}(\.\d{3})+,\d+|\d{1,3}(\.\d{3}){2,}|0,\d+|\d{4,},\d+)$/;
const THOUSANDS_COMMA = /^[+-]?\d{1,3}((,\d{2,3})*,\d{3}\.\d+|(,\d{2,3})+,\d{3})$/;
const PLAIN = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const CURRENCY = /\b(usd|eur|gbp|chf|jpy|cny|inr|cad|aud|sek|nok|dkk|pln|brl|kr)\b\.?|\b[a-z]{1,2}\$|zł/gi;

function bare(text: string): string {
  return text
    .replace(CURRENCY, '')
    .replace(/[\p{Sc}%\s'’]/gu, '')
    .replace(/^\((.*)\)$/, '-$1')
    .replace('−', '-');
}

/** Reads the cells of a column, whose other cells tell whether 1.234 is more than a thousand. Gives NaN for other text. */
export function amountReader(texts: readonly string[]): (text: string) => number {
  const commas = texts.some((text) => DECIMAL_COMMA.test(bare(text)));
  return (text) => {
    const digits = bare(text);
    const plain =
      commas && !THOUSANDS_COMMA.test(digits)
        ? digits.replace(/\.(?=\d{3}(\D|$))/g, '').replace(',', '.')
        : digits.replaceAll(',', '');
    return PLAIN.test(plain) ? Number(plain) : Number.NaN;
  };
}
