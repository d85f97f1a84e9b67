/** Exact sums on decimal numbers, for where floating point is too close to call. */

/** A number with an exponent beyond this is taken as 0, as a double takes it. */
const LOWEST_EXPONENT = -400;

type Decimal = [digits: bigint, exponent: number];

/** Needs a finite number as JavaScript reads them, such as `-12.5` or `1e-7`. */
function decimalOf(text: string): Decimal {
  const [mantissa, exponent = '0'] = text.split(/e/i);
  const [whole, fraction = ''] = mantissa.split('.');
  const digits = BigInt(whole + fraction);
  return digits === 0n || Number(exponent) < LOWEST_EXPONENT ? [0n, 0] : [digits, Number(exponent) - fraction.length];
}

const sizeOf = (value: bigint): bigint => (value < 0n ? -value : value);

/** Whether two numbers differ by at most `most`, or by that share of the larger. */
export function areWithin(a: string, b: string, most: string, isShare: boolean): boolean {
  const decimals = [a, b, most, '1'].map(decimalOf);
  const lowest = Math.min(...decimals.map(([, exponent]) => exponent));
  const [x, y, bound, one] = decimals.map(([digits, exponent]) => sizeOf(digits) * 10n ** BigInt(exponent - lowest));
  const gap = decimals[0][0] < 0n === decimals[1][0] < 0n ? sizeOf(x - y) : x + y;
  return (isShare ? [x, y] : [one]).some((size) => gap * one <= bound * size);
}
