// Vectors and matrices from their parts.
import type { NumberArray } from '../data/arrays.js';
import { fail } from '../errors.js';
import { toNode } from '../expression/arguments.js';
import { operation } from '../expression/build.js';
import type { Expression, Operand } from '../expression/expression.js';
import { diagonalOf, fromColumns } from '../math/algebra.js';

const three = (name: string, values: unknown[]): unknown[] =>
  values.length === 3
    ? values
    : fail('length', `${name} was given ${values.length} arguments. Pass three, or spread an array of three.`);

/**
 * The identity matrix. It takes no memory.
 * @example
 * add(identity, mul(dt, C));
 */
export const identity: Expression<'matrix', never> = /* @__PURE__ */ operation('identity', 'matrix', [], () =>
  diagonalOf([1, 1, 1]),
);

/**
 * A vector from three scalars.
 * @param entries The scalars x, y and z.
 * @returns A vector.
 * @throws `length` unless there are three, and `shape` if one is not a scalar.
 * @example
 * vector(0, -9.81, 0);
 */
export function vector<T extends NumberArray = never>(...entries: Operand<'scalar', T>[]): Expression<'vector', T> {
  const hints = { vector: 'entry(v, k), or matrix for three columns' };
  const operands = three('vector', entries).map((value, k) =>
    toNode(`Operand ${k + 1} of vector`, value, ['scalar'], hints),
  );
  return operation('vector', 'vector', operands, (all) => all.flat());
}

/**
 * A matrix from its three columns.
 * @param columns Three vectors.
 * @returns A matrix.
 * @throws `length` unless there are three, and `shape` if one is not a vector.
 * @example
 * matrix(sub(x1, x0), sub(x2, x0), sub(x3, x0));
 */
export function matrix<T extends NumberArray>(...columns: Expression<'vector', T>[]): Expression<'matrix', T> {
  const hints = { scalar: 'vector(x, y, z) for each column', matrix: 'column(M, k)' };
  const operands = three('matrix', columns).map((value, k) =>
    toNode(`Column ${k} of matrix`, value, ['vector'], hints),
  );
  return operation('matrix', 'matrix', operands, fromColumns);
}

/**
 * The matrix with a vector on its diagonal. A product with it is only a scaling.
 * @param entries The vector for the diagonal.
 * @returns A matrix that is zero elsewhere.
 * @throws `shape` if the operand is not a vector.
 * @example
 * mul(R, diagonal(moments), transpose(R));
 */
export function diagonal<T extends NumberArray>(entries: Expression<'vector', T>): Expression<'matrix', T> {
  const hints = { scalar: 'mul(k, identity)', matrix: 'entry(M, k, k)' };
  return operation('diagonal', 'matrix', [toNode('The operand of diagonal', entries, ['vector'], hints)], ([v]) =>
    diagonalOf(v),
  );
}
