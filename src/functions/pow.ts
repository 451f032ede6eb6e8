import { fail } from '../errors.js';
import { broadcastOperands, entrywise, type Binary } from '../expression/entrywise.js';
import { divide, isComplex } from '../ir/terms.js';
import { principalRootOf } from '../math/elementary.js';
import { complexPower, realPower, wholePower } from '../math/power.js';

/**
 * Each entry to a power. A whole number as the exponent becomes multiplications, and is all that integers
 * take. 0⁰ is 1, and a negative real base gives NaN unless the exponent is whole.
 * @example
 * pow(div(density, restDensity), 5);
 */
export const pow: Binary = (base: unknown, exponent: unknown) => {
  const operands = broadcastOperands('pow', [base, exponent]);
  const [, exponentNode] = operands;
  return entrywise(
    'pow',
    operands,
    ([x, y], { type }) => {
      if (typeof y === 'number' && Number.isSafeInteger(y) && y >= 0) return wholePower(x, y);
      if (type !== 'f32')
        fail('type', `pow of ${type} needs a whole number, 0 or more, as its exponent. Give it one, or f32 data.`);
      if (typeof y === 'number' && Number.isSafeInteger(y)) return wholePower(divide(1, x), -y);
      if (y === 0.5) return principalRootOf(x);
      return isComplex(x) || isComplex(y) ? complexPower(x, y) : realPower(x, y);
    },
    { gives: exponentNode.tag === 'constant' && exponentNode.value >= 0 ? undefined : 'real' },
  );
};
