// Comparing and choosing, entry by entry. There is no branch: both sides are computed, and one is taken.
import type { NumberArray } from '../data/arrays.js';
import type { Shape } from '../data/layouts.js';
import { fail } from '../errors.js';
import { commonTypeOf, ORDERED } from '../expression/build.js';
import {
  broadcastOperands,
  entrywise,
  type Binary,
  type Broadcast,
  type Explained,
  type ForEachShape,
  type Last,
  type OneShape,
  type Ternary,
} from '../expression/entrywise.js';
import type { Expression } from '../expression/expression.js';
import { flagsOfChoice, worstOf } from '../expression/flags.js';
import type { WrongOperands } from '../expression/mistakes.js';
import type { Node, Signature } from '../expression/node.js';
import { ifElse, isZero, lessThan, maxOf, minOf } from '../ir/terms.js';
import { scalarTypeOf } from '../ir/types.js';

type Less = ForEachShape<{
  [S in Shape]: <T extends NumberArray = never>(x: Broadcast<S, T>, y: Broadcast<S, T>) => Expression<S, never>;
}> &
  Explained<[x: Last, y: Last], never>;

type Select = ForEachShape<{
  [S in Shape]: <T extends NumberArray = never>(
    ifFalse: Broadcast<S, T>,
    ifTrue: Broadcast<S, T>,
    condition: Broadcast<S, NumberArray>,
  ) => Expression<S, T>;
}> &
  (<S extends Shape, T extends NumberArray>(
    ifFalse: Expression<S, T>,
    ifTrue: Broadcast<NoInfer<S>, T>,
    condition: Broadcast<NoInfer<S>, NumberArray>,
  ) => Expression<S, T>) &
  (<A extends unknown[]>(
    ...operands: WrongOperands<A, [ifFalse: Last, ifTrue: Last, condition: Last], OneShape, NumberArray, A[0 | 1]>
  ) => Expression<'transform'>);

function pairFor(name: 'min' | 'max', x: unknown, y: unknown): Node[] {
  if (y === undefined) fail('type', `${name} has one operand. Pass two, or use ${name}imum for that of a batch.`);
  return broadcastOperands(name, [x, y]);
}

/**
 * The smaller of each pair. Where one is NaN, it may give either.
 * @example
 * min(speed, limit);
 */
export const min: Binary = (x: unknown, y: unknown) =>
  entrywise('min', pairFor('min', x, y), ([p, q]) => minOf(p, q), { domain: ORDERED, ordered: true });

/**
 * The larger of each pair. Where one is NaN, it may give either.
 * @example
 * max(0, pressure);
 */
export const max: Binary = (x: unknown, y: unknown) =>
  entrywise('max', pairFor('max', x, y), ([p, q]) => maxOf(p, q), { domain: ORDERED, ordered: true });

/**
 * `min(max(x, low), high)`.
 * @example
 * clamp(stretches, 0.975, 1.0075);
 */
export const clamp: Ternary = (x: unknown, low: unknown, high: unknown) =>
  entrywise(
    'clamp',
    broadcastOperands('clamp', [x, low, high]),
    ([value, least, most]) => minOf(maxOf(value, least), most),
    { domain: ORDERED, ordered: true },
  );

/**
 * 1 where x < y, and otherwise 0, also where either is NaN. The result joins a formula of any type.
 * @example
 * less(determinant(F), 0);
 */
export const less: Less = (x: unknown, y: unknown) => {
  const operands = broadcastOperands('less', [x, y]);
  const type = scalarTypeOf(commonTypeOf(operands));
  return entrywise('less', operands, ([p, q], { builder }) => ifElse(builder.build(lessThan(p, q), type), 1, 0), {
    domain: ORDERED,
    ordered: true,
    type: undefined,
    operandTypes: [type, type],
  });
};

/**
 * `ifTrue` where the condition is not zero, and otherwise `ifFalse`. Nothing from the other side reaches the
 * result or its gradient, not even NaN. The condition may have another type than the two sides.
 * @example
 * select(stress, mul(0, stress), less(density, 1e-6));
 */
export const select: Select = (ifFalse: unknown, ifTrue: unknown, condition: unknown) => {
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
};
