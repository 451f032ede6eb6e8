import { fail } from '../../errors.js';
import {
  absolute,
  below,
  both,
  isZero,
  keepingNaN,
  minus,
  over,
  root,
  scaled,
  square,
  when,
} from '../../program/algebra.js';
import { isWhole } from '../../program/convert.js';
import { bareLogarithmOf, barePowerOf, exponentialOf, logarithmOf } from '../../program/elementary.js';
import { negate, sum, times, type Term } from '../../program/program.js';
import { call, type Routine } from '../../program/routine.js';
import { entrywise, spreadOperands, type Binary } from '../entrywise.js';
import { kindOf } from '../node.js';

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
    const ofNegative = when(isWhole(y), when(isWhole(times(0.5, y)), size, negate(size)), NaN);
    const ofZero = when(below(0, y), 0, when(isZero(y), 1, keepingNaN(y, Infinity)));
    return [when(isZero(x), ofZero, when(below(x, 0), ofNegative, size))];
  },
  backward({ operands: [x, y], results: [power], gradients: [gradient] }) {
    const [lower] = call(REAL_POWER, [x, minus(y, 1)]);
    const byBase = when(both(isZero(x), isZero(y)), 0, times(y, lower));
    const byExponent = times(power, when(both(isZero(x), below(0, y)), 0, logarithmOf(absolute(x))));
    return scaled(gradient, [byBase, byExponent]);
  },
};

function complexPower(x: Term, y: Term): Term {
  // Zero has a power only where the exponent is 0, or has a positive real part.
  const real = sum(y, ['conj', y]);
  const ofZero = when(isZero(y), 1, when(isZero(sum(real, ['size', real])), NaN, 0));
  return when(isZero(x), ofZero, exponentialOf(times(y, bareLogarithmOf(x))));
}

/**
 * Each entry to a power. A whole number as the exponent becomes multiplications, and is all that integers
 * take. 0⁰ is 1, and a negative real base gives NaN unless the exponent is whole.
 * @example
 * pow(div(density, restDensity), 5);
 */
export const pow: Binary = (base: unknown, exponent: unknown) => {
  const operands = spreadOperands('pow', [base, exponent]);
  return entrywise('pow', operands, ([x, y], { word }) => {
    if (typeof y === 'number' && Number.isSafeInteger(y) && y >= 0) return wholePower(x, y);
    if (word !== 'f32')
      fail('type', `pow of ${word} needs a whole number, 0 or more, as its exponent. Give it one, or f32 data.`);
    if (typeof y === 'number' && Number.isSafeInteger(y)) return wholePower(over(1, x), -y);
    if (y === 0.5) return root(x);
    return kindOf(operands) === 'complex' ? complexPower(x, y) : call(REAL_POWER, [x, y])[0];
  });
};
