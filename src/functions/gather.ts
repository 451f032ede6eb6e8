// The functions that read and write by index.
import { checkOptions, oneOf, show } from '../check.js';
import type { NumberArray } from '../data/arrays.js';
import type { Shape } from '../data/layouts.js';
import { toLiveView, toNode } from '../expression/arguments.js';
import { ELEMENT_INDEX, loadNode } from '../expression/build.js';
import type { Broadcast } from '../expression/entrywise.js';
import type { Expression } from '../expression/expression.js';
import { checkIndexable, gatherNode, toIndices, toSource } from '../expression/gather.js';
import type { IntegerOperand } from '../expression/loops.js';
import { spaceOf } from '../expression/space.js';
import { tableNode } from '../expression/staged-nodes.js';
import { scheduled } from '../schedule/scheduler.js';

/** An index for each element: an expression of integers, or an array, which is copied. */
export type Indices = IntegerOperand | ArrayLike<number>;

/**
 * The number of the element that is being computed, as a u32.
 * @example
 * gather(inverseBinds, remainder(elementIndex, jointCount));
 */
export const elementIndex: Expression<'scalar', Uint32Array> = /* @__PURE__ */ scheduled(ELEMENT_INDEX);

/**
 * The numbers from 0 to `count` − 1, as u32. Unlike `elementIndex` it has a count of its own, and it takes no memory.
 * @param count How many elements it has.
 * @returns A scalar expression of u32.
 * @throws `option` unless the count is a whole number, and `limit` from 2³² − 1 on.
 * @example
 * sum(f32(indices(100)));
 */
export function indices(count: number): Expression<'scalar', Uint32Array> & { readonly count: number } {
  checkIndexable('The count of indices', count);
  // One element is broadcast, so it is 0 whichever element reads it.
  return scheduled(count === 1 ? tableNode(Uint32Array.of(0)) : { ...ELEMENT_INDEX, name: 'indices', count });
}

/**
 * Element i is `source[at[i]]`. The source is a batch, or an expression of batches, which is stored first. Where an
 * index is out of range, the result is `otherwise`. Without that, the job leaves that element of its outputs as it was.
 * @param source The batch or expression to read from.
 * @param at An index for each element, as an expression of integers or an array.
 * @param options `otherwise` is the result for an index that is out of range.
 * @returns An expression with the shape of the source, and one element for each index.
 * @throws `type` for indices that are floats, and `range` for an array with an index out of range and no `otherwise`.
 * @example
 * mul(weight, gather(joints, jointOfVertex, { otherwise: 0 }));
 */
export function gather<S extends Shape, T extends NumberArray>(
  source: Expression<S, T>,
  at: Indices,
  options: { otherwise?: Broadcast<NoInfer<S>, NoInfer<T>> } = {},
): Expression<S, T> {
  checkOptions(options, ['otherwise']);
  const from = toSource(toNode('The source of gather', source));
  const otherwise =
    options.otherwise === undefined ? undefined : toNode('otherwise', options.otherwise, [from.shape, 'scalar']);
  const index = toIndices(
    'The index of gather',
    at,
    otherwise ? undefined : spaceOf(from).count,
    ', or pass otherwise',
  );
  return scheduled(gatherNode(from, index, otherwise));
}

/**
 * The output that puts element i in `target[at[i]]`, as if every read came before any write. Of two elements
 * with one index the later wins, and one whose index is out of range is not written.
 *
 * With `unique`, you promise that no element writes what another reads or writes, and the job writes in place, in one
 * dispatch. `checkUnique` tests that promise.
 * @param target The batch to write to.
 * @param at An index for each element, as an expression of integers or an array.
 * @param options `unique` promises that no two elements conflict.
 * @returns An output for `ctx.prepare`.
 * @throws `type` for indices that are floats, and `range` for an array with an index out of range.
 * @example
 * await ctx.prepare(add(gather(X, picked), step), scatter(X, picked));
 */
export function scatter<S extends Shape, T extends NumberArray>(
  target: Expression<S, T> & { readonly count: number },
  at: Indices,
  options: { unique?: boolean } = {},
): { readonly scattered: S; readonly numbers?: T } {
  // `map` hands every function a number here.
  const given = show(options) === 'Object' ? options : {};
  checkOptions(given, ['unique']);
  const isUnique = oneOf('unique', given.unique ?? false, [true, false]);
  const view = toLiveView('The target of scatter', target);
  const index = toIndices('The index of scatter', at, view.count);
  return scheduled({
    tag: 'scatter',
    name: 'scatter',
    shape: target.shape,
    operands: [],
    target: loadNode(view),
    indices: index,
    isUnique,
  });
}
