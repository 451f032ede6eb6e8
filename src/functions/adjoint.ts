import { toNode } from '../expression/arguments.js';
import { operation } from '../expression/build.js';
import type { Expression } from '../expression/expression.js';
import { transposed } from '../math/algebra.js';
import { conjugateOf } from '../math/complex.js';

/**
 * The conjugate transpose. For real matrices it is the transpose.
 * @param matrix A real or complex matrix.
 * @returns A matrix.
 * @throws `shape` if the operand is not a matrix.
 * @example
 * mul(U, adjoint(V));
 */
export function adjoint(matrix: Expression<'matrix', Float32Array>): Expression<'matrix', Float32Array> {
  const operand = toNode('The operand of adjoint', matrix, ['matrix']);
  return operation('adjoint', 'matrix', [operand], ([m]) => transposed(m).map(conjugateOf));
}
