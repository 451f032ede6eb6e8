// A reducer as nodes, for the loops of a tree or of a list. An item is what one stage leaves for the next: a value, and
// for an argmin or an argmax its index too.
//
// A float sum carries its rounding error along, by Dekker's sum, so a loop of any length errs by at most 2 u of the
// sum of the terms' sizes. A compiler may regroup (s + x) − s to x, so each result whose rounding matters is made
// opaque to it. The state of an extreme is the key of its best item.
import type { ScalarType } from '../data/arrays.js';
import type { Format } from '../data/elements.js';
import { ENTRIES, type Shape } from '../data/layouts.js';
import { ELEMENT_INDEX, operation, uniformNumber } from '../expression/build.js';
import { entrywise } from '../expression/entrywise.js';
import { filled } from '../expression/indexing.js';
import type { Lower, Node, Reducing } from '../expression/node.js';
import { range } from '../integers.js';
import type { Term } from '../ir/instructions.js';
import * as OPS from '../ir/operations.js';
import { firstKey, REDUCERS, type Order } from '../ir/reducers.js';
import {
  and,
  apply,
  complexOf,
  ifElse,
  isComplex,
  lessThan,
  minus,
  not,
  or,
  partsOf,
  sum,
  sumOf,
} from '../ir/terms.js';
import { NO_INDEX, scalarTypeOf, type NumberType } from '../ir/types.js';
import { formatFor, INDICES } from './formats.js';

export type Item = readonly Node[];

export interface Accumulator {
  readonly formats: readonly Format[];
  /** The state before any item. */
  readonly start: readonly Node[];
  /** Two items as one. */
  merge(x: Item, y: Item): Item;
  /** The state after one more item. */
  absorb(state: readonly Node[], item: Item): readonly Node[];
  finish(state: readonly Node[]): Item;
}

const ZERO = /* @__PURE__ */ uniformNumber(0);

/** A sum or a difference, entry by entry, that is rounded by itself whatever uses it. */
const rounded = (operator: (x: Term, y: Term) => Term, x: Node, y: Node): Node =>
  entrywise('sum', [x, y, ZERO], ([left, right, zero], { builder }) => {
    const hidden = (part: Term): Term => (typeof part === 'number' ? part : apply(OPS.opaque, part, zero));
    const result = builder.build(operator(left, right));
    const [re, im] = partsOf(result).map(hidden);
    return isComplex(result) ? complexOf(re, im) : re;
  });

/** Beside a total that is not finite, the error is not finite either, and is left out. */
function corrected(total: Term, error: Term): Term {
  const [totals, errors] = [total, error].map(partsOf);
  const [re, im] = totals.map((part, k) => ifElse(apply(OPS.isFinite, errors[k]), sum(part, errors[k]), part));
  return isComplex(total) ? complexOf(re, im) : re;
}

const compensatedSum = (format: Format, zero: Node): Accumulator => ({
  formats: [format],
  start: [zero, zero],
  merge: ([x], [y]) => [rounded(sum, x, y)],
  absorb([total, error], [x]) {
    const next = rounded(sum, total, x);
    const lost = rounded(minus, x, rounded(minus, next, total));
    return [next, entrywise('sum', [error, lost], sumOf)];
  },
  finish: (state) => [entrywise('sum', state, ([total, error]) => corrected(total, error))],
});

/** A minimum or a maximum, with the index of its term if it `hasIndex`. */
function extreme(order: Order, shape: Shape, type: ScalarType, hasIndex: boolean): Accumulator {
  const { keyType, toKey, fromKey, precedes } = order;
  const converted = ([first, ...index]: Item, convert: (x: Term) => Term, from: ScalarType, to: ScalarType): Item => [
    entrywise('A reduction', [first], ([entry]) => convert(entry), { type: to, operandTypes: [from] }),
    ...index,
  ];
  const stateOf = (item: Item): Item => converted(item, toKey, type, keyType);
  const finish = (state: Item): Item => converted(state, fromKey, keyType, type);

  function better(x: Item, y: Item): Item {
    if (!hasIndex) return [entrywise('A reduction', [...x, ...y], ([p, q]) => firstKey(order, p, q))];
    // Items do not meet in their order, so of equals the lower index wins.
    return [keyType, 'u32' as const].map((resultType, k) => {
      const lower: Lower = ([[p], [i], [q], [j]], { builder }) => {
        const [wins, loses] = [precedes(q, p), precedes(p, q)].map((term) => builder.build(term, keyType));
        return [ifElse(or(wins, and(not(loses), builder.build(lessThan(j, i), 'u32'))), [q, j][k], [p, i][k])];
      };
      return operation('A reduction', 'scalar', [...x, ...y], lower, {
        type: resultType,
        operandTypes: [keyType, 'u32', keyType, 'u32'],
      });
    });
  }

  return {
    formats: [formatFor(shape, type), ...(hasIndex ? [INDICES] : [])],
    start: [
      operation('A reduction', shape, [], () => range(ENTRIES[shape]).map(() => order.last), { type: keyType }),
      ...(hasIndex ? [filled('scalar', 'u32', NO_INDEX)] : []),
    ],
    merge: (x, y) => finish(better(stateOf(x), stateOf(y))),
    absorb: (state, item) => better(state, stateOf(item)),
    finish,
  };
}

export function accumulatorOf({ reducer, yields }: Reducing, shape: Shape, type: NumberType): Accumulator {
  const { identity, combine, orderOf } = REDUCERS[reducer];
  const scalarType = scalarTypeOf(type);
  if (orderOf) return extreme(orderOf(scalarType), shape, scalarType, yields === 'index');
  const [format, start] = [formatFor(shape, type), filled(shape, type, Number(identity(scalarType)))];
  if (reducer === 'sum' && scalarType === 'f32') return compensatedSum(format, start);
  const merge: Accumulator['merge'] = ([x], [y]) => [
    entrywise(reducer, [x, y], ([result, term]) => combine(result, term, scalarType)),
  ];
  return { formats: [format], start: [start], merge, absorb: merge, finish: (state) => state };
}

/** The item of the current element. */
export const itemOf = ({ yields }: Reducing, terms: Node): Item =>
  yields === 'index' ? [terms, ELEMENT_INDEX] : [terms];

/** Of the items of several accumulators, the part that each yields, which is its last. */
export function yieldedOf<T>(accumulators: readonly Accumulator[], items: readonly T[]): T[] {
  let end = 0;
  return accumulators.map(({ formats }) => items[(end += formats.length) - 1]);
}

/** Several accumulators as one, whose items and states are theirs one after another. */
export function together(accumulators: readonly Accumulator[]): Accumulator {
  const split = (all: readonly Node[], by: 'formats' | 'start'): Node[][] => {
    const rest = [...all];
    return accumulators.map((accumulator) => rest.splice(0, accumulator[by].length));
  };
  const pairwise =
    (method: 'merge' | 'absorb', by: 'formats' | 'start'): Accumulator['merge'] =>
    (x, y) => {
      const [left, right] = [split(x, by), split(y, 'formats')];
      return accumulators.flatMap((accumulator, k) => accumulator[method](left[k], right[k]));
    };
  return {
    formats: accumulators.flatMap(({ formats }) => formats),
    start: accumulators.flatMap(({ start }) => start),
    merge: pairwise('merge', 'formats'),
    absorb: pairwise('absorb', 'start'),
    finish: (state) => split(state, 'start').flatMap((part, k) => accumulators[k].finish(part)),
  };
}
