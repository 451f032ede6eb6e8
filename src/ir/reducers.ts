// The table of reducers. Loops, trees, lists and gradients all take a reduction's meaning from here.
import type { Term } from './instructions.js';
import { and, equals, ifElse, lessThan, not, or, sum } from './terms.js';
import { extremesOf, type ValueType } from './types.js';

export interface Reducer {
  /** The result for no terms. */
  identity(type: ValueType): number | boolean;
  /** The result so far, and one more term. */
  combine(result: Term, term: Term, type: ValueType): Term;
  /**
   * For a reducer whose result is one of its terms: the condition that `term` takes the place of `result`. Such a
   * reducer can also yield the index of that term.
   */
  prefers?(term: Term, result: Term, type: ValueType): Term;
  /** Which terms have the derivative 1. That of the others is 0. */
  readonly derivative: 'every term' | 'the chosen term' | 'no term';
}

/** Of equals the first stays, and so does the first NaN. */
function extreme(end: 'least' | 'greatest'): Reducer {
  const prefers = (term: Term, result: Term, type: ValueType): Term => {
    const isBeyond = end === 'least' ? lessThan(term, result) : lessThan(result, term);
    return type === 'f32' ? or(isBeyond, and(not(equals(term, term)), equals(result, result))) : isBeyond;
  };
  return {
    identity: (type) => extremesOf(type)[end === 'least' ? 1 : 0],
    combine: (result, term, type) => ifElse(prefers(term, result, type), term, result),
    prefers,
    derivative: 'the chosen term',
  };
}

export type ReducerName = 'sum' | 'minimum' | 'maximum' | 'every';

export const REDUCERS: Readonly<Record<ReducerName, Reducer>> = {
  sum: { identity: () => 0, combine: (result, term) => sum(result, term), derivative: 'every term' },
  minimum: extreme('least'),
  maximum: extreme('greatest'),
  every: { identity: () => true, combine: and, derivative: 'no term' },
};
