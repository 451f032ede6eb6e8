// Between quaternions (x, y, z, w) and rotation matrices.
import type { Term } from '../ir/instructions.js';
import { divide, ifElse, isZero, lessThan, minus, squareRoot, sum, times } from '../ir/terms.js';
import {
  columnsOf,
  determinantOf,
  directProduct,
  dotProduct,
  fromColumns,
  ifElseEach,
  rescaling,
  scaled,
} from './algebra.js';

/** The rotation of a quaternion of any length. That of zero is the identity. */
export function rotationOf(quaternion: Term[]): Term[] {
  const q = scaled(rescaling(quaternion), quaternion);
  const squared = dotProduct(q, q);
  const [x, y, z, w] = q;
  const [dx, dy, dz] = scaled(ifElse(isZero(squared), 0, divide(2, squared)), q);
  const [xx, yy, zz] = [times(x, dx), times(y, dy), times(z, dz)];
  const [xy, xz, yz] = [times(x, dy), times(x, dz), times(y, dz)];
  const [wx, wy, wz] = scaled(w, [dx, dy, dz]);
  // prettier-ignore
  return [
    minus(1, sum(yy, zz)), minus(xy, wz), sum(xz, wy),
    sum(xy, wz), minus(1, sum(xx, zz)), minus(yz, wx),
    minus(xz, wy), sum(yz, wx), minus(1, sum(xx, yy)),
  ];
}

/** Columns of unit length that span less volume than this are over 8° from square, and no rotation. */
const LEAST_VOLUME = 0.99;

/**
 * The unit quaternion of the nearest rotation, with w ≥ 0. The columns may have any lengths. For a reflection, a
 * flat matrix or a strong shear it is NaN. The nearest rotation rotates each column of a pair that is not square by
 * the other's share of their lengths, to first order in the shear: a step of Newton and Schulz, with weights. The
 * entries then give all of 4·q·qᵀ, and a row whose diagonal is at least 1 is safe to normalise (Shepperd's method).
 */
export function quaternionOf(matrix: Term[]): Term[] {
  const unit = (v: Term[]): Term[] => scaled(divide(1, squareRoot(dotProduct(v, v))), v);
  const axes = columnsOf(matrix).map((column) => unit(scaled(rescaling(column), column)));
  const lengths = columnsOf(matrix).map((column, k) => dotProduct(column, axes[k]));
  const step = axes.flatMap((x, i) =>
    axes.map((y, j) =>
      i === j ? 1 : times(dotProduct(x, y), divide(lengths[i], minus(0, sum(lengths[i], lengths[j])))),
    ),
  );
  const m = directProduct(fromColumns(axes), step);
  const [xy, xz, yz] = [sum(m[1], m[3]), sum(m[2], m[6]), sum(m[5], m[7])];
  const [wx, wy, wz] = [minus(m[7], m[5]), minus(m[2], m[6]), minus(m[3], m[1])];
  const [more, less] = [sum(1, m[8]), minus(1, m[8])];
  const [difference, total] = [minus(m[0], m[4]), sum(m[0], m[4])];
  const row = ifElseEach(
    lessThan(m[8], 0),
    ifElseEach(lessThan(difference, 0), [xy, minus(less, difference), yz, wy], [sum(less, difference), xy, xz, wx]),
    ifElseEach(lessThan(total, 0), [xz, yz, minus(more, total), wz], [wx, wy, wz, sum(more, total)]),
  );
  const sign = ifElse(lessThan(LEAST_VOLUME, determinantOf(axes.flat())), ifElse(lessThan(row[3], 0), -1, 1), NaN);
  return scaled(divide(sign, squareRoot(dotProduct(row, row))), row);
}
