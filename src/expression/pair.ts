// A·B for two operands of one format: all that `multiply` and `generateShader` need of the vocabulary.
import type { Format } from '../data/elements.js';
import type { ArrayOperand } from '../data/operands.js';
import { transformPoint } from '../math/algebra.js';
import { product } from '../math/product.js';
import type { ArrayProgram } from './arrays.js';
import { lower, type Lowered, type Processor } from './lower.js';
import { leaf, node, type Node } from './node.js';

/** Of two matrices, or of two transforms. */
export const pairProduct = (left: Node, right: Node): Node =>
  node('mul', left.shape, [left, right], ([a, b]) => [
    ...product(a.slice(0, 9), b.slice(0, 9)),
    ...(left.shape === 'transform' ? transformPoint(a, b.slice(9)) : []),
  ]);

/** The program that reads `a` and `b`, in that order, and gives `out`. */
export const lowerPair = ([a, b, out]: readonly Format[], processor: Processor): Lowered =>
  lower([{ ...out, node: pairProduct(leaf(a), leaf(b)) }], processor);

export function pairOfArrays(operands: readonly ArrayOperand[], processor: Processor): ArrayProgram {
  const [a, b, out] = operands;
  return { lowered: lowerPair(operands, processor), inputs: [a, b], outputs: [out], count: out.count };
}
