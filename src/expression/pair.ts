// A·B for two operands of one format: the one function that `multiply` and `generateShader` need.
import type { ArrayOperand } from '../data/operands.js';
import type { Stored } from '../data/stored.js';
import { transformPoint } from '../math/algebra.js';
import { product } from '../math/product.js';
import type { Target } from '../passes/pass.js';
import type { ArrayProgram } from './arrays.js';
import { loadNode, operation } from './build.js';
import { compile, type Compiled } from './compile.js';
import type { Node } from './node.js';

/** Of two matrices, or of two transforms. */
export const pairProduct = (left: Node, right: Node): Node =>
  operation('mul', left.shape, [left, right], ([a, b]) => [
    ...product(a.slice(0, 9), b.slice(0, 9)),
    ...(left.shape === 'transform' ? transformPoint(a, b.slice(9)) : []),
  ]);

/** The program that reads `a` and `b`, in that order, and gives `out`. */
export const compilePair = ([a, b, out]: readonly Stored[], target: Target): Compiled =>
  compile([{ ...out, node: pairProduct(loadNode(a), loadNode(b)) }], target);

export function pairOfArrays(operands: readonly ArrayOperand[], target: Target): ArrayProgram {
  const [a, b, out] = operands;
  return { compiled: compilePair(operands, target), inputs: [a, b], outputs: [out], count: out.count };
}
