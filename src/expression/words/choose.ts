// Comparing and choosing, entry by entry. There is no branch: both sides are computed, and one is taken.
import type { NumberArray } from '../../data/arrays.js';
import type { Shape } from '../../data/layouts.js';
import { fail } from '../../errors.js';
import { below, both, isZero, when } from '../../program/algebra.js';
import { greater, lesser } from '../../program/elementary.js';
import type { Term } from '../../program/program.js';
import {
  entrywise,
  spreadOperands,
  type Binary,
  type Explained,
  type ForEachShape,
  type Last,
  type OneShape,
  type Spread,
  type Ternary,
} from '../entrywise.js';
import type { WrongOperands } from '../mistakes.js';
import { kindOf, ORDERED, wordOfKind, type Expression, type Node } from '../node.js';

/** `when` for conditions. */
const eitherOf = (condition: Term, yes: Term, no: Term): Term =>
  yes === no ? yes : ['or', both(condition, yes), both(['not', condition], no)];

type Less = ForEachShape<{
  [S in Shape]: <T extends NumberArray = never>(x: Spread<S, T>, y: Spread<S, T>) => Expression<S, never>;
}> &
  Explained<[x: Last, y: Last], never>;

type Select = ForEachShape<{
  [S in Shape]: <T extends NumberArray = never>(
    ifFalse: Spread<S, T>,
    ifTrue: Spread<S, T>,
    condition: Spread<S, NumberArray>,
  ) => Expression<S, T>;
}> &
  (<S extends Shape, T extends NumberArray>(
    ifFalse: Expression<S, T>,
    ifTrue: Spread<NoInfer<S>, T>,
    condition: Spread<NoInfer<S>, NumberArray>,
  ) => Expression<S, T>) &
  (<A extends unknown[]>(
    ...operands: WrongOperands<A, [ifFalse: Last, ifTrue: Last, condition: Last], OneShape, NumberArray, A[0 | 1]>
  ) => Expression<'transform'>);

function pairFor(word: 'min' | 'max', x: unknown, y: unknown): Node[] {
  if (y === undefined) fail('type', `${word} has one operand. Pass two, or use ${word}imum for that of a batch.`);
  return spreadOperands(word, [x, y]);
}

/**
 * The smaller of each pair. Where one is NaN, it may give either.
 * @example
 * min(speed, limit);
 */
export const min: Binary = (x: unknown, y: unknown) =>
  entrywise('min', pairFor('min', x, y), (pair) => lesser(...pair), { domain: ORDERED, orders: true });

/**
 * The larger of each pair. Where one is NaN, it may give either.
 * @example
 * max(0, pressure);
 */
export const max: Binary = (x: unknown, y: unknown) =>
  entrywise('max', pairFor('max', x, y), (pair) => greater(...pair), { domain: ORDERED, orders: true });

/**
 * `min(max(x, low), high)`.
 * @example
 * clamp(stretches, 0.975, 1.0075);
 */
export const clamp: Ternary = (x: unknown, low: unknown, high: unknown) =>
  entrywise(
    'clamp',
    spreadOperands('clamp', [x, low, high]),
    ([value, least, most]) => lesser(greater(value, least), most),
    { domain: ORDERED, orders: true },
  );

/**
 * 1 where x < y, and otherwise 0, also where either is NaN. The result joins a formula of any type.
 * @example
 * less(determinant(F), 0);
 */
export const less: Less = (x: unknown, y: unknown) => {
  const operands = spreadOperands('less', [x, y]);
  const word = wordOfKind(kindOf(operands));
  return entrywise('less', operands, ([p, q], { builder }) => when(builder.bind(below(p, q), word), 1, 0), {
    domain: ORDERED,
    orders: true,
    kind: undefined,
    operandWords: [word, word],
  });
};

/**
 * `ifTrue` where the condition is not zero, and otherwise `ifFalse`. Nothing from the other side reaches the
 * result or its gradient, not even NaN. The condition may have another type than the two sides.
 * @example
 * select(stress, mul(0, stress), less(density, 1e-6));
 */
export const select: Select = (ifFalse: unknown, ifTrue: unknown, condition: unknown) => {
  const operands = spreadOperands('select', [ifFalse, ifTrue, condition]);
  const word = wordOfKind(operands[2].kind);
  // A bad index on the side that is not taken does no harm.
  const present: Node['present'] = ([no, yes, own], [, , tests], { builder }) =>
    tests.reduce<Term>(
      (all, test) => builder.bind(both(all, eitherOf(builder.bind(isZero(test), word), no, yes)), 'u32'),
      own,
    );
  return entrywise(
    'select',
    operands,
    ([no, yes, test], { builder }) => when(builder.bind(isZero(test), word), no, yes),
    {
      kind: kindOf(operands.slice(0, 2)),
      operandWords: [undefined, undefined, word],
      present,
    },
  );
};
