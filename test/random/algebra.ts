// Linear algebra by the definitions. A first parameter `N` is the arithmetic: that of reals, of i32 or of u32.
import * as reals from './reals.js';
import { range } from './values.js';

const [THREE, NINE] = [range(3), range(9)];

export const column = (A, k) => A.slice(3 * k, 3 * k + 3);
export const transpose = (A) => NINE.map((k) => A[3 * (k % 3) + Math.floor(k / 3)]);
export const diagonal = (N, v) => NINE.map((k) => (k % 4 ? N.constant(0) : v[k / 4]));
export const identity = (N) =>
  diagonal(
    N,
    THREE.map(() => N.constant(1)),
  );
export const scale = (N, factor, x) => x.map((entry) => N.mul(factor, entry));
export const plus = (N, x, y) => x.map((entry, k) => N.add(entry, y[k]));
export const dot = (N, x, y) => x.map((entry, k) => N.mul(entry, y[k])).reduce((a, b) => N.add(a, b));
export const apply = (N, A, v) => THREE.map((row) => dot(N, [A[row], A[row + 3], A[row + 6]], v));
export const product = (N, A, B) => THREE.flatMap((k) => apply(N, A, column(B, k)));

export const cross = (N, v, w) =>
  THREE.map((k) => N.sub(N.mul(v[(k + 1) % 3], w[(k + 2) % 3]), N.mul(v[(k + 2) % 3], w[(k + 1) % 3])));
export const cofactor = (N, A) => THREE.flatMap((k) => cross(N, column(A, (k + 1) % 3), column(A, (k + 2) % 3)));
export const determinant = (N, A) => dot(N, column(A, 0), cross(N, column(A, 1), column(A, 2)));

/** The library's product of matrices, whose error in floats is bounded normwise. */
export function guardedProduct(N, A, B) {
  if (N !== reals) return product(N, A, B);
  const zero = reals.mul(reals.normwiseZero(A), reals.normwiseZero(B));
  return product(N, A, B).map((entry) => reals.add(entry, zero));
}

export const isOrigin = (x) => x.every((entry) => reals.compare(entry, reals.constant(0)) === 0);

export const length = (x) => (isOrigin(x) ? x.reduce(reals.lengthAtOrigin) : reals.sqrt(dot(reals, x, x)));
export const normalize = (x) =>
  isOrigin(x) ? x.map(() => length(x)) : scale(reals, reals.div(reals.constant(1), length(x)), x);

export const inverse = (A) =>
  scale(reals, reals.div(reals.constant(1), determinant(reals, A)), transpose(cofactor(reals, A)));

export const transformPoint = (T, p) => plus(reals, apply(reals, T, p), T.slice(9));
export const compose = (T, U) => [
  ...guardedProduct(reals, T.slice(0, 9), U.slice(0, 9)),
  ...transformPoint(T, U.slice(9)),
];

export function inverseTransform(T) {
  const linear = inverse(T);
  return [...linear, ...apply(reals, linear, T.slice(9)).map(reals.negate)];
}
