// Division and the elementary functions, entry by entry.
import type { Shape } from '../../data/layouts.js';
import { keepingNaN, over, root } from '../../program/algebra.js';
import { bareLogarithmOf, exponentialOf, logarithmOf } from '../../program/elementary.js';
import { MAGNITUDE } from '../../program/kink.js';
import type { Term } from '../../program/program.js';
import { remainderOf } from '../../program/remainder.js';
import { call } from '../../program/routine.js';
import { angleOf, arcCosineOf, cosineOf, sineOf } from '../../program/trigonometry.js';
import { entrywise, spreadOperands, type Binary, type ForEachShape, type Spread, type Unary } from '../entrywise.js';
import { FLOATS, ORDERED, realKindOf, REALS, type Expression, type NodeOptions } from '../node.js';

type OfTwoFloats = ForEachShape<{
  [S in Shape]: (y: Spread<S, Float32Array>, x: Spread<S, Float32Array>) => Expression<S, Float32Array>;
}>;

/** A word that is one function of terms. */
const word = (
  name: string,
  each: (...entries: Term[]) => Term,
  values: unknown[],
  domain?: NodeOptions['domain'],
): never => entrywise(name, spreadOperands(name, values), (entries) => each(...entries), { domain, orders: true });

/**
 * x/y. A float divided by zero is infinite or NaN. Integers round towards zero, and x/0 is x, as in WGSL.
 * @example
 * div(momentum, mass);
 */
export const div: Binary = (x: unknown, y: unknown) => word('div', over, [x, y]);

/**
 * WGSL's `x % y`, which is exact and has the sign of x. With y = 0 it is NaN, or 0 for integers.
 * @example
 * remainder(i, jointCount);
 */
export const remainder: Binary = (x: unknown, y: unknown) =>
  entrywise('remainder', spreadOperands('remainder', [x, y]), ([p, q], lowering) => remainderOf(p, q, lowering.word), {
    domain: ORDERED,
    orders: true,
  });

/**
 * The magnitude. That of a complex number is real.
 * @example
 * abs(determinant(F));
 */
export const abs: Unary = (x: unknown) => {
  const operands = spreadOperands('abs', [x]);
  return entrywise('abs', operands, ([entry]) => call(MAGNITUDE, [entry])[0], { kind: realKindOf(operands[0]) });
};

/**
 * The square root. That of a negative real number is NaN.
 * @example
 * sqrt(max(variance, 0));
 */
export const sqrt: Unary<Float32Array> = (x: unknown) => word('sqrt', root, [x], FLOATS);

/**
 * e to the power of each entry. It is not the exponential of a matrix.
 * @example
 * diagonal(exp(logScales));
 */
export const exp: Unary<Float32Array> = (x: unknown) =>
  entrywise('exp', spreadOperands('exp', [x]), ([entry]) => keepingNaN(entry, exponentialOf(entry)), {
    domain: FLOATS,
  });

/**
 * The natural logarithm. It is −∞ at zero, and NaN for a negative real number.
 * @example
 * log(determinant(F));
 */
export const log: Unary<Float32Array> = (x: unknown) => {
  const operands = spreadOperands('log', [x]);
  const isComplex = operands[0].kind === 'complex';
  return entrywise('log', operands, ([entry]) => (isComplex ? bareLogarithmOf(entry) : logarithmOf(entry)), {
    domain: FLOATS,
  });
};

/**
 * The sine of radians, within 8·2⁻²⁴ for any finite angle.
 * @example
 * mul(amplitude, sin(phase));
 */
export const sin: Unary<Float32Array> = (x: unknown) => word('sin', sineOf, [x], FLOATS);

/**
 * The cosine of radians, within 8·2⁻²⁴ for any finite angle.
 * @example
 * vector(cos(angle), sin(angle), 0);
 */
export const cos: Unary<Float32Array> = (x: unknown) => word('cos', cosineOf, [x], FLOATS);

/**
 * The angle of the point (x, y), from −π to π. The sign of a zero is ignored, so the origin gives 0 and the
 * negative x axis gives π.
 * @example
 * atan2(length(cross(v, w)), dot(v, w));
 */
export const atan2: OfTwoFloats = (y: unknown, x: unknown) => word('atan2', angleOf, [y, x], REALS);

/**
 * The angle from 0 to π whose cosine is x. Rounding may take a dot product past ±1, so less than 2⁻⁹ past it
 * counts as ±1. Anything further gives NaN.
 * @example
 * acos(dot(normal, light));
 */
export const acos: Unary<Float32Array> = (x: unknown) => word('acos', arcCosineOf, [x], REALS);
