// The table of reducers. Loops, trees, lists and gradients all take a reduction's meaning from here.
import type { ScalarType } from '../data/arrays.js';
import type { Apply, Term } from './instructions.js';
import * as OPS from './operations.js';
import { and, apply, ifElse, lessThan, sum } from './terms.js';
import { extremesOf, type ValueType } from './types.js';

/**
 * The order in which an extreme prefers its terms, as keys. A loop carries the best key and not the best float, so no
 * assumption that a compiler makes about floats can change the result.
 */
export interface Order {
  readonly keyType: ScalarType;
  /** The key of the reducer's identity, which precedes no other. */
  readonly last: Term;
  toKey(value: Term): Term;
  /** On the GPU, the key of either zero gives +0. */
  fromKey(key: Term): Term;
  precedes(x: Term, y: Term): Term;
}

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
  /** The order behind `prefers`. */
  orderOf?(type: ValueType): Order;
  /** Which terms have the derivative 1. That of the others is 0. */
  readonly derivative: 'every term' | 'the chosen term' | 'no term';
}

type End = 'least' | 'greatest';

const identityOf = (end: End, type: ValueType): number => extremesOf(type)[end === 'least' ? 1 : 0];

/** The key of an integer is the integer. */
const orderOfIntegers = (end: End, type: ScalarType): Order => ({
  keyType: type,
  last: identityOf(end, type),
  toKey: (value) => value,
  fromKey: (key) => key,
  precedes: (x, y) => (end === 'least' ? lessThan(x, y) : lessThan(y, x)),
});

const isResultOf = (operation: OPS.Operation, term: Term): term is Apply<Term> =>
  typeof term === 'object' && term.tag === 'apply' && term.operation === operation;

function orderOfFloats(end: End): Order {
  const [encode, decode] =
    end === 'least' ? [OPS.ascendingKey, OPS.fromAscendingKey] : [OPS.descendingKey, OPS.fromDescendingKey];
  return {
    keyType: 'i32',
    last: apply(OPS.lastKey),
    // A value that was made from a key has that key. The operand's type is stated, since a constant has none.
    toKey: (value) =>
      isResultOf(decode, value)
        ? value.operands[0]
        : { tag: 'apply', type: 'i32', operation: encode, operands: [value], operandType: 'f32' },
    fromKey: (key) => (isResultOf(OPS.lastKey, key) ? identityOf(end, 'f32') : apply(decode, key)),
    precedes: (x, y) => apply(OPS.keyPrecedes, x, y),
  };
}

/** The key that comes first, or `x` if they are equal. */
export const firstKey = ({ precedes }: Order, x: Term, y: Term): Term => ifElse(precedes(y, x), y, x);

/** Of equals the first stays, and so does the first NaN. */
function extreme(end: End): Reducer {
  const orderOf = (type: ValueType): Order =>
    type === 'i32' || type === 'u32' ? orderOfIntegers(end, type) : orderOfFloats(end);
  return {
    identity: (type) => identityOf(end, type),
    combine(result, term, type) {
      const order = orderOf(type);
      return order.fromKey(firstKey(order, order.toKey(result), order.toKey(term)));
    },
    prefers(term, result, type) {
      const { precedes, toKey } = orderOf(type);
      return precedes(toKey(term), toKey(result));
    },
    orderOf,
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
