// The entries of a variable may be constants, or equal to each other or to other values, and so be no variables at all.
// So what is differentiated is rebuilt over a copy of it that passes through a mark, which the builder cannot see
// through. Marks are written out with the other composite operations, and the copy then merges with the original.
import type { Shape } from '../data/layouts.js';
import { fail } from '../errors.js';
import { operation, over, REALS } from '../expression/build.js';
import { elementwiseOperands, rewrite } from '../expression/graph.js';
import {
  isStaged,
  type GatherGradientNode,
  type GatherNode,
  type Lower,
  type Node,
  type Signature,
  type TappedGatherNode,
} from '../expression/node.js';
import { postOrder } from '../graph.js';
import { call } from '../ir/terms.js';
import { differentiate } from './reverse.js';

/** The first operand of the call tells one mark from another, and its results are the rest. */
const lowerMark: Lower = ([entries], { builder }) =>
  call({ name: 'variable', results: entries.length, expand: (operands) => operands.slice(1) }, [
    builder.instructions.length,
    ...entries,
  ]);

export const marked = (variable: Node): Node => operation('gradient', variable.shape, [variable], lowerMark);

/** A mark on a gather in a loop, by which the `gatherGradient` with this token finds it. */
export const tapped = (gather: GatherNode, token: object): TappedGatherNode => ({
  tag: 'tappedGather',
  name: 'gradient',
  shape: gather.shape,
  ...over([gather, gather.operands[0]]),
  lower: lowerMark,
  // The gather has already asked for its index.
  signature: { operandTypes: [undefined, 'u32'], present: (_, { present }) => present[0] },
  token,
});

export const tapsOf = ({ operands, token }: GatherGradientNode): Node[] =>
  postOrder(operands, elementwiseOperands).filter((node) => node.tag === 'tappedGather' && node.token === token);

/** A gradient within a stage does not look into these, and others must go on knowing each as itself. */
export const isOpaqueToGradient = (node: Node): boolean =>
  isStaged(node) || node.tag === 'counter' || node.tag === 'stopGradient';

/** `roots`, with each node that has a replacement replaced. */
export function substitute(roots: readonly Node[], replacements: ReadonlyMap<Node, Node>): Node[] {
  const replace = (rebuilt: Node, original: Node): Node => {
    if (rebuilt !== original && original.type === 'complex')
      fail('type', `gradient cannot pass through a complex ${original.name}. Use real data.`);
    return replacements.get(original) ?? rebuilt;
  };
  return rewrite(roots, replace, (next) => replacements.has(next) || isOpaqueToGradient(next));
}

/** The node whose entries are the derivatives of each entry of `output` by all the entries of some marks in it. */
export function derivatives(
  shape: Shape,
  output: Node,
  variables: readonly Node[],
  present?: Signature['present'],
): Node {
  const lower: Lower = ([values, ...entries], { builder, roundoff }) =>
    values.flatMap((value) => differentiate(builder, value, entries.flat(), roundoff));
  return operation('gradient', shape, [output, ...variables], lower, { domain: REALS, type: 'f32', present });
}
