import { fail } from '../errors.js';
import {
  absolute,
  lessThan,
  and,
  isZero,
  keepingNaN,
  minus,
  divide,
  squareRoot,
  scaled,
  square,
  ifElse,
} from '../math/algebra.js';
import { isWhole } from '../math/convert.js';
import { bareLogarithmOf, barePowerOf, exponentialOf, logarithmOf } from '../math/elementary.js';
import { negate, sum, times, type Term } from '../paper/program.js';
import { call, type Routine } from '../ir/composite.js';
import { entrywise, broadcastOperands, type Binary } from '../expression/entrywise.js';
import { commonTypeOf } from '../expression/node.js';

function wholePower(x: Term, exponent: number): Term {
  if (exponent < 2) return exponent ? x : 1;
  return times(square(wholePower(x, Math.floor(exponent / 2))), exponent % 2 ? x : 1);
}

/** WGSL's own `pow` is defined only for a positive base. The derivative is a power again, so all orders hold at zero. */
const REAL_POWER: Routine = {
  name: 'real power',
  results: 1,
  expand([x, y]) {
    const size: Term = keepingNaN(times(x, y), barePowerOf(absolute(x), y));
    const ofNegative = ifElse(isWhole(y), ifElse(isWhole(times(0.5, y)), size, negate(size)), NaN);
    const ofZero = ifElse(lessThan(0, y), 0, ifElse(isZero(y), 1, keepingNaN(y, Infinity)));
    return [ifElse(isZero(x), ofZero, ifElse(lessThan(x, 0), ofNegative, size))];
  },
  backward({ operands: [x, y], results: [power], gradients: [gradient] }) {
    const [lower] = call(REAL_POWER, [x, minus(y, 1)]);
    const byBase = ifElse(and(isZero(x), isZero(y)), 0, times(y, lower));
    const byExponent = times(power, ifElse(and(isZero(x), lessThan(0, y)), 0, logarithmOf(absolute(x))));
    return scaled(gradient, [byBase, byExponent]);
  },
};

function complexPower(x: Term, y: Term): Term {
  // Zero has a power only where the exponent is 0, or has a positive real part.
  const real = sum(y, ['conj', y]);
  const ofZero = ifElse(isZero(y), 1, ifElse(isZero(sum(real, ['size', real])), NaN, 0));
  return ifElse(isZero(x), ofZero, exponentialOf(times(y, bareLogarithmOf(x))));
}

/**
 * Each entry to a power. A whole number as the exponent becomes multiplications, and is all that integers
 * take. 0⁰ is 1, and a negative real base gives NaN unless the exponent is whole.
 * @example
 * pow(div(density, restDensity), 5);
 */
export const pow: Binary = (base: unknown, exponent: unknown) => {
  const operands = broadcastOperands('pow', [base, exponent]);
  return entrywise('pow', operands, ([x, y], { word }) => {
    if (typeof y === 'number' && Number.isSafeInteger(y) && y >= 0) return wholePower(x, y);
    if (word !== 'f32')
      fail('type', `pow of ${word} needs a whole number, 0 or more, as its exponent. Give it one, or f32 data.`);
    if (typeof y === 'number' && Number.isSafeInteger(y)) return wholePower(divide(1, x), -y);
    if (y === 0.5) return squareRoot(x);
    return commonTypeOf(operands) === 'complex' ? complexPower(x, y) : call(REAL_POWER, [x, y])[0];
  });
};
