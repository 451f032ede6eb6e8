import type { NumberArray } from '../data/arrays.js';
import type { Shape } from '../data/layouts.js';
import { fail } from '../errors.js';
import { broadcastOperands, entrywise, type Broadcast, type Last, type OneShape } from '../expression/entrywise.js';
import type { Expression, Operand } from '../expression/expression.js';
import type { WrongOperands } from '../expression/mistakes.js';
import { divide, isComplex } from '../ir/terms.js';
import { principalRootOf } from '../math/elementary.js';
import { complexPower, realPower, wholePower } from '../math/power.js';

/**
 * Each entry to a power. A whole number as the exponent becomes multiplications, and is all that integers
 * take. 0⁰ is 1, and a negative real base gives NaN unless the exponent is whole.
 * @param base An expression of any shape, or a number.
 * @param exponent An expression of that shape, or a scalar.
 * @returns An expression with the shape of the operands. A scalar operand is broadcast.
 * @throws `shape` for two different shapes of which neither is a scalar, and `type` if floats and integers are mixed.
 * @example
 * pow(div(density, restDensity), 5);
 */
export function pow<T extends NumberArray = never>(
  base: Operand<'scalar', T>,
  exponent: Operand<'scalar', T>,
): Expression<'scalar', T>;
export function pow<T extends NumberArray = never>(
  base: Broadcast<'vector', T>,
  exponent: Broadcast<'vector', T>,
): Expression<'vector', T>;
export function pow<T extends NumberArray = never>(
  base: Broadcast<'matrix', T>,
  exponent: Broadcast<'matrix', T>,
): Expression<'matrix', T>;
export function pow<T extends NumberArray = never>(
  base: Broadcast<'quaternion', T>,
  exponent: Broadcast<'quaternion', T>,
): Expression<'quaternion', T>;
export function pow<T extends NumberArray = never>(
  base: Broadcast<'transform', T>,
  exponent: Broadcast<'transform', T>,
): Expression<'transform', T>;
export function pow<S extends Shape, T extends NumberArray>(
  base: Expression<S, T>,
  exponent: Broadcast<NoInfer<S>, T>,
): Expression<S, T>;
/** @hidden It fits no call, and says what is wrong with it. */
export function pow<A extends unknown[]>(
  ...operands: WrongOperands<A, [base: Last, exponent: Last], OneShape>
): Expression<'transform'>;
export function pow(base: unknown, exponent: unknown): Expression {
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
}
