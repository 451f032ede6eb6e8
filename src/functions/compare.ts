// Conditions, entry by entry. Each is 1 or 0, and has no type, so that it joins floats or integers.
import type { NumberArray } from '../data/arrays.js';
import type { Shape } from '../data/layouts.js';
import { commonTypeOf, ORDERED } from '../expression/build.js';
import { broadcastOperands, entrywise, type Broadcast, type Last, type OneShape } from '../expression/entrywise.js';
import type { Expression, Operand } from '../expression/expression.js';
import { isOk, overran } from '../expression/flags.js';
import { hasLoops, isInLoop } from '../expression/loops.js';
import type { WrongOperands } from '../expression/mistakes.js';
import type { Term } from '../ir/instructions.js';
import * as OPS from '../ir/operations.js';
import { and, apply, equals, ifElse, isComplex, lessThan, not, partsOf } from '../ir/terms.js';
import { scalarTypeOf } from '../ir/types.js';

function comparison(name: string, holds: (x: Term, y: Term) => Term, values: readonly unknown[]): never {
  const operands = broadcastOperands(name, values);
  const type = scalarTypeOf(commonTypeOf(operands));
  return entrywise(name, operands, ([p, q], { builder }) => ifElse(builder.build(holds(p, q), type), 1, 0), {
    domain: ORDERED,
    ordered: true,
    type: undefined,
    operandTypes: [type, type],
  });
}

/**
 * 1 where x < y, and otherwise 0, also where either is NaN. The result joins a formula of any type.
 * @param x An expression of any shape, or a number.
 * @param y An expression of that shape, or a scalar.
 * @returns A condition for each entry.
 * @throws `shape` for two different shapes of which neither is a scalar, and `type` if floats and integers are mixed.
 * @example
 * less(determinant(F), 0);
 */
export function less<T extends NumberArray = never>(
  x: Operand<'scalar', T>,
  y: Operand<'scalar', T>,
): Expression<'scalar', never>;
export function less<T extends NumberArray = never>(
  x: Broadcast<'vector', T>,
  y: Broadcast<'vector', T>,
): Expression<'vector', never>;
export function less<T extends NumberArray = never>(
  x: Broadcast<'matrix', T>,
  y: Broadcast<'matrix', T>,
): Expression<'matrix', never>;
export function less<T extends NumberArray = never>(
  x: Broadcast<'quaternion', T>,
  y: Broadcast<'quaternion', T>,
): Expression<'quaternion', never>;
export function less<T extends NumberArray = never>(
  x: Broadcast<'transform', T>,
  y: Broadcast<'transform', T>,
): Expression<'transform', never>;
/** @hidden It fits no call, and says what is wrong with it. */
export function less<A extends unknown[]>(
  ...operands: WrongOperands<A, [x: Last, y: Last], OneShape>
): Expression<'transform', never>;
export function less(x: unknown, y: unknown): Expression {
  return comparison('less', lessThan, [x, y]);
}

/**
 * 1 where x = y, and otherwise 0, also where either is NaN. The result joins a formula of any type.
 * @param x An expression of any shape, or a number.
 * @param y An expression of that shape, or a scalar.
 * @returns A condition for each entry.
 * @throws `shape` for two different shapes of which neither is a scalar, and `type` if floats and integers are mixed.
 * @example
 * select(jelly, snow, equal(material, 1));
 */
export function equal<T extends NumberArray = never>(
  x: Operand<'scalar', T>,
  y: Operand<'scalar', T>,
): Expression<'scalar', never>;
export function equal<T extends NumberArray = never>(
  x: Broadcast<'vector', T>,
  y: Broadcast<'vector', T>,
): Expression<'vector', never>;
export function equal<T extends NumberArray = never>(
  x: Broadcast<'matrix', T>,
  y: Broadcast<'matrix', T>,
): Expression<'matrix', never>;
export function equal<T extends NumberArray = never>(
  x: Broadcast<'quaternion', T>,
  y: Broadcast<'quaternion', T>,
): Expression<'quaternion', never>;
export function equal<T extends NumberArray = never>(
  x: Broadcast<'transform', T>,
  y: Broadcast<'transform', T>,
): Expression<'transform', never>;
/** @hidden It fits no call, and says what is wrong with it. */
export function equal<A extends unknown[]>(
  ...operands: WrongOperands<A, [x: Last, y: Last], OneShape>
): Expression<'transform', never>;
export function equal(x: unknown, y: unknown): Expression {
  return comparison('equal', equals, [x, y]);
}

/**
 * 1 where an entry is finite, and 0 where it is infinite or NaN, or where the element has no value. It tests the bits of a
 * float. The result always has a value, and joins a formula of any type.
 * @param x An expression of any shape, or a number.
 * @returns A condition for each entry.
 * @throws `type` if `x` is no expression or number.
 * @example
 * select(0, force, isFinite(force));
 */
export function isFinite<S extends Shape>(x: Expression<S>): Expression<S, never>;
export function isFinite(x: Operand<'scalar'>): Expression<'scalar', never>;
export function isFinite(x: unknown): Expression {
  const [operand] = broadcastOperands('isFinite', [x]);
  const type = scalarTypeOf(operand.type);
  // Inside a loop, an overrun is known only once the loop has ended.
  const mayBeOverrun = hasLoops(operand) && !isInLoop(operand);
  return entrywise(
    'isFinite',
    [operand],
    ([entry], { builder, flags: [flags] }) => {
      const parts = type !== 'f32' ? [] : isComplex(entry) ? partsOf(entry) : [entry];
      const hasValue = and(isOk(flags), not(mayBeOverrun && overran([entry], flags)));
      return ifElse(builder.build(parts.map((part) => apply(OPS.isFinite, part)).reduce(and, hasValue)), 1, 0);
    },
    { type: undefined, operandTypes: [type], ignoresFlags: true },
  );
}
