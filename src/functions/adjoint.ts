import { transposed } from '../math/algebra.js';
import type { Term } from '../paper/program.js';
import { node, toNode, type Expression, type Node } from '../expression/node.js';

/** The conjugates of a node's entries. */
export const conjugated = ({ kind }: Node, entries: Term[]): Term[] =>
  kind === 'complex' ? entries.map((entry) => (typeof entry === 'number' ? entry : ['conj', entry])) : entries;

/**
 * The conjugate transpose. For real matrices it is the transpose.
 * @example
 * mul(U, adjoint(V));
 */
export function adjoint(matrix: Expression<'matrix', Float32Array>): Expression<'matrix', Float32Array> {
  const operand = toNode('The operand of adjoint', matrix, ['matrix']);
  return node('adjoint', 'matrix', [operand], ([m]) => conjugated(operand, transposed(m)));
}
