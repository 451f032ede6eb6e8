// Nodes that carry the flags of an element from one stage to the next.
import { memoized } from '../cache.js';
import { synthesized } from '../graph.js';
import type { Term } from '../ir/instructions.js';
import { and, ifElse, not, or } from '../ir/terms.js';
import { NO_INDEX, scalarTypeOf } from '../ir/types.js';
import { operation } from './build.js';
import { isOk, overran, type Flags } from './flags.js';
import { elementwiseOperands } from './graph.js';
import { hasLoops, isInLoop } from './loops.js';
import { isAtomic, isStaged, type GatherNode, type Lower, type Node } from './node.js';
import { spaceOf } from './space.js';

/** Whether an index is known to be within the source of a gather, as those of an array are once they have been checked. */
function isInRange({ operands: [index, end], source }: GatherNode): boolean {
  const { count = 0, liveCounts } = spaceOf(source);
  return !end || (index.tag === 'table' && !liveCounts.length && index.values.every((value) => value < count));
}

const ignoresFlags = (node: Node): boolean => 'signature' in node && Boolean(node.signature.ignoresFlags);

/** Whether some element of an expression might have no value. */
export const mayFail = /* @__PURE__ */ synthesized<Node, boolean>(
  (node) => (ignoresFlags(node) ? [] : elementwiseOperands(node)),
  (node, operands) => {
    const read = node.tag === 'gather' ? node.source : node;
    if (isAtomic(read) || (isStaged(read) && (read.invalid ?? read.missing))) return true;
    if (node.tag === 'counter' || (node.tag === 'gather' && !isInRange(node))) return true;
    return operands.includes(true);
  },
);

export const withoutFlags = (node: Node): Node =>
  operation(node.name, node.shape, [node], ([entries]) => entries, { ignoresFlags: true });

/** It is invalid where the operand is missing, for where there is nothing to leave as it was. */
export const invalidWhereMissing = (node: Node): Node =>
  operation(node.name, node.shape, [node], ([entries]) => entries, {
    flags: (_, { flags }) => ({ present: true, valid: isOk(flags[0]) }),
  });

/** The f32 that is 1 where `isRaised` holds of an element, and otherwise 0. It is made once for each node. */
const flagNode = (isRaised: (flags: Flags, isOverrun: Term) => Term): ((node: Node) => Node) =>
  memoized((node) =>
    operation(
      'A flag',
      'scalar',
      [node],
      ([entries], { flags }) => [ifElse(isRaised(flags[0], hasLoops(node) && overran(entries, flags[0])), 1, 0)],
      {
        type: 'f32',
        operandTypes: [scalarTypeOf(node.type)],
        ignoresFlags: true,
      },
    ),
  );

export const hasNoValue = /* @__PURE__ */ flagNode((flags, isOverrun) => or(not(isOk(flags)), isOverrun));

export const isMissing = /* @__PURE__ */ flagNode(({ present }, isOverrun) => and(not(present), not(isOverrun)));

/**
 * An index as a u32 that is always ok. One that has no value becomes the index of no element. Inside a loop, an overrun
 * is known only once the loop has ended.
 */
export const indexOrNone = /* @__PURE__ */ memoized((index: Node): Node => {
  if (index.type && !mayFail(index)) return index;
  const lower: Lower = ([[at]], { flags }) => [
    ifElse(and(isOk(flags[0]), not(hasLoops(index) && !isInLoop(index) && overran([at], flags[0]))), at, NO_INDEX),
  ];
  return operation('An index', 'scalar', [index], lower, { type: 'u32', ignoresFlags: true });
});
