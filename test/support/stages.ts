// The stages of the recipes in f64, as their sources state them, on ml-matrix's SVD.
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { diagonalOf } from '../../bench/hard.js';
import { apply, determinantOf, IDENTITY, product, rotationOfAny, transposed } from './reference.js';

const [MU, LAMBDA] = [2, 3];

/** With rotations for U and V, and the sign in the last value. */
function signedSvd(m) {
  const found = new SingularValueDecomposition(Matrix.from1DArray(3, 3, m));
  const S = [...found.diagonal];
  const [U, V] = [found.leftSingularVectors, found.rightSingularVectors].map((vectors) => {
    const sign = Math.sign(determinantOf(vectors.to1DArray()));
    S[2] *= sign;
    return product(vectors.to1DArray(), diagonalOf([1, 1, sign]));
  });
  return { U, S, V };
}

export function snow(F0, C, Jp0, dt) {
  const trial = product(
    C.map((value, k) => IDENTITY[k] + dt * value),
    F0,
  );
  const { U, S, V } = signedSvd(trial);
  const F = [U, diagonalOf(S.map((value) => Math.min(Math.max(value, 0.975), 1.0075))), transposed(V)].reduce(product);
  const [J, R] = [determinantOf(F), product(U, transposed(V))];
  const Jp = (Jp0 * determinantOf(trial)) / J;
  const h = Math.exp(10 * (1 - Jp));
  const shear = product(
    F.map((value, k) => value - R[k]),
    transposed(F),
  );
  return { F, Jp, h, stress: shear.map((value, k) => 2 * MU * h * value + LAMBDA * h * J * (J - 1) * IDENTITY[k]) };
}

/** The energy of a tetrahedron with these twelve coordinates. */
export function femEnergy(x, restInverse, volume) {
  const F = product(transposed(x.slice(3).map((value, k) => value - x[k % 3])), restInverse);
  const stretch = signedSvd(F).S.reduce((total, value) => total + (value - 1) ** 2, 0);
  return volume * (MU * stretch + (LAMBDA / 2) * (determinantOf(F) - 1) ** 2);
}

/** The inverse's three values and the radius, for a splat's ten stored values. */
export function projectSplat([cx, cy, cz, s0, s1, s2, w, ...xyz], camera, fx = 800, fy = 600) {
  const W = [0, 4, 8, 1, 5, 9, 2, 6, 10].map((k) => camera[k]);
  const [x, y, z] = apply(W, [cx, cy, cz]).map((value, k) => value + camera[12 + k]);
  const R = rotationOfAny([...xyz, w]);
  const J = [fx / z, 0, (-fx * x) / z ** 2, 0, fy / z, (-fy * y) / z ** 2, 0, 0, 0];
  const scales = diagonalOf([s0, s1, s2].map((value) => Math.exp(2 * value)));
  const S = [J, W, R, scales, transposed(R), transposed(W), transposed(J)].reduce(product);
  const [a, b, c] = [S[0] + 0.3, S[1], S[4] + 0.3];
  const [det, mean] = [a * c - b * b, (a + c) / 2];
  return [c / det, -b / det, a / det, 3 * Math.sqrt(mean + Math.sqrt(Math.max(0, mean ** 2 - det)))];
}

/** The derivative of `f` by each of `values`. */
export const differences = (f, values, h = 1e-6) =>
  values.map((value, k) => (f(values.with(k, value + h)) - f(values.with(k, value - h))) / (2 * h));

/** The derivative of `f` at 0, by differences of the fourth order. */
export const slope = (f, h = 1e-4) => (8 * (f(h) - f(-h)) - (f(2 * h) - f(-2 * h))) / (12 * h);
