// Vectors and matrices taken apart.
import { oneOf } from '../check.js';
import type { NumberArray } from '../data/arrays.js';
import { ENTRIES } from '../data/layouts.js';
import { fail } from '../errors.js';
import { toNode } from '../expression/arguments.js';
import { operation } from '../expression/build.js';
import type { Expression } from '../expression/expression.js';
import { range } from '../integers.js';
import { sum } from '../ir/terms.js';
import { columnsOf, transposed } from '../math/algebra.js';

/**
 * One entry, counted from 0.
 * @param matrix A matrix. A vector or a quaternion takes one index.
 * @param row 0, 1 or 2.
 * @param column 0, 1 or 2.
 * @returns A scalar.
 * @throws `shape` if the number of indices does not suit the operand, and `option` for an index out of range.
 * @example
 * div(entry(M, 0, 2), entry(v, 2));
 */
export function entry<T extends NumberArray>(
  matrix: Expression<'matrix', T>,
  row: number,
  column: number,
): Expression<'scalar', T>;
export function entry<T extends NumberArray>(
  vector: Expression<'vector' | 'quaternion', T>,
  k: number,
): Expression<'scalar', T>;
export function entry(value: Expression, first: number, second?: number): Expression<'scalar'> {
  const operand = toNode('The operand of entry', value, ['matrix', 'vector', 'quaternion']);
  const isMatrix = operand.shape === 'matrix';
  if (isMatrix === (second === undefined)) {
    const call = isMatrix ? 'entry(M, row, column), or column(M, k)' : 'entry(v, k)';
    fail('shape', `The operand of entry is a ${operand.shape}. Use ${call}.`);
  }
  const at = isMatrix
    ? 3 * oneOf('The row of entry', first, range(3)) + oneOf('The column of entry', second, range(3))
    : oneOf('The index of entry', first, range(ENTRIES[operand.shape]));
  return operation('entry', 'scalar', [operand], ([entries]) => [entries[at]]);
}

/**
 * One column, counted from 0. For a row, take the column of the transpose.
 * @param matrix A matrix.
 * @param k 0, 1 or 2.
 * @returns A vector.
 * @throws `shape` if the operand is not a matrix, and `option` for another `k`.
 * @example
 * column(R, 2);
 */
export function column<T extends NumberArray>(matrix: Expression<'matrix', T>, k: number): Expression<'vector', T> {
  const operand = toNode('The operand of column', matrix, ['matrix'], { vector: 'entry(v, k)' });
  oneOf('The index of column', k, range(3));
  return operation('column', 'vector', [operand], ([m]) => columnsOf(m)[k]);
}

/**
 * The sum of the diagonal.
 * @param matrix A matrix of any type.
 * @returns A scalar.
 * @throws `shape` if the operand is not a matrix.
 * @example
 * trace(strain);
 */
export function trace<T extends NumberArray>(matrix: Expression<'matrix', T>): Expression<'scalar', T> {
  const operand = toNode('The operand of trace', matrix, ['matrix'], { vector: 'dot(v, vector(1, 1, 1))' });
  return operation('trace', 'scalar', [operand], ([m]) => [sum(m[0], m[4], m[8])]);
}

/**
 * The transpose. It costs nothing.
 * @param matrix A matrix of any type.
 * @returns A matrix.
 * @throws `shape` if the operand is not a matrix.
 * @example
 * mul(M, transpose(M));
 */
export function transpose<T extends NumberArray>(matrix: Expression<'matrix', T>): Expression<'matrix', T> {
  const operand = toNode('The operand of transpose', matrix, ['matrix'], { vector: 'dot(v, w) or outer(v, w)' });
  return operation('transpose', 'matrix', [operand], ([m]) => transposed(m));
}
