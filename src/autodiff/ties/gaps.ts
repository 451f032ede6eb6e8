// What the gradients of the SVD and of the eigenvectors share. Both divide by the gap between two values.
// Where the values meet, the vectors are arbitrary. Anything that does not depend on that choice, such as
// U·f(S)·Vᵀ, then has a numerator that vanishes with the gap, and l'Hôpital's rule gives the quotient: the mean
// of the numerator's slopes in the two values.
//
// No size of gap can say which to take. For the logarithm 10⁻⁶ and 10⁻⁴ are far apart, and for the exponential they
// are close. So the two results are compared. If they differ by more than the rounding of the quotient, the limit is
// what errs. If they differ by no more than the limit's own error, the quotient is no worse. Otherwise the limit is
// taken. The worst error is then near roundoff^⅔, at a gap near roundoff^⅓ of the length over which f bends.
import type { Composite, Term } from '../../ir/instructions.js';
import { absolute, and, call, divide, ifElse, isZero, lessThan, minus, not, sum, times } from '../../ir/terms.js';
import { dotProduct } from '../../math/algebra.js';
import type { Backward, Pair } from '../backward.js';

/** The gradient in a rotation of column j towards column i. */
export const twistOf = (columns: Term[][], gradients: Term[][], i: number, j: number): Term =>
  minus(dotProduct(columns[i], gradients[j]), dotProduct(columns[j], gradients[i]));

/** The roundoffs by which a computed value errs, of the largest value that went into it: half the error bound of 32. */
export const VALUE_ROUNDOFFS = 16;

/**
 * The roundoffs of its noise by which a twist errs. It has 36 terms, whose entries of
 * unit vectors count as 1 and multiply to 1/9 on average. Each has 8 from WGSL's logarithm, and 8 from arithmetic.
 */
const TWIST_ROUNDOFFS = (36 / 9) * 16;

/** Its first operand, as a function of the second too. The limit is right at one point, so its own derivative would be wrong. */
const LIMIT: Composite = { name: 'tieLimit', results: 1, expand: ([limit]) => [limit] };

/**
 * The most by which the mean of two slopes misses the mean slope between them. That is gap²·f‴/12, and the change of
 * slope is gap·f″. For the logarithm, the exponential and powers outside 0.8 to 1.2, f′·f‴ is under 6·f″², which gives
 * this. Across a kink it gives half the change, which is right too.
 */
function errorOfMean(first: Term, second: Term): Term {
  const [change, total] = [minus(first, second), sum(absolute(first), absolute(second))];
  return ifElse(isZero(total), 0, times(change, divide(change, total)));
}

/** `numerator` over values[j] + sign·values[i]. */
export function overGap(
  { nearTie, roundoff }: Backward,
  numerator: Term,
  values: readonly Term[],
  pair: Pair,
  sign: 1 | -1,
): Term {
  if (numerator === 0) return 0;
  const [first, second] = pair.map((k) => values[k]);
  const gap = sum(second, times(sign, first));
  const [width, size] = [absolute(gap), sum(absolute(first), absolute(second))];
  const quotient = divide(numerator, gap);
  // Within another limit there is no second one. To hold the vectors errs by the gap, and to divide by roundoff/gap².
  if (!nearTie) return ifElse(lessThan(times(Math.cbrt(roundoff), size), width), quotient, 0);

  const { slopes, noise } = nearTie(numerator, pair);
  const [byFirst, bySecond] = [times(sign, slopes[0]), slopes[1]];
  const [limit] = call(LIMIT, [times(0.5, sum(byFirst, bySecond)), gap]);
  // Taken from the numerator instead, it would round to zero where a compiler regroups that sum.
  const difference = absolute(minus(quotient, limit));
  const isNoise = and(
    lessThan(times(difference, width), times(TWIST_ROUNDOFFS * roundoff, noise)),
    not(lessThan(difference, errorOfMean(byFirst, bySecond))),
  );
  return ifElse(and(lessThan(times(VALUE_ROUNDOFFS * roundoff, size), width), not(isNoise)), quotient, limit);
}
