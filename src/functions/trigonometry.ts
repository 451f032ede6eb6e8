// The trigonometric functions, entry by entry.
import type { Shape } from '../data/layouts.js';
import { FLOATS, REALS } from '../expression/build.js';
import { ofEachEntry, type Broadcast, type WrongUnary } from '../expression/entrywise.js';
import type { Expression, Operand } from '../expression/expression.js';
import { isComplex } from '../ir/terms.js';
import { complexCosineOf, complexSineOf } from '../math/complex.js';
import { angleOf, arcCosineOf, cosineOf, sineOf } from '../math/trigonometry.js';

/**
 * The sine of radians, within 8·2⁻²⁴ for any finite angle.
 * @param x Angles in radians, of any shape.
 * @returns An expression with the shape of `x`.
 * @throws `type` for integers, once the expression is compiled.
 * @example
 * mul(amplitude, sin(phase));
 */
export function sin<S extends Shape, T extends Float32Array>(x: Expression<S, T>): Expression<S, T>;
export function sin<T extends Float32Array = never>(x: Operand<'scalar', T>): Expression<'scalar', T>;
/** @hidden It fits no call, and says what is wrong with it. */
export function sin<A extends unknown[]>(...operands: WrongUnary<A, Float32Array>): Expression<'scalar', Float32Array>;
/** @hidden It fits no call, and says what is wrong with it. */
export function sin<A extends unknown[]>(...operands: WrongUnary<A, Float32Array>): Expression<'scalar', Float32Array>;
export function sin(x: unknown): Expression {
  return ofEachEntry('sin', (z) => (isComplex(z) ? complexSineOf(z) : sineOf(z)), [x], FLOATS);
}

/**
 * The cosine of radians, within 8·2⁻²⁴ for any finite angle.
 * @param x Angles in radians, of any shape.
 * @returns An expression with the shape of `x`.
 * @throws `type` for integers, once the expression is compiled.
 * @example
 * vector(cos(angle), sin(angle), 0);
 */
export function cos<S extends Shape, T extends Float32Array>(x: Expression<S, T>): Expression<S, T>;
export function cos<T extends Float32Array = never>(x: Operand<'scalar', T>): Expression<'scalar', T>;
/** @hidden It fits no call, and says what is wrong with it. */
export function cos<A extends unknown[]>(...operands: WrongUnary<A, Float32Array>): Expression<'scalar', Float32Array>;
/** @hidden It fits no call, and says what is wrong with it. */
export function cos<A extends unknown[]>(...operands: WrongUnary<A, Float32Array>): Expression<'scalar', Float32Array>;
export function cos(x: unknown): Expression {
  return ofEachEntry('cos', (z) => (isComplex(z) ? complexCosineOf(z) : cosineOf(z)), [x], FLOATS);
}

/**
 * The angle of the point (x, y), from −π to π. The sign of a zero is ignored, so the origin gives 0 and the
 * negative x axis gives π.
 * @param y The second coordinate.
 * @param x The first coordinate.
 * @returns An expression with the shape of the operands. A scalar operand is broadcast.
 * @throws `shape` for two different shapes, and `type` for anything but real floats.
 * @example
 * atan2(length(cross(v, w)), dot(v, w));
 */
export function atan2(
  y: Operand<'scalar', Float32Array>,
  x: Operand<'scalar', Float32Array>,
): Expression<'scalar', Float32Array>;
export function atan2(
  y: Broadcast<'vector', Float32Array>,
  x: Broadcast<'vector', Float32Array>,
): Expression<'vector', Float32Array>;
export function atan2(
  y: Broadcast<'matrix', Float32Array>,
  x: Broadcast<'matrix', Float32Array>,
): Expression<'matrix', Float32Array>;
export function atan2(
  y: Broadcast<'quaternion', Float32Array>,
  x: Broadcast<'quaternion', Float32Array>,
): Expression<'quaternion', Float32Array>;
export function atan2(
  y: Broadcast<'transform', Float32Array>,
  x: Broadcast<'transform', Float32Array>,
): Expression<'transform', Float32Array>;
export function atan2(y: unknown, x: unknown): Expression {
  return ofEachEntry('atan2', angleOf, [y, x], REALS);
}

/**
 * The angle from 0 to π whose cosine is x. Rounding may take a dot product past ±1, so less than 2⁻⁹ past it
 * counts as ±1. Anything further gives NaN.
 * @param x Cosines, of any shape.
 * @returns An expression with the shape of `x`.
 * @throws `type` for integers, once the expression is compiled.
 * @example
 * acos(dot(normal, light));
 */
export function acos<S extends Shape, T extends Float32Array>(x: Expression<S, T>): Expression<S, T>;
export function acos<T extends Float32Array = never>(x: Operand<'scalar', T>): Expression<'scalar', T>;
/** @hidden It fits no call, and says what is wrong with it. */
export function acos<A extends unknown[]>(...operands: WrongUnary<A, Float32Array>): Expression<'scalar', Float32Array>;
/** @hidden It fits no call, and says what is wrong with it. */
export function acos<A extends unknown[]>(...operands: WrongUnary<A, Float32Array>): Expression<'scalar', Float32Array>;
export function acos(x: unknown): Expression {
  return ofEachEntry('acos', arcCosineOf, [x], REALS);
}
