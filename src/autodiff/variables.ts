// The entries of a variable may be constants, or equal to each other or to other steps, and so be no variables at all.
// So what is differentiated is rebuilt over a copy of it that passes through a mark, which folding and sharing cannot
// see through. Marks are written out with the other routines, and the copy then merges with the original.
import { ENTRIES, type Shape } from '../data/layouts.js';
import { fail } from '../errors.js';
import { differentiate } from './reverse.js';
import { call, type Routine } from '../ir/composite.js';
import { rewrite } from '../expression/graph.js';
import { node, REALS, type Node } from '../expression/node.js';

/** Its first operand tells one mark from another, and its results are the rest. */
const markFor = (shape: Shape): Routine => ({
  name: `marked ${shape}`,
  results: ENTRIES[shape],
  expand: (operands) => operands.slice(1),
  backward: ({ gradients }) => [0, ...gradients],
});

let marks = 0;

export function marked(variable: Node): Node {
  const id = marks++;
  return node('gradient', variable.shape, [variable], ([entries]) => call(markFor(variable.shape), [id, ...entries]));
}

/** `roots`, with each node that has a replacement replaced. */
export function substitute(roots: readonly Node[], replacements: ReadonlyMap<Node, Node>): Node[] {
  const replace = (rebuilt: Node, original: Node): Node => {
    if (rebuilt !== original && original.kind === 'complex')
      fail('type', `gradient cannot pass through a complex ${original.name}. Use real data.`);
    return replacements.get(original) ?? rebuilt;
  };
  return rewrite(roots, replace, (next) => replacements.has(next) || Boolean(next.sealed));
}

/** The node whose entries are the derivatives of each entry of `output` by all the entries of some marks in it. */
export function derivatives(shape: Shape, output: Node, variables: readonly Node[]): Node {
  const lower: Node['lower'] = ([values, ...entries], { builder, roundoff }) =>
    values.flatMap((value) => differentiate(builder, value, entries.flat(), roundoff));
  return node('gradient', shape, [output, ...variables], lower, { domain: REALS, kind: 'f32' });
}
