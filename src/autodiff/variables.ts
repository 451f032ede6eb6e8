// The entries of a variable may be constants, or equal to each other or to other values, and so be no variables at all.
// So what is differentiated is rebuilt over a copy of it that passes through a mark, which the builder cannot see
// through. Marks are written out with the other composite operations, and the copy then merges with the original.
import { ENTRIES, type Shape } from '../data/layouts.js';
import { fail } from '../errors.js';
import { over, REALS } from '../expression/build.js';
import { elementwiseOperands, originOf, rewrite } from '../expression/graph.js';
import {
  isStaged,
  type DerivativesNode,
  type GatherGradientNode,
  type GatherNode,
  type Lower,
  type MarkNode,
  type Node,
  type Signature,
  type TappedGatherNode,
} from '../expression/node.js';
import { postOrder } from '../graph.js';
import { range } from '../integers.js';
import { call, sumOf } from '../ir/terms.js';
import { differentiate } from './reverse.js';

/** The first operand of the call tells one mark from another, and its results are the rest. */
const lowerMark: Lower = ([entries], { builder }) =>
  call({ name: 'variable', results: entries.length, expand: (operands) => operands.slice(1) }, [
    builder.instructions.length,
    ...entries,
  ]);

export const marked = (variable: Node): MarkNode => ({
  tag: 'mark',
  name: 'gradient',
  shape: variable.shape,
  ...over([variable]),
  lower: lowerMark,
  signature: {},
});

/** A mark on a gather in a loop, by which the `gatherGradient` with this token finds it. */
export const tapped = (gather: GatherNode, token: object): TappedGatherNode => ({
  tag: 'tappedGather',
  name: 'gradient',
  shape: gather.shape,
  ...over([gather, gather.operands[0]]),
  lower: lowerMark,
  // The gather has already asked for its index.
  signature: { operandTypes: [undefined, 'u32'], flags: (_, { flags }) => flags[0] },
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

/** The derivatives of `output` by some marks in it, in the way that `lower` takes them. By default it has the flags of `output`. */
export const derivativesNode = (
  shape: Shape,
  output: Node,
  marks: readonly Node[],
  lower: Lower,
  flags: Signature['flags'] = (_, lowering) => lowering.flags[0],
): DerivativesNode => ({
  tag: 'derivatives',
  name: 'gradient',
  shape,
  ...over([output, ...marks]),
  type: 'f32',
  lower,
  signature: { domain: REALS, flags },
});

/** The derivatives of each entry of `output` by each entry of a variable, which the marks are all copies of. */
export const derivatives = (shape: Shape, output: Node, marks: readonly Node[], entries: number): Node =>
  derivativesNode(shape, output, marks, ([values, ...copies], { builder, roundoff }) =>
    values.flatMap((value) => {
      const all = differentiate(builder, value, copies.flat(), roundoff);
      return range(entries).map((k) => sumOf(copies.map((_, n) => all[n * entries + k])));
    }),
  );

/** The same for each element, by its own `x`. An earlier gradient may have made copies of `x`, and those are `x` too. */
export function derivativesWithinElement(shape: Shape, output: Node, x: Node): Node {
  const isVariable = (node: Node): boolean => originOf(node) === originOf(x);
  const copies = postOrder([output], (node) =>
    isVariable(node) || isOpaqueToGradient(node) ? [] : node.operands,
  ).filter(isVariable);
  const marks = new Map(copies.map((copy) => [copy, marked(copy)]));
  return derivatives(shape, substitute([output], marks)[0], [...marks.values()], ENTRIES[x.shape]);
}
