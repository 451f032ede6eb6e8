// Powers: by multiplication, of real numbers, and of complex ones.
import type { Composite, Term } from '../ir/instructions.js';
import * as OPS from '../ir/operations.js';
import { absolute, apply, call, ifElse, isZero, lessThan, negate, partsOf, sum, times } from '../ir/terms.js';
import { keepingNaN, square } from './algebra.js';
import { isWhole } from './convert.js';
import { exponentialOf, uncheckedLogarithmOf } from './elementary.js';

export function wholePower(x: Term, exponent: number): Term {
  if (exponent < 2) return exponent ? x : 1;
  return times(square(wholePower(x, Math.floor(exponent / 2))), exponent % 2 ? x : 1);
}

/** WGSL's own `pow` is defined only for a positive base. */
const POWER: Composite = {
  name: 'power',
  results: 1,
  expand([x, y]) {
    const size: Term = keepingNaN(times(x, y), apply(OPS.pow, absolute(x), y));
    const ofNegative = ifElse(isWhole(y), ifElse(isWhole(times(0.5, y)), size, negate(size)), NaN);
    const ofZero = ifElse(lessThan(0, y), 0, ifElse(isZero(y), 1, keepingNaN(y, Infinity)));
    return [ifElse(isZero(x), ofZero, ifElse(lessThan(x, 0), ofNegative, size))];
  },
};

export const realPower = (x: Term, y: Term): Term => call(POWER, [x, y])[0];

export function complexPower(x: Term, y: Term): Term {
  // Zero has a power only where the exponent is 0, or has a positive real part.
  const [real] = partsOf(y);
  const ofZero = ifElse(isZero(y), 1, ifElse(isZero(sum(real, absolute(real))), NaN, 0));
  return ifElse(isZero(x), ofZero, exponentialOf(times(y, uncheckedLogarithmOf(x))));
}
