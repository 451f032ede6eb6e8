// Division and the elementary functions, entry by entry.
import type { NumberArray } from '../data/arrays.js';
import type { Shape } from '../data/layouts.js';
import { FLOATS, ORDERED, realTypeOf } from '../expression/build.js';
import {
  broadcastOperands,
  entrywise,
  ofEachEntry,
  type Broadcast,
  type Last,
  type OneShape,
  type WrongUnary,
} from '../expression/entrywise.js';
import type { Expression, Operand } from '../expression/expression.js';
import type { WrongOperands } from '../expression/mistakes.js';
import type { Lowering } from '../expression/node.js';
import { untypedOf, WHOLE } from '../expression/types.js';
import type { Term, Value } from '../ir/instructions.js';
import * as OPS from '../ir/operations.js';
import { apply, divide, equals, ifElse, isZero, remainderOf, sum, times } from '../ir/terms.js';
import { keepingNaN } from '../math/algebra.js';
import { exponentialOf, logarithmOf, principalRootOf } from '../math/elementary.js';
import { magnitudeOf } from '../math/magnitude.js';

/**
 * The builder takes 0/y for 0, which keeps the known zeros of a matrix. This division is NaN where y is zero or NaN, in
 * whichever pass the dividend turns out to be a constant zero.
 */
const STRICT_DIVISION: OPS.Operation = {
  ...OPS.divide,
  // The NaN is made from the divisor, so that its gradient is NaN too. The 1 keeps the factor from being a constant zero.
  zeroOver: (y) => keepingNaN(y, ifElse(isZero(y), times(NaN, sum(y, 1)), 0)),
};

/** A GPU may give 6/3 a little under 2, which a conversion would then round to 1. */
function exactWhereWhole(quotient: Term, x: Term, y: Term): Term {
  const rounded = apply(OPS.round, quotient);
  return ifElse(equals(times(rounded, y), x), rounded, quotient);
}

/**
 * x/y. A float divided by zero is infinite or NaN. Integers round towards zero, and x/0 is x, as in WGSL.
 * @param x The dividend.
 * @param y The divisor.
 * @returns An expression with the shape of the operands. A scalar operand is broadcast.
 * @throws `shape` for two different shapes of which neither is a scalar, and `type` if floats and integers are mixed.
 * @example
 * div(momentum, mass);
 */
export function div<T extends NumberArray = never>(
  x: Operand<'scalar', T>,
  y: Operand<'scalar', T>,
): Expression<'scalar', T>;
export function div<T extends NumberArray = never>(
  x: Broadcast<'vector', T>,
  y: Broadcast<'vector', T>,
): Expression<'vector', T>;
export function div<T extends NumberArray = never>(
  x: Broadcast<'matrix', T>,
  y: Broadcast<'matrix', T>,
): Expression<'matrix', T>;
export function div<T extends NumberArray = never>(
  x: Broadcast<'quaternion', T>,
  y: Broadcast<'quaternion', T>,
): Expression<'quaternion', T>;
export function div<T extends NumberArray = never>(
  x: Broadcast<'transform', T>,
  y: Broadcast<'transform', T>,
): Expression<'transform', T>;
export function div<S extends Shape, T extends NumberArray>(
  x: Expression<S, T>,
  y: Broadcast<NoInfer<S>, T>,
): Expression<S, T>;
/** @hidden It fits no call, and says what is wrong with it. */
export function div<A extends unknown[]>(
  ...operands: WrongOperands<A, [x: Last, y: Last], OneShape>
): Expression<'transform'>;
export function div(x: unknown, y: unknown): Expression {
  const operands = broadcastOperands('div', [x, y]);
  const keepsZeros = operands[0].shape === 'matrix' || operands[0].shape === 'transform';
  // A parameter is left out, since a gradient may be taken by it.
  const areWhole = operands.every(
    (operand) => !operand.type && untypedOf(operand).level === WHOLE && !untypedOf(operand).hasParameter,
  );
  const lower = ([top, bottom]: Value[], { type }: Lowering): Term => {
    if (type !== 'f32') return divide(top, bottom);
    const quotient = keepsZeros ? divide(top, bottom) : apply(STRICT_DIVISION, top, bottom);
    return areWhole ? exactWhereWhole(quotient, top, bottom) : quotient;
  };
  return entrywise('div', operands, lower, { ordered: true, gives: 'quotient' });
}

/**
 * WGSL's `x % y`, which is exact and has the sign of x. With y = 0 it is NaN, or 0 for integers.
 * @param x The dividend.
 * @param y The divisor.
 * @returns An expression with the shape of the operands. A scalar operand is broadcast.
 * @throws `shape` for two different shapes of which neither is a scalar, and `type` if floats and integers are mixed.
 * @example
 * remainder(i, jointCount);
 */
export function remainder<T extends NumberArray = never>(
  x: Operand<'scalar', T>,
  y: Operand<'scalar', T>,
): Expression<'scalar', T>;
export function remainder<T extends NumberArray = never>(
  x: Broadcast<'vector', T>,
  y: Broadcast<'vector', T>,
): Expression<'vector', T>;
export function remainder<T extends NumberArray = never>(
  x: Broadcast<'matrix', T>,
  y: Broadcast<'matrix', T>,
): Expression<'matrix', T>;
export function remainder<T extends NumberArray = never>(
  x: Broadcast<'quaternion', T>,
  y: Broadcast<'quaternion', T>,
): Expression<'quaternion', T>;
export function remainder<T extends NumberArray = never>(
  x: Broadcast<'transform', T>,
  y: Broadcast<'transform', T>,
): Expression<'transform', T>;
export function remainder<S extends Shape, T extends NumberArray>(
  x: Expression<S, T>,
  y: Broadcast<NoInfer<S>, T>,
): Expression<S, T>;
/** @hidden It fits no call, and says what is wrong with it. */
export function remainder<A extends unknown[]>(
  ...operands: WrongOperands<A, [x: Last, y: Last], OneShape>
): Expression<'transform'>;
export function remainder(x: unknown, y: unknown): Expression {
  return ofEachEntry('remainder', remainderOf, [x, y], ORDERED);
}

/**
 * The magnitude. That of a complex number is real.
 * @param x An expression of any shape, or a number.
 * @returns An expression with the shape of `x`.
 * @throws `type` if `x` is no expression or number.
 * @example
 * abs(determinant(F));
 */
export function abs<S extends Shape, T extends NumberArray>(x: Expression<S, T>): Expression<S, T>;
export function abs<T extends NumberArray = never>(x: Operand<'scalar', T>): Expression<'scalar', T>;
/** @hidden It fits no call, and says what is wrong with it. */
export function abs<A extends unknown[]>(...operands: WrongUnary<A, NumberArray>): Expression<'scalar', NumberArray>;
/** @hidden It fits no call, and says what is wrong with it. */
export function abs<A extends unknown[]>(...operands: WrongUnary<A, NumberArray>): Expression<'scalar', NumberArray>;
export function abs(x: unknown): Expression {
  const operands = broadcastOperands('abs', [x]);
  return entrywise('abs', operands, ([entry]) => magnitudeOf(entry), { type: realTypeOf(operands[0]) });
}

/**
 * The square root. That of a negative real number is NaN.
 * @param x An expression of any shape, or a number.
 * @returns An expression with the shape of `x`.
 * @throws `type` for integers, once the expression is compiled.
 * @example
 * sqrt(max(variance, 0));
 */
export function sqrt<S extends Shape, T extends Float32Array>(x: Expression<S, T>): Expression<S, T>;
export function sqrt<T extends Float32Array = never>(x: Operand<'scalar', T>): Expression<'scalar', T>;
/** @hidden It fits no call, and says what is wrong with it. */
export function sqrt<A extends unknown[]>(...operands: WrongUnary<A, Float32Array>): Expression<'scalar', Float32Array>;
/** @hidden It fits no call, and says what is wrong with it. */
export function sqrt<A extends unknown[]>(...operands: WrongUnary<A, Float32Array>): Expression<'scalar', Float32Array>;
export function sqrt(x: unknown): Expression {
  return ofEachEntry('sqrt', principalRootOf, [x], FLOATS);
}

/**
 * e to the power of each entry. It is not the exponential of a matrix.
 * @param x An expression of any shape, or a number.
 * @returns An expression with the shape of `x`.
 * @throws `type` for integers, once the expression is compiled.
 * @example
 * diagonal(exp(logScales));
 */
export function exp<S extends Shape, T extends Float32Array>(x: Expression<S, T>): Expression<S, T>;
export function exp<T extends Float32Array = never>(x: Operand<'scalar', T>): Expression<'scalar', T>;
/** @hidden It fits no call, and says what is wrong with it. */
export function exp<A extends unknown[]>(...operands: WrongUnary<A, Float32Array>): Expression<'scalar', Float32Array>;
/** @hidden It fits no call, and says what is wrong with it. */
export function exp<A extends unknown[]>(...operands: WrongUnary<A, Float32Array>): Expression<'scalar', Float32Array>;
export function exp(x: unknown): Expression {
  return entrywise('exp', broadcastOperands('exp', [x]), ([entry]) => keepingNaN(entry, exponentialOf(entry)), {
    domain: FLOATS,
  });
}

/**
 * The natural logarithm. It is −∞ at zero, and NaN for a negative real number.
 * @param x An expression of any shape, or a number.
 * @returns An expression with the shape of `x`.
 * @throws `type` for integers, once the expression is compiled.
 * @example
 * log(determinant(F));
 */
export function log<S extends Shape, T extends Float32Array>(x: Expression<S, T>): Expression<S, T>;
export function log<T extends Float32Array = never>(x: Operand<'scalar', T>): Expression<'scalar', T>;
/** @hidden It fits no call, and says what is wrong with it. */
export function log<A extends unknown[]>(...operands: WrongUnary<A, Float32Array>): Expression<'scalar', Float32Array>;
/** @hidden It fits no call, and says what is wrong with it. */
export function log<A extends unknown[]>(...operands: WrongUnary<A, Float32Array>): Expression<'scalar', Float32Array>;
export function log(x: unknown): Expression {
  return ofEachEntry('log', logarithmOf, [x], FLOATS);
}
