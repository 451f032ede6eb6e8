// Exact fractions, in lowest terms with a positive denominator.
import { fail } from '../errors.js';

export type Rational = readonly [numerator: bigint, denominator: bigint];

export const ZERO: Rational = [0n, 1n];
export const ONE: Rational = [1n, 1n];
export const MINUS_ONE: Rational = [-1n, 1n];

export function rational(top: bigint, bottom: bigint = 1n): Rational {
  if (!bottom) fail('scheme', 'The program divides by zero. Divide by other constants only.');
  let [x, y] = [top, bottom];
  while (y) [x, y] = [y, x % y];
  if (x < 0n !== bottom < 0n) x = -x;
  // Repeated squaring would otherwise fill the memory in a few lines.
  if (BigInt.asIntN(256, top) !== top || bottom >> 256n > 0n) {
    fail('scheme', 'A coefficient grows past 256 bits. Use smaller constants.');
  }
  return [top / x, bottom / x];
}

export const plus = (x: Rational, y: Rational): Rational => rational(x[0] * y[1] + y[0] * x[1], x[1] * y[1]);

export const scaled = (x: Rational, y: Rational): Rational => rational(x[0] * y[0], x[1] * y[1]);

export const formatRational = ([top, bottom]: Rational): string => (bottom === 1n ? `${top}` : `${top}/${bottom}`);
