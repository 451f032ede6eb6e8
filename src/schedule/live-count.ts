// What the job option `count` applies to. It limits the terms of reductions and the outputs that have one value for each
// of those terms, and never the results of a reduction. A job with no reduction has all its outputs limited.
//
// The option names no batch, so the batches that it stands for are found here: those that the reductions read element by
// element. A live count that a batch has by `part` needs none of this, and is in the space of every expression.
import { memoized } from '../cache.js';
import type { View } from '../data/view.js';
import { fail } from '../errors.js';
import { elementwiseOperands, isBuiltFrom, sourcesOf, writtenSourcesOf } from '../expression/graph.js';
import type { Domain, Node } from '../expression/node.js';
import { spaceOf } from '../expression/space.js';
import { isReduction } from '../expression/staged-nodes.js';
import { postOrder } from '../graph.js';

/** What the user's expressions read element by element. A gradient is a leaf here. */
const readBy = (nodes: readonly Node[]): Node[] =>
  postOrder(nodes, (node) => (node.tag === 'gradient' ? [] : elementwiseOperands(node)));

/** Whether a node is the result of a reduction. The gradient by a parameter is a sum, and that through a gather a scatter-add. */
const isResult = /* @__PURE__ */ memoized((node: Node): boolean => {
  if (node.tag !== 'gradient') return isReduction(node);
  const { scalar, variable } = node;
  return (
    spaceOf(variable).count === undefined ||
    postOrder([scalar], writtenSourcesOf).some((next) => next.tag === 'gather' && isBuiltFrom(next.source, variable))
  );
});

const domainsIn = (nodes: readonly Node[]): Domain[] =>
  nodes.flatMap((node) => (isReduction(node) && node.domain.terms ? node.domain : []));

/** The numbers of terms of the reductions that do not reduce the many results of another. One term gives way to any other number. */
function termCountsOf(domains: readonly Domain[]): number[] {
  const reducesResults = ({ terms }: Domain): boolean =>
    readBy(terms!).some((node) => isResult(node) && spaceOf(node).count !== 1);
  const counts = new Set(domains.filter((domain) => !reducesResults(domain)).map(({ count }) => count));
  if (counts.size > 1) counts.delete(1);
  return [...counts];
}

export class CountOption {
  readonly #count?: View;
  /** How many elements it is a limit on, and the batches that have those. */
  readonly #elements?: number;
  readonly #batches = new Set<Node>();

  constructor(count: View | undefined, roots: readonly Node[]) {
    this.#count = count;
    if (!count) return;
    const domains = domainsIn(postOrder(roots, writtenSourcesOf));
    const written = termCountsOf(domains);
    // A sum that is only differentiated gives way to one that is computed.
    const [first, other] = written.length > 1 ? termCountsOf(domainsIn(postOrder(roots, sourcesOf))) : written;
    if (other !== undefined) {
      fail(
        'option',
        `count could limit a sum of ${first} elements, or one of ${other}. Leave it out, and give it to one batch with part({ count }), or sum select(0, x, less(elementIndex, count)).`,
      );
    }
    this.#elements = first;
    for (const node of readBy(domains.flatMap(({ terms }) => terms!))) {
      if (node.tag === 'load' && node.source.count === first) this.#batches.add(node);
    }
  }

  /** The count, if it applies to so many elements of these expressions. */
  on(nodes: readonly Node[], elements: number): View[] {
    if (!this.#count || (this.#elements !== undefined && elements !== this.#elements)) return [];
    const read = this.#elements === undefined ? [] : readBy(nodes);
    const isOfResults = read.some((node) => isResult(node) && spaceOf(node).count === elements);
    return !isOfResults || read.some((node) => this.#batches.has(node)) ? [this.#count] : [];
  }

  /** All the live counts of a stage. */
  readonly liveCountsOf = memoized(({ count, liveCounts, terms }: Domain): readonly View[] => [
    ...new Set([...liveCounts, ...(terms ? this.on(terms, count) : [])]),
  ]);
}
