// What a job's live count applies to, if the job has reductions: to their terms, and not to their results.
import type { Stored } from '../data/stored.js';
import { fail } from '../errors.js';
import { loadNode } from '../expression/build.js';
import { elementwiseOperands, rewrite } from '../expression/graph.js';
import { ELEMENT_INDEX, ifBelow } from '../expression/indexing.js';
import { isStaged, type Node, type StagedNode } from '../expression/node.js';
import { isReduction } from '../expression/staged-nodes.js';
import { synthesized } from '../graph.js';

/** Whether the elements of an expression are the results of some reduction. */
const isOfResults = /* @__PURE__ */ synthesized<Node, boolean>(
  elementwiseOperands,
  (node, others) => (isReduction(node) && node.count !== 1) || others.includes(true),
);

export class LiveCount {
  readonly #count?: Stored;
  /** How many elements it is a limit on. With no reductions, it is on those of the outputs. */
  readonly #elements?: number;

  constructor(count: Stored | undefined, staged: readonly StagedNode[]) {
    this.#count = count;
    const reductions = count ? staged.filter((node) => isReduction(node) && !node.operands.some(isOfResults)) : [];
    const counts = new Set(reductions.map(({ elements }) => elements));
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

  get limitsTerms(): boolean {
    return this.#elements !== undefined;
  }

  /** The count, if it applies to a stage that computes `nodes` for so many elements. */
  of(nodes: readonly Node[], elements: number): Stored | undefined {
    const applies = this.#elements === undefined || (elements === this.#elements && !nodes.some(isOfResults));
    return applies ? this.#count : undefined;
  }

  /** `nodes`, with the gradient in each term that the count leaves out set to zero. */
  applyMasks(nodes: readonly Node[]): readonly Node[] {
    if (!this.limitsTerms) return nodes;
    const masked = (rebuilt: Node, original: Node): Node => {
      const count = original.tag === 'liveMask' && this.of([original], original.elements);
      return count ? ifBelow(ELEMENT_INDEX, loadNode(count), rebuilt.operands[0], 0) : rebuilt;
    };
    return rewrite(nodes, masked, isStaged);
  }
}
