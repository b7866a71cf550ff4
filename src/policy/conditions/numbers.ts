/** A finite Decimal128. It keeps its digits, since MongoDB does not take the decimal 0.1 for the double 0.1. */
export class Decimal {
  constructor(readonly digits: string) {}
}

export type Numeric = number | bigint | Decimal;

const DECIMAL128_DIGITS = 34;

function digitsOf(value: Numeric): string {
  if (value instanceof Decimal) return value.digits;
  return typeof value === 'bigint' ? String(value) : value.toPrecision(DECIMAL128_DIGITS);
}

function scaled(digits: string): { units: bigint; exponent: number } {
  const [mantissa = '', exponent = '0'] = digits.toLowerCase().split('e');
  const [whole = '', fraction = ''] = mantissa.split('.');
  return { units: BigInt(whole + fraction), exponent: Number(exponent) - fraction.length };
}

const orderOfPlain = (a: number | bigint, b: number | bigint): number => (a < b ? -1 : a > b ? 1 : 0);
const isInfinite = (value: Numeric): value is number => value === Infinity || value === -Infinity;

export function orderOfNumbers(a: Numeric, b: Numeric): number {
  if (typeof a !== 'object' && typeof b !== 'object') return orderOfPlain(a, b);
  if (isInfinite(a)) return Math.sign(a);
  if (isInfinite(b)) return -Math.sign(b);
  const [left, right] = [scaled(digitsOf(a)), scaled(digitsOf(b))];
  // Past this gap the digits cannot make up for it, and the power would be costly.
  const gap = Math.max(-2 * DECIMAL128_DIGITS, Math.min(2 * DECIMAL128_DIGITS, left.exponent - right.exponent));
  const power = 10n ** BigInt(Math.abs(gap));
  return gap > 0 ? orderOfPlain(left.units * power, right.units) : orderOfPlain(left.units, right.units * power);
}
