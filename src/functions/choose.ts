// Choosing between values, entry by entry. There is no branch: both sides are computed, and one is taken.
import type { NumberArray } from '../data/arrays.js';
import type { Shape } from '../data/layouts.js';
import { fail } from '../errors.js';
import { commonTypeOf, ORDERED } from '../expression/build.js';
import { broadcastOperands, entrywise, type Broadcast, type Last, type OneShape } from '../expression/entrywise.js';
import type { Expression, Operand } from '../expression/expression.js';
import { flagsOfChoice, worstOf } from '../expression/flags.js';
import type { WrongOperands } from '../expression/mistakes.js';
import type { Node, Signature } from '../expression/node.js';
import { ifElse, isZero, maxOf, minOf } from '../ir/terms.js';
import { scalarTypeOf } from '../ir/types.js';

function pairFor(name: 'min' | 'max', x: unknown, y: unknown): Node[] {
  if (y === undefined) fail('type', `${name} has one operand. Pass two, or use ${name}imum for that of a batch.`);
  return broadcastOperands(name, [x, y]);
}

/**
 * The smaller of each pair. Where one is NaN, it may give either.
 * @param x An expression of any shape, or a number.
 * @param y An expression of that shape, or a scalar.
 * @returns An expression with the shape of the operands. A scalar operand is broadcast.
 * @throws `shape` for two different shapes of which neither is a scalar, and `type` if floats and integers are mixed.
 * @example
 * min(speed, limit);
 */
export function min<T extends NumberArray = never>(
  x: Operand<'scalar', T>,
  y: Operand<'scalar', T>,
): Expression<'scalar', T>;
export function min<T extends NumberArray = never>(
  x: Broadcast<'vector', T>,
  y: Broadcast<'vector', T>,
): Expression<'vector', T>;
export function min<T extends NumberArray = never>(
  x: Broadcast<'matrix', T>,
  y: Broadcast<'matrix', T>,
): Expression<'matrix', T>;
export function min<T extends NumberArray = never>(
  x: Broadcast<'quaternion', T>,
  y: Broadcast<'quaternion', T>,
): Expression<'quaternion', T>;
export function min<T extends NumberArray = never>(
  x: Broadcast<'transform', T>,
  y: Broadcast<'transform', T>,
): Expression<'transform', T>;
export function min<S extends Shape, T extends NumberArray>(
  x: Expression<S, T>,
  y: Broadcast<NoInfer<S>, T>,
): Expression<S, T>;
/** @hidden It fits no call, and says what is wrong with it. */
export function min<A extends unknown[]>(
  ...operands: WrongOperands<A, [x: Last, y: Last], OneShape>
): Expression<'transform'>;
export function min(x: unknown, y: unknown): Expression {
  return entrywise('min', pairFor('min', x, y), ([p, q]) => minOf(p, q), { domain: ORDERED, ordered: true });
}

/**
 * The larger of each pair. Where one is NaN, it may give either.
 * @param x An expression of any shape, or a number.
 * @param y An expression of that shape, or a scalar.
 * @returns An expression with the shape of the operands. A scalar operand is broadcast.
 * @throws `shape` for two different shapes of which neither is a scalar, and `type` if floats and integers are mixed.
 * @example
 * max(0, pressure);
 */
export function max<T extends NumberArray = never>(
  x: Operand<'scalar', T>,
  y: Operand<'scalar', T>,
): Expression<'scalar', T>;
export function max<T extends NumberArray = never>(
  x: Broadcast<'vector', T>,
  y: Broadcast<'vector', T>,
): Expression<'vector', T>;
export function max<T extends NumberArray = never>(
  x: Broadcast<'matrix', T>,
  y: Broadcast<'matrix', T>,
): Expression<'matrix', T>;
export function max<T extends NumberArray = never>(
  x: Broadcast<'quaternion', T>,
  y: Broadcast<'quaternion', T>,
): Expression<'quaternion', T>;
export function max<T extends NumberArray = never>(
  x: Broadcast<'transform', T>,
  y: Broadcast<'transform', T>,
): Expression<'transform', T>;
export function max<S extends Shape, T extends NumberArray>(
  x: Expression<S, T>,
  y: Broadcast<NoInfer<S>, T>,
): Expression<S, T>;
/** @hidden It fits no call, and says what is wrong with it. */
export function max<A extends unknown[]>(
  ...operands: WrongOperands<A, [x: Last, y: Last], OneShape>
): Expression<'transform'>;
export function max(x: unknown, y: unknown): Expression {
  return entrywise('max', pairFor('max', x, y), ([p, q]) => maxOf(p, q), { domain: ORDERED, ordered: true });
}

/**
 * `min(max(x, low), high)`.
 * @param x An expression of any shape, or a number.
 * @param low The lower bound.
 * @param high The upper bound.
 * @returns An expression with the shape of the operands. A scalar operand is broadcast.
 * @throws `shape` for two different shapes of which neither is a scalar, and `type` if floats and integers are mixed.
 * @example
 * clamp(stretches, 0.975, 1.0075);
 */
export function clamp<T extends NumberArray = never>(
  x: Operand<'scalar', T>,
  low: Operand<'scalar', T>,
  high: Operand<'scalar', T>,
): Expression<'scalar', T>;
export function clamp<T extends NumberArray = never>(
  x: Broadcast<'vector', T>,
  low: Broadcast<'vector', T>,
  high: Broadcast<'vector', T>,
): Expression<'vector', T>;
export function clamp<T extends NumberArray = never>(
  x: Broadcast<'matrix', T>,
  low: Broadcast<'matrix', T>,
  high: Broadcast<'matrix', T>,
): Expression<'matrix', T>;
export function clamp<T extends NumberArray = never>(
  x: Broadcast<'quaternion', T>,
  low: Broadcast<'quaternion', T>,
  high: Broadcast<'quaternion', T>,
): Expression<'quaternion', T>;
export function clamp<T extends NumberArray = never>(
  x: Broadcast<'transform', T>,
  low: Broadcast<'transform', T>,
  high: Broadcast<'transform', T>,
): Expression<'transform', T>;
export function clamp<S extends Shape, T extends NumberArray>(
  x: Expression<S, T>,
  low: Broadcast<NoInfer<S>, T>,
  high: Broadcast<NoInfer<S>, T>,
): Expression<S, T>;
/** @hidden It fits no call, and says what is wrong with it. */
export function clamp<A extends unknown[]>(
  ...operands: WrongOperands<A, [x: Last, low: Last, high: Last], OneShape>
): Expression<'transform'>;
export function clamp(x: unknown, low: unknown, high: unknown): Expression {
  return entrywise(
    'clamp',
    broadcastOperands('clamp', [x, low, high]),
    ([value, least, most]) => minOf(maxOf(value, least), most),
    { domain: ORDERED, ordered: true },
  );
}

/**
 * `ifTrue` where the condition is not zero, and otherwise `ifFalse`. Nothing from the other side reaches the
 * result or its gradient, not even NaN. The condition may have another type than the two sides.
 * @param ifFalse The result where the condition is 0.
 * @param ifTrue The result elsewhere.
 * @param condition A scalar, or a condition for each entry.
 * @returns An expression with the shape of the operands. A scalar operand is broadcast.
 * @throws `shape` for two different shapes of which neither is a scalar, and `type` if floats and integers are mixed.
 * @example
 * select(stress, mul(0, stress), less(density, 1e-6));
 */
export function select<T extends NumberArray = never>(
  ifFalse: Operand<'scalar', T>,
  ifTrue: Operand<'scalar', T>,
  condition: Operand<'scalar', NumberArray>,
): Expression<'scalar', T>;
export function select<T extends NumberArray = never>(
  ifFalse: Broadcast<'vector', T>,
  ifTrue: Broadcast<'vector', T>,
  condition: Broadcast<'vector', NumberArray>,
): Expression<'vector', T>;
export function select<T extends NumberArray = never>(
  ifFalse: Broadcast<'matrix', T>,
  ifTrue: Broadcast<'matrix', T>,
  condition: Broadcast<'matrix', NumberArray>,
): Expression<'matrix', T>;
export function select<T extends NumberArray = never>(
  ifFalse: Broadcast<'quaternion', T>,
  ifTrue: Broadcast<'quaternion', T>,
  condition: Broadcast<'quaternion', NumberArray>,
): Expression<'quaternion', T>;
export function select<T extends NumberArray = never>(
  ifFalse: Broadcast<'transform', T>,
  ifTrue: Broadcast<'transform', T>,
  condition: Broadcast<'transform', NumberArray>,
): Expression<'transform', T>;
export function select<S extends Shape, T extends NumberArray>(
  ifFalse: Expression<S, T>,
  ifTrue: Broadcast<NoInfer<S>, T>,
  condition: Broadcast<NoInfer<S>, NumberArray>,
): Expression<S, T>;
export function select<S extends Shape, T extends NumberArray>(
  ifFalse: Operand<'scalar', T>,
  ifTrue: Expression<S, T>,
  condition: Broadcast<NoInfer<S>, NumberArray>,
): Expression<S, T>;
/** @hidden It fits no call, and says what is wrong with it. */
export function select<A extends unknown[]>(
  ...operands: WrongOperands<A, [ifFalse: Last, ifTrue: Last, condition: Last], OneShape, NumberArray, A[0 | 1]>
): Expression<'transform'>;
export function select(ifFalse: unknown, ifTrue: unknown, condition: unknown): Expression {
  const operands = broadcastOperands('select', [ifFalse, ifTrue, condition]);
  const type = scalarTypeOf(operands[2].type);
  // A bad index on the side that is not taken does no harm.
  const flags: Signature['flags'] = ([, , tests], { builder, flags: [no, yes, ofCondition] }) =>
    worstOf(
      builder,
      tests.map((test) => flagsOfChoice(ofCondition, builder.build(isZero(test), type), no, yes)),
    );
  return entrywise(
    'select',
    operands,
    ([no, yes, test], { builder }) => ifElse(builder.build(isZero(test), type), no, yes),
    {
      type: commonTypeOf(operands.slice(0, 2)),
      operandTypes: [undefined, undefined, type],
      flags,
    },
  );
}
