// Elementary functions of real and complex terms.
import type { Term } from '../ir/instructions.js';
import * as OPS from '../ir/operations.js';
import { apply, ifElse, inDomain, isComplex, isZero, lessThan, squareRoot } from '../ir/terms.js';
import { complexExponentialOf, complexLogarithmOf, complexRootOf } from './complex.js';

export const exponentialOf = (x: Term): Term => (isComplex(x) ? complexExponentialOf(x) : apply(OPS.exp, x));

/** For a positive or a complex operand. */
export const uncheckedLogarithmOf = (x: Term): Term => (isComplex(x) ? complexLogarithmOf(x) : apply(OPS.log, x));

/** WGSL's own is defined only above zero, and some adapters give an ordinary number elsewhere. */
export const logarithmOf = (x: Term): Term =>
  isComplex(x) ? complexLogarithmOf(x) : inDomain(lessThan(0, x), apply(OPS.log, x), ifElse(isZero(x), -Infinity, NaN));

export const principalRootOf = (x: Term): Term => (isComplex(x) ? complexRootOf(x) : squareRoot(x));
