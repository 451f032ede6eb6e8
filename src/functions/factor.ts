// The SVD, the polar decomposition and eigenvectors. The methods are in math/factor/.
import { checkNoOptions, checkOptions, oneOf } from '../check.js';
import type { Shape } from '../data/layouts.js';
import { toNode } from '../expression/arguments.js';
import { operation, REALS } from '../expression/build.js';
import type { Expression, Matrix, Vector } from '../expression/expression.js';
import type { Term } from '../ir/instructions.js';
import { call, sum, times } from '../ir/terms.js';
import { directProduct, mirrored, transposed } from '../math/algebra.js';
import { EIGEN } from '../math/factor/eigen.js';
import { POLAR } from '../math/factor/polar.js';
import { NON_NEGATIVE_SVD, splitSvd, SVD } from '../math/factor/svd.js';

/** Makes the factors of one decomposition. They share its call, as all equal instructions are shared. */
function factorsOf(
  name: string,
  matrix: unknown,
): <S extends Shape>(shape: S, pick: (m: Term[]) => Term[]) => Expression<S, never> {
  const operand = toNode(`The operand of ${name}`, matrix, ['matrix']);
  return (shape, pick) => operation(name, shape, [operand], ([m]) => pick(m), { domain: REALS });
}

/**
 * A = U·diag(S)·Vᵀ. U and V are rotations. S is in falling order of size, and its last entry has the sign of the
 * determinant, as in Warp and Taichi. With `nonNegative`, that sign goes to the last column of U, as in NumPy.
 * @param matrix A real matrix of any rank and scale.
 * @param options `nonNegative` keeps all singular values at 0 or above.
 * @returns The matrices `U` and `V`, and the vector `S` of singular values.
 * @throws `shape` if the operand is not a matrix.
 * @example
 * const { U, S, V } = svd(F);
 * mul(U, diagonal(clamp(S, 0.975, 1.0075)), transpose(V));
 */
export function svd(matrix: Matrix, options: { nonNegative?: boolean } = {}): { U: Matrix; S: Vector; V: Matrix } {
  checkOptions(options, ['nonNegative']);
  const nonNegative = oneOf('nonNegative', options.nonNegative ?? false, [true, false]);
  const factor = factorsOf('svd', matrix);
  const split = (m: Term[]): Term[][] => splitSvd(call(nonNegative ? NON_NEGATIVE_SVD : SVD, m));
  return {
    U: factor('matrix', (m) => split(m)[0]),
    S: factor('vector', (m) => split(m)[1]),
    V: factor('matrix', (m) => split(m)[2]),
  };
}

/**
 * A = R·P, where R is the nearest rotation, also to a reflection, and P is symmetric.
 * @param matrix A real matrix of any rank and scale.
 * @returns The matrices `R` and `P`.
 * @throws `shape` if the operand is not a matrix.
 * @example
 * mul(2, mu, sub(F, polar(F).R));
 */
export function polar(matrix: Matrix): { R: Matrix; P: Matrix } {
  checkNoOptions('polar', arguments[1]);
  const factor = factorsOf('polar', matrix);
  return {
    R: factor('matrix', (m) => call(POLAR, m)),
    P: factor('matrix', (m) => mirrored(directProduct(transposed(call(POLAR, m)), m))),
  };
}

const symmetricPart = (m: Term[]): Term[] =>
  transposed(m).map((entry, k) => (entry === m[k] ? entry : sum(times(0.5, entry), times(0.5, m[k]))));

/**
 * The eigenvalues of a symmetric matrix in rising order, and a rotation with a vector for each in its columns.
 * Any other matrix is taken as its symmetric part, (A + Aᵀ)/2.
 * @param matrix A real symmetric matrix.
 * @returns The vector `values` and the matrix `vectors`.
 * @throws `shape` if the operand is not a matrix.
 * @example
 * column(eigen(covariance).vectors, 0); // the normal of a point cloud
 */
export function eigen(matrix: Matrix): { values: Vector; vectors: Matrix } {
  checkNoOptions('eigen', arguments[1]);
  const factor = factorsOf('eigen', matrix);
  const all = (m: Term[]): Term[] => call(EIGEN, symmetricPart(m));
  return { values: factor('vector', (m) => all(m).slice(0, 3)), vectors: factor('matrix', (m) => all(m).slice(3)) };
}
