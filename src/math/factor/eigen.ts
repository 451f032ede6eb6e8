// The eigenvalues and eigenvectors of a symmetric 3×3 matrix, in closed form. Less its mean and scaled, the
// matrix has the characteristic polynomial x³ − 3x − d with |d| ≤ 2. Its outermost root is at least √3 from
// both others, however those crowd together, so that root and its eigenvector are always well conditioned.
// The rest is a 2×2 problem in the plane across that vector, which one exact rotation solves. So the work is
// fixed, and nothing has to converge.
import type { Composite, Term } from '../../ir/instructions.js';
import { absolute, divide, ifElse, lessThan, minus, negate, squareRoot, sum, times } from '../../ir/terms.js';
import {
  cofactorsOf,
  determinantOf,
  dotProduct,
  fromColumns,
  ifElseEach,
  matrixTimesVector,
  mirrored,
  rescaling,
  rowsOf,
  scaled,
} from '../algebra.js';
import { halfAngle, negligible, planeAcross, rotatedAxes } from './plane.js';

/** The largest root of x³ − 3x − d for d from 0 to 2: a cubic fit within 10⁻⁴, and Newton's steps. */
function outermostRoot(d: Term, roundoff: number): Term {
  let x = [0.00233, -0.020346, 0.16533, 1.732133].reduce<Term>((total, next) => sum(times(total, d), next), 0);
  for (let error = 1e-4; error > roundoff; error **= 2) {
    const squared = times(x, x);
    x = minus(x, divide(minus(times(x, minus(squared, 3)), d), minus(times(3, squared), 3)));
  }
  return x;
}

/** The unit null vector of a symmetric matrix of rank 2. Its cofactors are a multiple of v·vᵀ. */
function nullVector(m: readonly Term[]): Term[] {
  const rows = rowsOf(mirrored(cofactorsOf(m)));
  const second = lessThan(rows[0][0], rows[1][1]);
  const third = lessThan(ifElse(second, rows[1][1], rows[0][0]), rows[2][2]);
  const row = ifElseEach(third, rows[2], ifElseEach(second, rows[1], rows[0]));
  return scaled(divide(1, squareRoot(dotProduct(row, row))), row);
}

/** For a symmetric matrix with entries near 1 or less: the eigenvalues in falling order, and their vectors. */
export function spectrumOf(m: readonly Term[], roundoff: number): { values: Term[]; vectors: Term[][] } {
  // The diagonal less its mean, from differences, so that it sums to zero however small it is.
  const [first, second] = scaled(1 / 3, [minus(m[0], m[4]), minus(m[4], m[8])]);
  const diagonal = [sum(first, first, second), minus(second, first), negate(sum(first, second, second))];
  const others = [m[1], m[2], m[5]];
  const variance = sum(times(1 / 6, dotProduct(diagonal, diagonal)), times(1 / 3, dotProduct(others, others)));
  const spread = squareRoot(variance);
  const factor = ifElse(lessThan(variance, negligible(roundoff)), 0, divide(1, spread));
  const b = scaled(
    factor,
    m.map((entry, k) => (k % 4 ? entry : diagonal[k / 4])),
  );

  const d = determinantOf(b);
  const isLeast = lessThan(d, 0);
  const size = outermostRoot(absolute(d), roundoff);
  const lone = ifElse(isLeast, negate(size), size);
  const axis = nullVector(b.map((entry, k) => (k % 4 ? entry : minus(entry, lone))));

  const plane = planeAcross(axis);
  const image = matrixTimesVector(b, plane[0]);
  const centre = times(-0.5, lone);
  const { length, direction } = halfAngle(
    minus(dotProduct(plane[0], image), centre),
    dotProduct(plane[1], image),
    roundoff,
  );
  const [high, low] = rotatedAxes(plane, direction);

  const mean = minus(m[4], diagonal[1]);
  const roots = [lone, sum(centre, length), minus(centre, length)].map((x) => sum(mean, times(spread, x)));
  // Moving the lone one to the end is a cycle, so the vectors stay a rotation.
  return {
    values: roots.map((value, k) => ifElse(isLeast, roots[(k + 1) % 3], value)),
    vectors: [axis, high, low].map((vector, k, all) => ifElseEach(isLeast, all[(k + 1) % 3], vector)),
  };
}

/** Of a symmetric matrix: three values in rising order, and then the matrix of their vectors. */
export const EIGEN: Composite = {
  name: 'eigen',
  results: 12,
  expand(a, roundoff) {
    const factor = rescaling([a[0], a[1], a[2], a[4], a[5], a[8]]);
    const { values, vectors } = spectrumOf(mirrored(scaled(negate(factor), a)), roundoff);
    return [...scaled(divide(-1, factor), values), ...fromColumns(vectors)];
  },
};
