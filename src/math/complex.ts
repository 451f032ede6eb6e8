// Functions of complex terms, written in their real and imaginary parts. A real term stays real: its callers take the
// real function, so the root of −1 is NaN unless the −1 is complex data.
import type { Term } from '../ir/instructions.js';
import * as OPS from '../ir/operations.js';
import {
  absolute,
  apply,
  complexOf,
  divide,
  ifElse,
  isComplex,
  isZero,
  lessThan,
  negate,
  partsOf,
  squareRoot,
  sum,
  sumOf,
  times,
} from '../ir/terms.js';
import { angleOf, cosineOf, hyperbolicCosineOf, hyperbolicSineOf, sineOf } from './trigonometry.js';

export function conjugateOf(z: Term): Term {
  const [re, im] = partsOf(z);
  return isComplex(z) ? complexOf(re, negate(im)) : z;
}

/** A real number within √2 of the magnitude, for pivots and scales. */
export const sizeOf = (z: Term): Term => (isComplex(z) ? sumOf(partsOf(z).map(absolute)) : absolute(z));

export const totalSize = (terms: readonly Term[]): Term => sumOf(terms.map(sizeOf));

export function complexRootOf(z: Term): Term {
  const [a, b] = partsOf(z);
  const large = squareRoot(sum(times(0.5, absolute(z)), times(0.5, absolute(a))));
  const small = ifElse(isZero(large), 0, divide(b, times(2, large)));
  const isLeft = lessThan(a, 0);
  return complexOf(
    ifElse(isLeft, absolute(small), large),
    ifElse(isLeft, ifElse(lessThan(b, 0), negate(large), large), small),
  );
}

export function complexExponentialOf(z: Term): Term {
  const [a, b] = partsOf(z);
  const size = apply(OPS.exp, a);
  return complexOf(times(size, cosineOf(b)), times(size, sineOf(b)));
}

export function complexLogarithmOf(z: Term): Term {
  const [[a, b], size] = [partsOf(z), absolute(z)];
  return complexOf(
    ifElse(lessThan(0, size), apply(OPS.log, size), ifElse(isZero(size), -Infinity, NaN)),
    angleOf(b, a),
  );
}

export function complexSineOf(z: Term): Term {
  const [a, b] = partsOf(z);
  return complexOf(times(sineOf(a), hyperbolicCosineOf(b)), times(cosineOf(a), hyperbolicSineOf(b)));
}

export function complexCosineOf(z: Term): Term {
  const [a, b] = partsOf(z);
  return complexOf(times(cosineOf(a), hyperbolicCosineOf(b)), negate(times(sineOf(a), hyperbolicSineOf(b))));
}
