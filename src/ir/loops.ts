// Loops, as a formula is lowered to them. An instruction is inside a loop just if it depends on that loop's counter,
// and a `reduce` or a `fold` ends that dependence. So the program stays one list, which every pass simplifies and
// prunes with no regard for loops, and whatever is loop-invariant is outside. The pass `nestLoops` then gives each loop
// its own program, for the back ends.
//
// A loop is higher than all those in its body. Loops of one height and range share their counter, and so their work.
import type { Builder } from './builder.js';
import type { InstructionOf, Term, Value } from './instructions.js';
import { isInstruction } from './operands.js';
import * as OPS from './operations.js';
import type { ReducerName } from './reducers.js';
import { operandsIf } from './simplify.js';
import { and, lessThan, not, or } from './terms.js';
import type { ValueType } from './types.js';

/** The most iterations that all the loops of one element may take together. */
export const MAX_ITERATIONS = 2 ** 22;

/** How many iterations of a loop are written out together, where that lets their loads wait for memory at once. */
export const UNROLL = 4;

export const isInside = (value: Value | undefined, counter: Value): boolean =>
  isInstruction(value) && isInstruction(counter) && value.loops.includes(counter);

export function asCounter(value: Value): InstructionOf<'counter'> {
  if (isInstruction(value) && value.tag === 'counter') return value;
  throw new Error('A loop has no counter.');
}

/** The reduction of `value`, which has `type`, over the iterations of a loop. */
export const reduceOver = (reducer: ReducerName, counter: Value, value: Term, type: ValueType): Term =>
  reducer === 'sum' && value === 0
    ? 0
    : { tag: 'reduce', type, reducer, yields: 'value', counter, value, valueType: type };

/** The iteration whose value the reducer chooses. */
export const chosenIteration = (reducer: ReducerName, counter: Value, value: Value, valueType: ValueType): Term => ({
  tag: 'reduce',
  type: 'u32',
  reducer,
  yields: 'index',
  counter,
  value,
  valueType,
});

/** The condition that `condition` holds in every iteration. What the bounds alone decide is not tested in each. */
export function inEveryIteration(builder: Builder, counter: Value, condition: Value): Value {
  const { from, to } = asCounter(counter);
  const unlessEmpty = (term: Term): Value => builder.build(or(not(lessThan(from, to)), term));
  if (!isInside(condition, counter)) return unlessEmpty(condition);
  const [index, end] = operandsIf(OPS.less, condition);
  if (index === counter && !isInside(end, counter)) return unlessEmpty(not(lessThan(end!, to)));
  const [left, right] = operandsIf(OPS.and, condition).map((part) => inEveryIteration(builder, counter, part!));
  return builder.build(right === undefined ? reduceOver('every', counter, condition, 'bool') : and(left, right));
}
