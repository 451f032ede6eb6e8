// A stage computes again all that it reads element by element. Along a chain such as x ← x − mean(x), each stage would
// repeat all those before it, and compiling would take time in proportion to the square of the chain. So once a value has
// been carried through several stages it is stored, and later stages start from that checkpoint.
import { synthesized } from '../graph.js';
import { elementwiseOperands, originOf, sourcesOf } from './graph.js';
import { isInLoop } from './loops.js';
import { isStaged, type Node } from './node.js';
import { spaceOf } from './space.js';
import { storeNode } from './staged-nodes.js';
import { isMissing, mayFail } from './validity.js';

/** The stages that a value may be carried through. A stage then reads about as many sums as a device has bindings. */
const LONGEST_CARRY = 7;

/** How many stages, one after another, come before a node can be computed. */
const levelOf = /* @__PURE__ */ synthesized<Node, number>(
  sourcesOf,
  (node, levels) => levels.reduce((x, y) => Math.max(x, y), 0) + Number(isStaged(node)),
);

/** How many stages the oldest computed value in a node has been carried through. */
const carryOf = /* @__PURE__ */ synthesized<Node, number>(elementwiseOperands, (node, carries) =>
  carries.reduce((most, carry, k) => Math.max(most, carry + Number(levelOf(node) > levelOf(node.operands[k]))), 0),
);

/** The marks that a node depends on, and whose derivatives are still to be taken. */
const openMarksOf = /* @__PURE__ */ synthesized<Node, readonly Node[]>(elementwiseOperands, (node, all) => {
  const marks = new Set(node.tag === 'mark' || node.tag === 'tappedGather' ? [node, ...all.flat()] : all.flat());
  if (node.tag === 'derivatives') for (const mark of node.operands.slice(1)) marks.delete(mark);
  return [...marks];
});

function checkpointIfDue(node: Node): Node {
  if (node.tag !== 'operation' || carryOf(node) < LONGEST_CARRY || isInLoop(node) || openMarksOf(node).length)
    return node;
  const { count, isIndexed, liveCounts } = spaceOf(node);
  if (count === undefined || (count === 1 && isIndexed)) return node;
  const domain = { count, liveCounts };
  return { ...storeNode(node, domain), missing: mayFail(node) ? storeNode(isMissing(node), domain) : undefined };
}

const childrenOf = (node: Node): readonly Node[] => [
  ...sourcesOf(node),
  ...(isStaged(node) ? [node.invalid ?? [], node.missing ?? []].flat() : []),
];

/** The same value, with checkpoints. A node always gives the same one, so a gradient shares those of its scalar. */
export const withCheckpoints: (node: Node) => Node = /* @__PURE__ */ synthesized<Node, Node>(
  childrenOf,
  (node, children) => {
    if (childrenOf(node).every((child, k) => child === children[k])) return checkpointIfDue(node);
    const copy = { ...node, operands: children.slice(0, node.operands.length), origin: originOf(node) };
    if (copy.tag === 'gather') return { ...copy, source: children.at(-1)! };
    if (!isStaged(copy)) return checkpointIfDue(copy);
    const flags = children.slice(node.operands.length).filter(isStaged);
    return { ...copy, invalid: copy.invalid && flags.shift(), missing: copy.missing && flags.shift() };
  },
);
