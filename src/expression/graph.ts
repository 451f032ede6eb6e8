// Rewriting a graph of nodes.
import { postOrder } from '../graph.js';
import type { Node } from './node.js';

/**
 * `roots`, with each node put through `replace` after its operands have been. It is given the node with its new
 * operands, and as it was. A node whose operands are unchanged stays itself, and so do those of a node that `isWhole`.
 */
export function rewrite(
  roots: readonly Node[],
  replace: (rebuilt: Node, original: Node) => Node,
  isWhole: (node: Node) => boolean = () => false,
): Node[] {
  const done = new Map<Node, Node>();
  for (const next of postOrder(roots, (own) => (isWhole(own) ? [] : own.operands))) {
    const operands = isWhole(next) ? next.operands : next.operands.map((operand) => done.get(operand)!);
    const changes = operands.some((operand, k) => operand !== next.operands[k]);
    done.set(next, replace(changes ? { ...next, operands } : next, next));
  }
  return roots.map((root) => done.get(root)!);
}
