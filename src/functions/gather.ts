// The words that read and write by index.
import { checkOptions, checkNoOptions } from '../check.js';
import type { NumberArray } from '../data/arrays.js';
import type { Shape } from '../data/layouts.js';
import { fail } from '../errors.js';
import type { Broadcast } from '../expression/entrywise.js';
import { node, toNode, toView, type Expression } from '../expression/node.js';
import { across } from '../schedule/scheduler.js';
import { ELEMENT_INDEX } from '../expression/indexing.js';
import type { Target } from '../schedule/gpu/outputs.js';
import type { Whole } from '../expression/loops.js';
import { gatherNode, toIndices, toSource } from '../expression/gather.js';
import { countOf } from '../expression/staged-nodes.js';

/** An index for each element: an expression of integers, or an array, which is copied. */
export type Indices = Whole | ArrayLike<number>;

/**
 * The number of the element that is being computed, as a u32.
 * @example
 * gather(inverseBinds, remainder(elementIndex, jointCount));
 */
export const elementIndex: Expression<'scalar', Uint32Array> = /* @__PURE__ */ across(ELEMENT_INDEX);

/**
 * Element i is `source[indices[i]]`. The source is a batch, or an expression of batches, which is stored first. Where an
 * index is out of range, the result is `otherwise`. Without that, the job leaves that element of its outputs as it was.
 * @example
 * mul(weight, gather(joints, jointOfVertex, { otherwise: 0 }));
 */
export function gather<S extends Shape, T extends NumberArray>(
  source: Expression<S, T>,
  indices: Indices,
  options: { otherwise?: Broadcast<NoInfer<S>, NoInfer<T>> } = {},
): Expression<S, T> {
  checkOptions(options, ['otherwise']);
  const from = toSource('The source of gather', source);
  const otherwise =
    options.otherwise === undefined ? undefined : toNode('otherwise', options.otherwise, [from.shape, 'scalar']);
  const index = toIndices('The index of gather', indices, otherwise ? undefined : countOf(from), ', or pass otherwise');
  return across(gatherNode(from, index, otherwise));
}

/**
 * The output that puts element i in `target[indices[i]]`, as if every read came before any write. Of two elements
 * with one index the later wins, and one whose index is out of range is not written.
 * @example
 * await ctx.prepare(add(gather(X, picked), step), scatter(X, picked));
 */
export function scatter<S extends Shape, T extends NumberArray>(
  target: Expression<S, T> & { readonly count: number },
  indices: Indices,
): { readonly scattered: S; readonly numbers?: T } {
  checkNoOptions('scatter', arguments[2]);
  const view = toView('The target of scatter', target);
  const lower = (): never => fail('type', 'scatter is an output. Pass it to prepare, after the expression to write.');
  const output: Target = {
    ...node('scatter', target.shape, [], lower),
    into: view,
    indices: toIndices('The index of scatter', indices, view.count),
  };
  return across(output);
}
