// What a count on the GPU applies to in a job with sums: to the elements that are summed, and not to the sums.
import { fail } from '../errors.js';
import type { Stored } from '../expression/scheduler.js';
import { current, node, type Node } from '../expression/node.js';
import { synthesized } from '../graph.js';
import { ELEMENT_INDEX, ifBelow } from '../expression/indexing.js';
import { inStepWith, isSum, type Shared } from '../expression/staged-nodes.js';

/** Whether the elements of an expression are those of some sums. */
const isOfSums = /* @__PURE__ */ synthesized<Node, boolean>(
  inStepWith,
  (own, others) => (isSum(own) && own.count !== 1) || others.includes(true),
);

interface Counted extends Node {
  readonly elements?: number;
}

/** A gradient in each of `elements` terms of a sum. It is zero for those that the count leaves out. */
export const counted = (gradient: Node, elements: number): Counted => ({
  ...node('gradient', gradient.shape, [gradient], ([entries]) => entries),
  elements,
});

export class Limit {
  readonly #count?: Stored;
  /** How many elements it is a limit on. With no sums, it is on those of the outputs. */
  readonly #elements?: number;

  constructor(count: Stored | undefined, values: readonly Shared[]) {
    this.#count = count;
    const sums = count ? values.filter((own) => isSum(own) && !own.operands.some(isOfSums)) : [];
    const counts = new Set(sums.map(({ work }) => (work.way === 'table' ? 1 : work.elements)));
    if (counts.size > 1) counts.delete(1);
    const [first, other] = counts;
    if (other !== undefined) {
      fail(
        'option',
        `count could limit a sum of ${first} elements, or one of ${other}. Leave it out, and sum select(0, x, less(elementIndex, count)).`,
      );
    }
    this.#elements = first;
  }

  get isOnSums(): boolean {
    return this.#elements !== undefined;
  }

  /** The count, if it applies to a stage that computes `nodes` for so many elements. */
  on(nodes: readonly Node[], elements: number): Stored | undefined {
    const applies = this.#elements === undefined || (elements === this.#elements && !nodes.some(isOfSums));
    return applies ? this.#count : undefined;
  }

  /** What stands for a node in a stage, given the node before it was cut. */
  applyTo(rebuilt: Node, original: Counted): Node {
    const count =
      original.elements === undefined || this.#elements === undefined
        ? undefined
        : this.on([original], original.elements);
    return count ? ifBelow(ELEMENT_INDEX, current(count), rebuilt, 0) : rebuilt;
  }
}
