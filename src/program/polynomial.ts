// Polynomials of degree at most two, with exact rational coefficients.
import { fail } from '../errors.js';
import type { Algebra } from './evaluate.js';
import { MINUS_ONE, ONE, plus, rational, scaled, ZERO, type Rational } from './rational.js';

/** Coefficients by monomial. With variables numbered from 1, x·y is `x * BASE + y` where x ≤ y, and x = 0 stands for 1. */
export type Polynomial = Map<number, Rational>;
export const BASE = 4096;

/** The most terms that one run may add up: a few seconds, and several times what an 8×8 scheme needs. */
const MAX_WORK = 2e7;

export function accumulate(target: Map<number, Rational>, key: number, coefficient: Rational): void {
  const total = plus(target.get(key) ?? ZERO, coefficient);
  if (total[0]) target.set(key, total);
  else target.delete(key);
}

const constant = (value: Rational): Polynomial => new Map(value[0] ? [[0, value]] : []);

export const isConstant = (x: Polynomial): boolean => x.size === Number(x.has(0));

/** The polynomial that is variable number `index`, counted from 0. */
export const variable = (index: number): Polynomial => new Map([[index + 1, ONE]]);

/** An algebra for one run. */
export function polynomials(): Algebra<Polynomial> {
  let work = 0;
  const spend = (terms: number): void => {
    if ((work += terms) > MAX_WORK)
      fail('limit', `The scheme expands to over ${MAX_WORK} terms. Use a smaller or sparser one.`);
  };
  const multiply = (x: Polynomial, y: Polynomial): Polynomial => {
    spend(x.size * y.size);
    const product: Polynomial = new Map();
    for (const [p, left] of x) {
      for (const [q, right] of y) {
        const [low, high] = [Math.min(p, q), Math.max(p, q)];
        if (low && high >= BASE) fail('scheme', 'The program multiplies three entries together. Keep it bilinear.');
        accumulate(product, low * BASE + high, scaled(left, right));
      }
    }
    return product;
  };
  return {
    multiply,
    negate: (x) => multiply(x, constant(MINUS_ONE)),
    constant: (value) =>
      Number.isSafeInteger(value)
        ? constant(rational(BigInt(value)))
        : fail('scheme', `The constant ${value} is not exact. Write it as a quotient of integers below 2^53.`),
    sum(terms) {
      const total: Polynomial = new Map();
      for (const term of terms) {
        spend(term.size);
        for (const [monomial, value] of term) accumulate(total, monomial, value);
      }
      return total;
    },
    divide(x, y) {
      if (!isConstant(y)) fail('scheme', 'The program divides by an entry. Divide by constants only.');
      const [top, bottom] = y.get(0) ?? ZERO;
      return multiply(x, constant(rational(bottom, top)));
    },
  };
}
