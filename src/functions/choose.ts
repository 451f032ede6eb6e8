// Comparing and choosing, entry by entry. There is no branch: both sides are computed, and one is taken.
import type { NumberArray } from '../data/arrays.js';
import type { Shape } from '../data/layouts.js';
import { fail } from '../errors.js';
import { lessThan, and, isZero, ifElse } from '../math/algebra.js';
import { maxOf, minOf } from '../math/elementary.js';
import type { Term } from '../paper/program.js';
import {
  entrywise,
  broadcastOperands,
  type Binary,
  type Explained,
  type ForEachShape,
  type Last,
  type OneShape,
  type Broadcast,
  type Ternary,
} from '../expression/entrywise.js';
import type { WrongOperands } from '../expression/mistakes.js';
import { commonTypeOf, ORDERED, scalarTypeOf, type Expression, type Node } from '../expression/node.js';

/** `when` for conditions. */
const eitherOf = (condition: Term, yes: Term, no: Term): Term =>
  yes === no ? yes : ['or', and(condition, yes), and(['not', condition], no)];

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

function pairFor(word: 'min' | 'max', x: unknown, y: unknown): Node[] {
  if (y === undefined) fail('type', `${word} has one operand. Pass two, or use ${word}imum for that of a batch.`);
  return broadcastOperands(word, [x, y]);
}

/**
 * The smaller of each pair. Where one is NaN, it may give either.
 * @example
 * min(speed, limit);
 */
export const min: Binary = (x: unknown, y: unknown) =>
  entrywise('min', pairFor('min', x, y), (pair) => minOf(...pair), { domain: ORDERED, orders: true });

/**
 * The larger of each pair. Where one is NaN, it may give either.
 * @example
 * max(0, pressure);
 */
export const max: Binary = (x: unknown, y: unknown) =>
  entrywise('max', pairFor('max', x, y), (pair) => maxOf(...pair), { domain: ORDERED, orders: true });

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
    { domain: ORDERED, orders: true },
  );

/**
 * 1 where x < y, and otherwise 0, also where either is NaN. The result joins a formula of any type.
 * @example
 * less(determinant(F), 0);
 */
export const less: Less = (x: unknown, y: unknown) => {
  const operands = broadcastOperands('less', [x, y]);
  const word = scalarTypeOf(commonTypeOf(operands));
  return entrywise('less', operands, ([p, q], { builder }) => ifElse(builder.bind(lessThan(p, q), word), 1, 0), {
    domain: ORDERED,
    orders: true,
    kind: undefined,
    operandTypes: [word, word],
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
  const word = scalarTypeOf(operands[2].kind);
  // A bad index on the side that is not taken does no harm.
  const present: Node['present'] = ([no, yes, own], [, , tests], { builder }) =>
    tests.reduce<Term>(
      (all, test) => builder.bind(and(all, eitherOf(builder.bind(isZero(test), word), no, yes)), 'u32'),
      own,
    );
  return entrywise(
    'select',
    operands,
    ([no, yes, test], { builder }) => ifElse(builder.bind(isZero(test), word), no, yes),
    {
      kind: commonTypeOf(operands.slice(0, 2)),
      operandTypes: [undefined, undefined, word],
      present,
    },
  );
};
