// Loops, as a formula is lowered to them. An instruction is inside a loop just if it depends on that loop's counter,
// and a `reduce` or a `fold` ends that dependence. So the program stays one list, which every pass simplifies and
// prunes with no regard for loops, and whatever is loop-invariant is outside. The pass `nestLoops` then gives each loop
// its own program, for the back ends.
//
// A loop is higher than all those in its body. Loops of one height and range share their counter, and so their work.
import { postOrder } from '../graph.js';
import type { Builder } from './builder.js';
import type { InstructionOf, Term, Value } from './instructions.js';
import { isInstruction } from './operands.js';
import * as OPS from './operations.js';
import type { ReducerName } from './reducers.js';
import { operandsIf } from './simplify.js';
import { and, lessThan, not, or } from './terms.js';
import type { ValueType } from './types.js';

/** The most iterations that a loop may take, with those of the loops in it. */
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

/** What `payload`, which has `type`, is in the iteration that an extreme chooses. With no iteration, it is 0 or false. */
export const inChosenIteration = (
  { reducer, counter, value, valueType }: InstructionOf<'reduce'>,
  payload: Value,
  type: ValueType,
): Term => ({ tag: 'reduce', type, reducer, yields: 'payload', counter, value, valueType, payload });

/**
 * A condition that must hold in every iteration, in two parts: what the bounds and the values around the loop decide, and
 * the conditions that are left to test in each iteration.
 */
export function splitByIteration(
  builder: Builder,
  counter: Value,
  condition: Value,
): [decided: Value, perIteration: Value[]] {
  const { from, to } = asCounter(counter);
  const conjunctsOf = (value: Value): Value[] =>
    isInside(value, counter) ? operandsIf(OPS.and, value).map((part) => part!) : [];
  const perIteration: Value[] = [];
  let decided: Value = true;
  for (const part of postOrder([condition], conjunctsOf).filter((value) => !conjunctsOf(value).length)) {
    const [index, end] = operandsIf(OPS.less, part);
    const unlessEmpty = !isInside(part, counter)
      ? part
      : index === counter && !isInside(end, counter)
        ? not(lessThan(end!, to))
        : undefined;
    if (unlessEmpty === undefined) perIteration.push(part);
    else decided = builder.build(and(decided, or(not(lessThan(from, to)), unlessEmpty)), 'u32');
  }
  return [decided, perIteration];
}

/** The condition that `condition` holds in every iteration. */
export function inEveryIteration(builder: Builder, counter: Value, condition: Value): Value {
  const [decided, perIteration] = splitByIteration(builder, counter, condition);
  return perIteration.reduce(
    (all, part) => builder.build(and(all, reduceOver('every', counter, part, 'bool'))),
    decided,
  );
}
