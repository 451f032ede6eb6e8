// From one type of number to another, entry by entry.
import type { NumberArray, ScalarType } from '../data/arrays.js';
import type { Shape } from '../data/layouts.js';
import { fail } from '../errors.js';
import { ORDERED, REALS } from '../expression/build.js';
import { broadcastOperands, entrywise } from '../expression/entrywise.js';
import type { Expression, Operand } from '../expression/expression.js';
import type { Node } from '../expression/node.js';
import { computedIn, untypedOf, WHOLE } from '../expression/types.js';
import { maxOf } from '../ir/terms.js';
import { scalarTypeOf } from '../ir/types.js';
import { converted, floorOf } from '../math/convert.js';

/** A constant takes the type that it is converted to, so that a large integer never passes through an f32. */
function typeToConvert(operand: Node, to: ScalarType): ScalarType {
  if (operand.type) return scalarTypeOf(operand.type);
  const { dependsOnData, level } = untypedOf(operand);
  return dependsOnData && level !== WHOLE ? 'f32' : computedIn(operand, to);
}

function convert(to: ScalarType, x: unknown): never {
  const operands = broadcastOperands(to, [x]);
  const from = typeof x === 'number' && !Number.isInteger(x) ? 'f32' : typeToConvert(operands[0], to);
  // A negative number that has no type is held at zero, as it would be as an f32.
  const isHeld = !operands[0].type && from === 'i32' && to === 'u32';
  return entrywise(
    to,
    operands,
    ([entry], { builder, type }) =>
      type === to
        ? converted(builder, isHeld ? maxOf(entry, 0) : entry, from, to)
        : fail('type', `${to}(x) is used where ${type} is computed. Give both one type, as with ${type}(x).`),
    { type: to, operandTypes: [from], domain: ORDERED, ordered: true },
  );
}

/**
 * An integer as a float, rounded if it is past 2²⁴. It also makes a number or a parameter a float.
 * @param x An expression of any shape, or a number.
 * @returns Floats with the shape of `x`.
 * @throws `type` for complex numbers.
 * @example
 * mul(spacing, f32(elementIndex));
 */
export function f32<S extends Shape>(x: Expression<S, NumberArray>): Expression<S, Float32Array>;
export function f32(x: Operand<'scalar', NumberArray>): Expression<'scalar', Float32Array>;
export function f32(x: unknown): Expression {
  return convert('f32', x);
}

/**
 * A float rounded towards zero and held within −2³¹ and 2³¹ − 128, with 0 for NaN, or the bits of a u32.
 * It also makes a number or a parameter an i32.
 * @param x An expression of any shape, or a number.
 * @returns Signed integers with the shape of `x`.
 * @throws `type` for complex numbers, or a constant that an i32 cannot hold.
 * @example
 * i32(floor(div(position, cellSize)));
 */
export function i32<S extends Shape>(x: Expression<S, NumberArray>): Expression<S, Int32Array>;
export function i32(x: Operand<'scalar', NumberArray>): Expression<'scalar', Int32Array>;
export function i32(x: unknown): Expression {
  return convert('i32', x);
}

/**
 * A float rounded towards zero and held within 0 and 2³² − 256, with 0 for NaN, or the bits of an i32.
 * It also makes a number or a parameter a u32.
 * @param x An expression of any shape, or a number.
 * @returns Unsigned integers with the shape of `x`.
 * @throws `type` for complex numbers, or a constant that a u32 cannot hold.
 * @example
 * gather(keyframes, u32(mul(time, rate)));
 */
export function u32<S extends Shape>(x: Expression<S, NumberArray>): Expression<S, Uint32Array>;
export function u32(x: Operand<'scalar', NumberArray>): Expression<'scalar', Uint32Array>;
export function u32(x: unknown): Expression {
  return convert('u32', x);
}

/**
 * The greatest whole number that is not above x, as a float.
 * @param x An expression of any shape, or a number.
 * @returns An expression with the shape of `x`.
 * @throws `type` for integers, once the expression is compiled.
 * @example
 * sub(phase, floor(phase));
 */
export function floor<S extends Shape>(x: Expression<S, Float32Array>): Expression<S, Float32Array>;
export function floor(x: Operand<'scalar', Float32Array>): Expression<'scalar', Float32Array>;
export function floor(x: unknown): Expression {
  const operands = broadcastOperands('floor', [x]);
  return entrywise('floor', operands, ([entry]) => floorOf(entry), { domain: REALS, type: operands[0].type ?? 'f32' });
}
