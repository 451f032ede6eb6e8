// Data for large products whose rows, columns and inner index each have scales of their own, and the errors on it.
import { seeded } from '../../bench/families.js';

export const normal = (random) => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
const uniform = (random) => 2 * random() - 1;

/** An entry of A and one of B, from the row or column `line` and the place `at` in it, each as a share of its range. */
const both = (draw) => [draw, draw];

/** The scheme suits these at any scale, and the guard must keep it. */
export const EVEN = {
  uniform: both(uniform),
  normal: both(normal),
  positive: both((random) => random()),
  'a tenth zeros': both((random) => (random() < 0.1 ? 0 : uniform(random))),
};

/** No scaling evens these. */
export const UNEVEN = {
  triangles: [
    (random, line, at) => (at >= line ? uniform(random) : 0),
    (random, line, at) => (at <= line ? uniform(random) : 0),
  ],
  sparse: both((random) => (random() < 0.05 ? normal(random) : 0)),
  'every entry its own scale': both((random) => uniform(random) * 10 ** (6 * uniform(random))),
  'a band that fades': both((random, line, at) => uniform(random) * 10 ** (-12 * Math.abs(line - at))),
  'large where the other is small': [0, 1].map(
    (side) => (random, line, at) => uniform(random) * (at < 0.5 === (line < 0.5 === !side) ? 1 : 1e-6),
  ),
};

/**
 * `rows`, `columns` and `units` are the powers of ten that each row of A, column of B and inner index may be scaled by,
 * either way. A unit multiplies A's column and divides B's row. `terms` scales A's column alone.
 */
export function drawProduct({ m, k, n }, [ofA, ofB], { rows = 0, columns = 0, units = 0, terms = 0 }, seed) {
  const random = seeded(seed);
  const scales = (length, orders) => Array.from({ length }, () => 10 ** (orders * uniform(random)));
  const [r, c, d, w] = [scales(m, rows), scales(n, columns), scales(k, units), scales(k, terms)];
  const [a, b] = [new Float32Array(m * k), new Float32Array(k * n)];
  for (let at = 0; at < k; at++) {
    for (let i = 0; i < m; i++) a[i * k + at] = ofA(random, i / m, at / k) * r[i] * d[at] * w[at];
    for (let j = 0; j < n; j++) b[at * n + j] = (ofB(random, j / n, at / k) * c[j]) / d[at];
  }
  return [a, b];
}

/** The worst error of an entry of `c` in `rows`, or in any, over the sum of the sizes of its own terms, in units of 2⁻²⁴. */
export function entrywiseError(a, b, c, { m, k, n }, rows = Array.from({ length: m }, (_, i) => i)) {
  let worst = 0;
  for (const i of rows) {
    const [sums, sizes] = [new Float64Array(n), new Float64Array(n)];
    for (let at = 0; at < k; at++) {
      for (let j = 0; j < n; j++) {
        const term = a[i * k + at] * b[at * n + j];
        sums[j] += term;
        sizes[j] += Math.abs(term);
      }
    }
    sums.forEach((sum, j) => {
      if (c[i * n + j] !== sum) worst = Math.max(worst, (2 ** 24 * Math.abs(c[i * n + j] - sum)) / sizes[j]);
    });
  }
  return Number.isNaN(worst) ? Infinity : worst;
}
