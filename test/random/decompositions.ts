// Eigenvalues and singular values of reals. Jacobi's method finds the vectors in plain f64. Newton steps in the
// arithmetic of reals then give them their derivatives and error bounds, which are unknown where two values meet.
import { determinant, diagonal, identity, plus, product, scale, transpose } from './algebra.js';
import * as reals from './reals.js';
import { range } from './values.js';

const PLAIN = { constant: (x) => x, add: (x, y) => x + y, mul: (x, y) => x * y };
const PAIRS = [
  [0, 1],
  [0, 2],
  [1, 2],
];
const HALF = reals.constant(0.5);

const times = (...factors) => factors.reduce((A, B) => product(reals, A, B));
const inBasis = (N, A, V) => product(N, transpose(V), product(N, A, V));

/** The eigenvectors of a symmetric matrix of plain numbers, in the order of rising eigenvalues. */
function jacobi(A) {
  let V = identity(PLAIN);
  for (let sweep = 0; sweep < 6; sweep++) {
    for (const [p, q] of PAIRS) {
      const B = inBasis(PLAIN, A, V);
      const angle = Math.atan((2 * B[3 * p + q]) / (B[4 * p] - B[4 * q])) / 2 || 0;
      const G = identity(PLAIN);
      G[4 * p] = G[4 * q] = Math.cos(angle);
      [G[3 * p + q], G[3 * q + p]] = [Math.sin(angle), -Math.sin(angle)];
      V = product(PLAIN, V, G);
    }
  }
  const B = inBasis(PLAIN, A, V);
  return range(3)
    .toSorted((p, q) => B[4 * p] - B[4 * q])
    .flatMap((k) => V.slice(3 * k, 3 * k + 3));
}

/** Keeps the error of each number, and forgets the sizes of its terms, which would compound from step to step. */
const settle = (A) =>
  A.map((entry) =>
    reals.mapLeaves(entry, (leaf) => (Number.isFinite(leaf.value) ? { ...leaf, size: Math.abs(leaf.value) } : leaf)),
  );

const orderOf = (x) => (x.tag ? 1 + Math.max(orderOf(x.primal), ...[...x.partials.values()].map(orderOf)) : 0);

/** `values` rise, and `vectors` has one in each column. Each Newton step makes one more order of derivatives right. */
export function eigen(matrix) {
  const A = scale(reals, HALF, plus(reals, matrix, transpose(matrix)));
  let vectors = jacobi(A.map((entry) => reals.primalOf(entry).value)).map(reals.constant);
  let B = settle(inBasis(reals, A, vectors));
  for (let steps = Math.max(1, ...A.map(orderOf)); steps > 0; steps--) {
    const W = range(9).map(() => reals.constant(0));
    for (const [p, q] of PAIRS) {
      W[3 * q + p] = reals.div(B[3 * q + p], reals.sub(B[4 * q], B[4 * p]));
      W[3 * p + q] = reals.negate(W[3 * q + p]);
    }
    const rotation = settle(plus(reals, plus(reals, identity(reals), W), scale(reals, HALF, times(W, W))));
    [vectors, B] = [settle(times(vectors, rotation)), settle(inBasis(reals, B, rotation))];
  }
  return { values: [B[0], B[4], B[8]], vectors };
}

/** V·f(values)·Vᵀ. */
export const recompose = ({ values, vectors }, f) => times(vectors, diagonal(reals, values.map(f)), transpose(vectors));

/**
 * The singular values in rising size, the smallest with the sign of the determinant, and the right singular vectors.
 */
export function singular(A) {
  const { values, vectors } = eigen(times(transpose(A), A));
  const sign = reals.compare(determinant(reals, A), reals.constant(0));
  const roots = values.map(reals.sqrt);
  return { values: roots.with(0, reals.mul(sign ? reals.constant(sign) : reals.unknown, roots[0])), vectors };
}

/** U·f(S)·Vᵀ, which is A·V·(f(S)/S)·Vᵀ. */
export const mapSingularValues = (A, f) =>
  times(
    A,
    recompose(singular(A), (value) => reals.div(f(value), value)),
  );
