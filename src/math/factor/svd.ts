// The SVD of a 3×3 matrix, in closed form. Squaring a matrix drowns its small singular values, but not the
// largest. So only the top eigenvector v of AᵀA is used. With u the direction of A·v, the matrix maps the
// plane across v to the plane across u, to within rounding. That 2×2 block is taken from A itself. It is a
// multiple of a rotation plus a multiple of a reflection, whose lengths add and subtract to the other two
// singular values, and whose angles give the other vectors. Every axis is built orthogonal, at any rank.
import type { Composite, Term } from '../../ir/instructions.js';
import { absolute, divide, ifElse, lessThan, minus, negate, sum, times } from '../../ir/terms.js';
import {
  directProduct,
  dotProduct,
  fromColumns,
  matrixTimesVector,
  mirrored,
  rescaling,
  scaled,
  transposed,
} from '../algebra.js';
import { spectrumOf } from './eigen.js';
import { halfAngle, planeAcross, polarForm, rotatedAxes } from './plane.js';

interface Deflated {
  /** The power of two that the matrix was scaled by. */
  readonly factor: Term;
  /** The largest singular value, and its vectors. */
  readonly largest: Term;
  readonly u: Term[];
  readonly v: Term[];
  /** The planes across u and v, and the two parts of the block between them, each doubled. */
  readonly left: Term[][];
  readonly right: Term[][];
  readonly rotation: { length: Term; direction: Term[] };
  readonly reflection: Term[];
}

export function deflate(matrix: readonly Term[], roundoff: number): Deflated {
  const factor = rescaling(matrix);
  const a = scaled(factor, matrix);
  const [v] = spectrumOf(mirrored(directProduct(transposed(a), a)), roundoff).vectors;
  const { length: largest, direction: u } = polarForm(matrixTimesVector(a, v), roundoff);
  const [left, right] = [u, v].map(planeAcross);
  const images = right.map((axis) => matrixTimesVector(a, axis));
  const [[p, q], [r, s]] = left.map((axis) => images.map((image) => dotProduct(axis, image)));
  const rotation = polarForm([sum(p, s), minus(r, q)], roundoff);
  return { factor, largest, u, v, left, right, rotation, reflection: [minus(p, s), sum(r, q)] };
}

/** U, then three singular values, then V. */
export const SVD: Composite = {
  name: 'svd',
  results: 21,
  expand(matrix, roundoff) {
    const { factor, largest, u, v, left, right, rotation, reflection } = deflate(matrix, roundoff);
    const [[c, s], [x, y]] = [rotation.direction, reflection];
    // V rotates by half of the reflection's angle less the rotation's, and U by the rotation's more than that.
    const half = halfAngle(sum(times(x, c), times(y, s)), minus(times(y, c), times(x, s)), roundoff);
    const [cosine, sine] = half.direction;
    const rotationOfU = [minus(times(c, cosine), times(s, sine)), sum(times(s, cosine), times(c, sine))];
    const [middle, least] = scaled(0.5, [sum(rotation.length, half.length), minus(rotation.length, half.length)]);
    // Equal values may come out in the wrong order by a rounding.
    const values = [ifElse(lessThan(largest, middle), middle, largest), middle, least];
    return [
      ...fromColumns([u, ...rotatedAxes(left, rotationOfU)]),
      ...scaled(divide(1, factor), values),
      ...fromColumns([v, ...rotatedAxes(right, half.direction)]),
    ];
  },
};

/** The same with the sign of the last value moved to U. */
export const NON_NEGATIVE_SVD: Composite = {
  name: 'nonNegativeSvd',
  results: 21,
  expand(matrix, roundoff) {
    const [U, S, V] = splitSvd(SVD.expand(matrix, roundoff));
    const flipped = U.map((entry, k) => (k % 3 === 2 ? ifElse(lessThan(S[2], 0), negate(entry), entry) : entry));
    return [...flipped, S[0], S[1], absolute(S[2]), ...V];
  },
};

export const splitSvd = (all: readonly Term[]): Term[][] => [all.slice(0, 9), all.slice(9, 12), all.slice(12)];
