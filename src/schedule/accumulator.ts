// A reducer as nodes, for the loops of a tree or of a list. An item is what one stage leaves for the next: a value, and
// for an argmin or an argmax its index too.
//
// A float sum carries its rounding error along, by Dekker's sum, so a loop of any length errs by at most 2 u of the
// sum of the terms' sizes. A compiler may regroup (s + x) − s to x, so those results pass through a select whose
// condition it cannot know.
import type { ScalarType } from '../data/arrays.js';
import type { Format } from '../data/elements.js';
import type { Shape } from '../data/layouts.js';
import { operation, uniformNumber } from '../expression/build.js';
import { entrywise } from '../expression/entrywise.js';
import { filled } from '../expression/indexing.js';
import type { Lower, Node, ReduceNode } from '../expression/node.js';
import { REDUCERS, type Reducer } from '../ir/reducers.js';
import { and, equals, ifElse, isZero, lessThan, minus, not, or, sum } from '../ir/terms.js';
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

const opaque = (x: Node): Node =>
  entrywise('sum', [x, ZERO], ([entry, zero]) => ifElse(isZero(zero), entry, 0), {
    type: x.type,
    operandTypes: [undefined, 'u32'],
  });

const compensated = (plain: Accumulator): Accumulator => ({
  ...plain,
  start: [...plain.start, ...plain.start],
  absorb([total, error], [x]) {
    const next = opaque(plain.merge([total], [x])[0]);
    const taken = opaque(entrywise('sum', [next, total], ([after, before]) => minus(after, before)));
    return [next, entrywise('sum', [error, x, taken], ([earlier, entry, part]) => sum(earlier, minus(entry, part)))];
  },
  // Beside an infinite total, the error is NaN.
  finish: (state) => [
    entrywise('sum', state, ([total, error]) => ifElse(equals(error, error), sum(total, error), total)),
  ],
});

/** Items do not meet in their order, so of equals the lower index wins. */
const mergingIndices =
  (prefers: NonNullable<Reducer['prefers']>, type: ScalarType): Accumulator['merge'] =>
  (x, y) =>
    [type, 'u32' as const].map((resultType, k) => {
      const lower: Lower = ([[p], [i], [q], [j]], { builder }) => {
        const [wins, loses] = [prefers(q, p, type), prefers(p, q, type)].map((term) => builder.build(term, type));
        return [ifElse(or(wins, and(not(loses), builder.build(lessThan(j, i), 'u32'))), [q, j][k], [p, i][k])];
      };
      return operation('A reduction', 'scalar', [...x, ...y], lower, {
        type: resultType,
        operandTypes: [type, 'u32', type, 'u32'],
      });
    });

export function accumulatorOf(
  { reducer, yields }: Pick<ReduceNode, 'reducer' | 'yields'>,
  shape: Shape,
  type: NumberType,
): Accumulator {
  const { identity, combine, prefers } = REDUCERS[reducer];
  const scalarType = scalarTypeOf(type);
  const hasIndex = prefers && yields === 'index';
  const merge: Accumulator['merge'] = hasIndex
    ? mergingIndices(prefers, scalarType)
    : ([x], [y]) => [entrywise(reducer, [x, y], ([result, term]) => combine(result, term, scalarType))];
  const plain: Accumulator = {
    formats: [formatFor(shape, type), ...(hasIndex ? [INDICES] : [])],
    start: [
      filled(shape, type, Number(identity(scalarType))),
      ...(hasIndex ? [filled('scalar', 'u32', NO_INDEX)] : []),
    ],
    merge,
    absorb: merge,
    finish: (state) => state,
  };
  return reducer === 'sum' && scalarType === 'f32' ? compensated(plain) : plain;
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
