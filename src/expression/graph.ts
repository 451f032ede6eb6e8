// Walking and rewriting a graph of nodes.
import { postOrder } from '../graph.js';
import { isStaged, type Node } from './node.js';

/** The user's node that a node is, through any number of rewrites. */
export const originOf = (node: Node): Node => node.origin ?? node;

/**
 * `roots`, with each node put through `replace` after its operands have been. It is given the node with its new
 * operands, and as it was. A node whose operands are unchanged stays itself, and so do those of a node that `isOpaque`.
 */
export function rewrite(
  roots: readonly Node[],
  replace: (rebuilt: Node, original: Node) => Node,
  isOpaque: (node: Node) => boolean = () => false,
): Node[] {
  const done = new Map<Node, Node>();
  for (const next of postOrder(roots, (node) => (isOpaque(node) ? [] : node.operands))) {
    const operands = isOpaque(next) ? next.operands : next.operands.map((operand) => done.get(operand)!);
    const changes = operands.some((operand, k) => operand !== next.operands[k]);
    done.set(next, replace(changes ? { ...next, operands, origin: originOf(next) } : next, next));
  }
  return roots.map((root) => done.get(root)!);
}

/** What a formula's input was given, through any number of formulas. */
export function withoutInputs(node: Node): Node {
  let given = node;
  while (given.tag === 'input') [given] = given.operands;
  return given;
}

/** What a node reads element by element: not the source of a gather, nor what a staged node is made from. */
export const elementwiseOperands = (node: Node): readonly Node[] => (isStaged(node) ? [] : node.operands);

/** All that a node is made from. */
export const sourcesOf = (node: Node): readonly Node[] =>
  node.tag === 'gather' ? [...node.operands, node.source] : node.operands;

/** What the user built a node from. For a gradient that is its scalar, and not the nodes that compute it. */
export const writtenSourcesOf = (node: Node): readonly Node[] =>
  node.tag === 'gradient' ? [node.scalar] : sourcesOf(node);

/** The first node that reads other elements than its own, if there is one. */
export const firstAcrossElements = (nodes: readonly Node[]): Node | undefined =>
  postOrder(nodes, elementwiseOperands).find(
    (node) => isStaged(node) || node.tag === 'gather' || node.tag === 'gradient',
  );

/** Whether the user built `node` from `x`. */
export const isBuiltFrom = (node: Node, x: Node): boolean =>
  postOrder([node], writtenSourcesOf).some((next) => originOf(next) === originOf(x));
