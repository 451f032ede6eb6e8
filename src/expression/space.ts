// How many elements an expression has.
import { fail } from '../errors.js';
import { synthesized } from '../graph.js';
import { elementwiseOperands } from './graph.js';
import { isInLoop } from './loops.js';
import { isStaged, type Node } from './node.js';

/** The count that values of these counts have together. One element is broadcast, and Infinity fits any count. */
function commonCountOf(counts: readonly (number | undefined)[]): number | undefined {
  const [first, other] = new Set(counts.filter((count) => count !== undefined && count !== 1 && count !== Infinity));
  if (other !== undefined) {
    fail(
      'length',
      `One operand has ${first} elements and another has ${other}. Use equal counts, one element for the whole batch, or gather.`,
    );
  }
  return first ?? [Infinity, 1].find((count) => counts.includes(count));
}

/** It is nothing for constants, and Infinity if only `elementIndex` varies. */
export const countOf = /* @__PURE__ */ synthesized<Node, number | undefined>(elementwiseOperands, (node, counts) => {
  if (isStaged(node)) return node.count;
  return node.tag === 'index' ? Infinity : node.tag === 'load' ? node.source.count : commonCountOf(counts);
});

/** The count of expressions that must have one of their own. */
export function requireCount(what: string, nodes: readonly Node[]): number {
  if (nodes.some(isInLoop)) {
    fail(
      'shape',
      `${what} is made from a loop's counter or state, which no gather and no sum across the batch can reach: a loop runs within one element. Prepare one iteration as a job, and encode it many times.`,
    );
  }
  const count = commonCountOf(nodes.map(countOf));
  if (count !== undefined && count !== Infinity) return count;
  return fail(
    'type',
    `${what} is made from no batch, so it has no count. Build it from a batch, in a job or over arrays. A generated function can only loop over a range, as in sum(n, (k) => …).`,
  );
}
