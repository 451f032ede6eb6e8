// The index space of an expression: which elements it ranges over.
import type { View } from '../data/view.js';
import { fail } from '../errors.js';
import { synthesized } from '../graph.js';
import { elementwiseOperands } from './graph.js';
import { isInLoop } from './loops.js';
import { isStaged, type Domain, type Node } from './node.js';

export interface Space {
  /** How many elements it has. With none or with one, it is broadcast over the elements of what consumes it. */
  readonly count?: number;
  /** It reads `elementIndex`, which is the index in the elements of what consumes it. */
  readonly isIndexed?: boolean;
  /** Those of the batches that it is computed from, element by element. */
  readonly liveCounts: readonly View[];
}

const EVERYWHERE: Space = { liveCounts: [] };

/** The space in which values of these spaces meet. One element with a live count is not broadcast. */
export function commonSpace(spaces: readonly Space[]): Space {
  // Most nodes have the space of one operand.
  const [some = EVERYWHERE, ...rest] = spaces.filter((space) => space !== EVERYWHERE);
  if (rest.every((space) => space === some)) return some;
  const counts = spaces.flatMap(({ count, liveCounts }) =>
    count === undefined || (count === 1 && !liveCounts.length) ? [] : count,
  );
  const [first, other] = new Set(counts);
  if (other !== undefined) {
    fail(
      'length',
      `One operand has ${first} elements and another has ${other} elements. Give both ${first}, or one of them a single element, or use sum or gather.`,
    );
  }
  return {
    count: first ?? spaces.find(({ count }) => count)?.count,
    isIndexed: spaces.some(({ isIndexed }) => isIndexed),
    liveCounts: [...new Set(spaces.flatMap(({ liveCounts }) => liveCounts))],
  };
}

export const spaceOf = /* @__PURE__ */ synthesized<Node, Space>(
  (node) => (node.tag === 'gradient' ? [node.variable] : elementwiseOperands(node)),
  (node, spaces) => {
    if (node.tag === 'load') return { count: node.source.count, liveCounts: node.source.liveCounts ?? [] };
    if (node.tag === 'liveMask') return { count: node.domain.count, liveCounts: [] };
    if (isStaged(node)) return { count: node.count, liveCounts: node.tag === 'store' ? node.domain.liveCounts : [] };
    const space = commonSpace(spaces);
    if (node.tag === 'index') return { ...space, count: node.count, isIndexed: node.count === undefined };
    return node.tag === 'gradient' && !space.isIndexed ? { ...space, count: space.count ?? 1 } : space;
  },
);

/** Whether an expression has the same value for every element of what consumes it. */
export function isBroadcast(node: Node): boolean {
  const { count = 1, isIndexed, liveCounts } = spaceOf(node);
  return count === 1 && !isIndexed && !liveCounts.length;
}

/** The elements of expressions that must have a count of their own. */
export function domainOf(what: string, nodes: readonly Node[]): Domain {
  if (nodes.some(isInLoop)) {
    fail(
      'shape',
      `${what} is made from a loop's counter or state, which no gather and no sum across the batch can reach: a loop runs within one element. Prepare one iteration as a job, and encode it many times.`,
    );
  }
  const { count, liveCounts } = commonSpace(nodes.map(spaceOf));
  if (count !== undefined) return { count, liveCounts };
  return fail(
    'type',
    `${what} is made from no batch, so it has no count. Build it from a batch, in a job or over arrays. A generated function can only loop over a range, as in sum(n, (k) => …).`,
  );
}
