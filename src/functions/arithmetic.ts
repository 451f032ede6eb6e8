// Division and the elementary functions, entry by entry.
import type { Shape } from '../data/layouts.js';
import { FLOATS, ORDERED, REALS, realTypeOf, type OperationOptions } from '../expression/build.js';
import {
  broadcastOperands,
  entrywise,
  type Binary,
  type Broadcast,
  type ForEachShape,
  type Unary,
} from '../expression/entrywise.js';
import type { Expression } from '../expression/expression.js';
import type { Lowering } from '../expression/node.js';
import { untypedOf, WHOLE } from '../expression/types.js';
import type { Term, Value } from '../ir/instructions.js';
import * as OPS from '../ir/operations.js';
import { apply, divide, equals, ifElse, isComplex, isZero, remainderOf, times } from '../ir/terms.js';
import { keepingNaN } from '../math/algebra.js';
import { complexCosineOf, complexSineOf } from '../math/complex.js';
import { exponentialOf, logarithmOf, principalRootOf } from '../math/elementary.js';
import { magnitudeOf } from '../math/magnitude.js';
import { angleOf, arcCosineOf, cosineOf, sineOf } from '../math/trigonometry.js';

type OfTwoFloats = ForEachShape<{
  [S in Shape]: (y: Broadcast<S, Float32Array>, x: Broadcast<S, Float32Array>) => Expression<S, Float32Array>;
}>;

/** A function that is the same function of terms for each entry. */
const ofEachEntry = (
  name: string,
  each: (...entries: Term[]) => Term,
  values: unknown[],
  domain?: OperationOptions['domain'],
): never => entrywise(name, broadcastOperands(name, values), (entries) => each(...entries), { domain, ordered: true });

/** A GPU may give 6/3 a little under 2, which a conversion would then round to 1. */
function quotientOfWhole(x: Term, y: Term): Term {
  const quotient = divide(x, y);
  const rounded = apply(OPS.round, quotient);
  return ifElse(equals(times(rounded, y), x), rounded, quotient);
}

/**
 * x/y. A float divided by zero is infinite or NaN. Integers round towards zero, and x/0 is x, as in WGSL.
 * @example
 * div(momentum, mass);
 */
export const div: Binary = (x: unknown, y: unknown) => {
  const operands = broadcastOperands('div', [x, y]);
  const keepsZeros = operands[0].shape === 'matrix' || operands[0].shape === 'transform';
  const isConstant = !untypedOf(operands[0]).dependsOnData && !untypedOf(operands[0]).hasParameter;
  // A parameter is left out, since a gradient may be taken by it.
  const areWhole = operands.every(
    (operand) => !operand.type && untypedOf(operand).level === WHOLE && !untypedOf(operand).hasParameter,
  );
  const lower = ([top, bottom]: Value[], { type }: Lowering): Term => {
    if (type !== 'f32') return divide(top, bottom);
    const quotient = areWhole ? quotientOfWhole(top, bottom) : divide(top, bottom);
    // The builder takes 0/y for 0, which keeps the known zeros of a matrix. A constant may turn out to be 0 in a later pass.
    if (keepsZeros || !(top === 0 || isConstant)) return quotient;
    return ifElse(isZero(top), keepingNaN(bottom, ifElse(isZero(bottom), NaN, 0)), quotient);
  };
  return entrywise('div', operands, lower, { ordered: true, gives: 'quotient' });
};

/**
 * WGSL's `x % y`, which is exact and has the sign of x. With y = 0 it is NaN, or 0 for integers.
 * @example
 * remainder(i, jointCount);
 */
export const remainder: Binary = (x: unknown, y: unknown) => ofEachEntry('remainder', remainderOf, [x, y], ORDERED);

/**
 * The magnitude. That of a complex number is real.
 * @example
 * abs(determinant(F));
 */
export const abs: Unary = (x: unknown) => {
  const operands = broadcastOperands('abs', [x]);
  return entrywise('abs', operands, ([entry]) => magnitudeOf(entry), { type: realTypeOf(operands[0]) });
};

/**
 * The square root. That of a negative real number is NaN.
 * @example
 * sqrt(max(variance, 0));
 */
export const sqrt: Unary<Float32Array> = (x: unknown) => ofEachEntry('sqrt', principalRootOf, [x], FLOATS);

/**
 * e to the power of each entry. It is not the exponential of a matrix.
 * @example
 * diagonal(exp(logScales));
 */
export const exp: Unary<Float32Array> = (x: unknown) =>
  entrywise('exp', broadcastOperands('exp', [x]), ([entry]) => keepingNaN(entry, exponentialOf(entry)), {
    domain: FLOATS,
  });

/**
 * The natural logarithm. It is −∞ at zero, and NaN for a negative real number.
 * @example
 * log(determinant(F));
 */
export const log: Unary<Float32Array> = (x: unknown) => ofEachEntry('log', logarithmOf, [x], FLOATS);

/**
 * The sine of radians, within 8·2⁻²⁴ for any finite angle.
 * @example
 * mul(amplitude, sin(phase));
 */
export const sin: Unary<Float32Array> = (x: unknown) =>
  ofEachEntry('sin', (z) => (isComplex(z) ? complexSineOf(z) : sineOf(z)), [x], FLOATS);

/**
 * The cosine of radians, within 8·2⁻²⁴ for any finite angle.
 * @example
 * vector(cos(angle), sin(angle), 0);
 */
export const cos: Unary<Float32Array> = (x: unknown) =>
  ofEachEntry('cos', (z) => (isComplex(z) ? complexCosineOf(z) : cosineOf(z)), [x], FLOATS);

/**
 * The angle of the point (x, y), from −π to π. The sign of a zero is ignored, so the origin gives 0 and the
 * negative x axis gives π.
 * @example
 * atan2(length(cross(v, w)), dot(v, w));
 */
export const atan2: OfTwoFloats = (y: unknown, x: unknown) => ofEachEntry('atan2', angleOf, [y, x], REALS);

/**
 * The angle from 0 to π whose cosine is x. Rounding may take a dot product past ±1, so less than 2⁻⁹ past it
 * counts as ±1. Anything further gives NaN.
 * @example
 * acos(dot(normal, light));
 */
export const acos: Unary<Float32Array> = (x: unknown) => ofEachEntry('acos', arcCosineOf, [x], REALS);
