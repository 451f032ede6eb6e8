// Trigonometric and hyperbolic functions of real terms.
import { factorial } from '../integers.js';
import type { Term } from '../ir/instructions.js';
import * as OPS from '../ir/operations.js';
import {
  absolute,
  apply,
  ifElse,
  inDomain,
  lessThan,
  maxOf,
  minus,
  negate,
  squareRoot,
  sum,
  times,
} from '../ir/terms.js';
import { square } from './algebra.js';

/** Σ coefficient(k)·xᵏ, with as many terms as x up to `reach` needs. */
export function series(x: Term, reach: number, roundoff: number, coefficient: (k: number) => number): Term {
  const terms: number[] = [];
  for (let k = 0; Math.abs(coefficient(k)) * reach ** k > roundoff / 4; k++) terms.unshift(coefficient(k));
  return terms.reduce<Term>((total, next) => sum(times(total, x), next), 0);
}

export const sineOf = (x: Term): Term => apply(OPS.sin, x);
export const cosineOf = (x: Term): Term => apply(OPS.cos, x);

/** The angle of the point (x, y). */
export const angleOf = (y: Term, x: Term): Term => apply(OPS.atan2, y, x);

/** Unit vectors that are stored as halves err by 2⁻¹¹ each, and so their dot product by just over 2⁻¹⁰. */
const LARGEST_COSINE = 1.001953125;

/** Both factors of the squared sine are exact where they are small. */
export function arcCosineOf(x: Term): Term {
  const sine = squareRoot(maxOf(times(minus(1, x), sum(1, x)), 0));
  return inDomain(lessThan(absolute(x), LARGEST_COSINE), angleOf(sine, x), NaN);
}

export const hyperbolicCosineOf = (x: Term): Term => times(0.5, sum(apply(OPS.exp, x), apply(OPS.exp, negate(x))));

/** The difference of exponentials cancels near zero, where a series that is long enough for f64 takes over. */
export function hyperbolicSineOf(x: Term): Term {
  const near = series(square(x), 0.25, 2 ** -53, (k) => 1 / factorial(2 * k + 1));
  return ifElse(
    lessThan(absolute(x), 0.5),
    times(x, near),
    times(0.5, minus(apply(OPS.exp, x), apply(OPS.exp, negate(x)))),
  );
}
