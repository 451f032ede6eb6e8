// Complex 3×3 matrices in f64, as 18 interleaved numbers, row by row.
import { IDENTITY, product, transposed } from './reference.js';

const parts = (m) => [0, 1].map((part) => m.filter((_, k) => k % 2 === part));
const join = (re, im) => re.flatMap((value, k) => [value, im[k]]);

export const COMPLEX_IDENTITY = join(IDENTITY, Array(9).fill(0));

export function complexProduct(a, b) {
  const [[ar, ai], [br, bi]] = [a, b].map(parts);
  const [rr, ii, ri, ir] = [product(ar, br), product(ai, bi), product(ar, bi), product(ai, br)];
  return join(
    rr.map((value, k) => value - ii[k]),
    ri.map((value, k) => value + ir[k]),
  );
}

export const adjointOf = (m) =>
  join(
    transposed(parts(m)[0]),
    transposed(parts(m)[1]).map((value) => -value),
  );

export const complexMatrices = (values) =>
  Array.from({ length: values.length / 18 }, (_, i) => Array.from(values.subarray(18 * i, 18 * i + 18)));

/** A product of random SU(2) matrices in each of the three planes. */
export function randomSu3(random) {
  return [
    [0, 1],
    [0, 2],
    [1, 2],
  ]
    .map(([p, q]) => {
      const raw = [0, 1, 2, 3].map(() => random() - 0.5);
      const [w, x, y, z] = raw.map((value) => value / Math.hypot(...raw));
      const m = [...COMPLEX_IDENTITY];
      for (const [row, column, re, im] of [
        [p, p, w, x],
        [p, q, y, z],
        [q, p, -y, z],
        [q, q, w, -x],
      ])
        m.splice(6 * row + 2 * column, 2, re, im);
      return m;
    })
    .reduce(complexProduct);
}
