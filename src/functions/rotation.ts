// Rotations as matrices, quaternions and rotation vectors. A rotation vector is the axis times the angle in
// radians, by the right-hand rule. Near the identity these use power series in the squared angle, which have a
// gradient at 0, where the angle itself has none.
import { toNode } from '../expression/arguments.js';
import { operation, REALS } from '../expression/build.js';
import type { Expression, Matrix, Operand, Quaternion, Vector } from '../expression/expression.js';
import type { Node } from '../expression/node.js';
import { factorial } from '../integers.js';
import type { Term } from '../ir/instructions.js';
import { divide, ifElse, isZero, lessThan, squareRoot, sum, times } from '../ir/terms.js';
import { dotProduct, rescaling, scaled, square } from '../math/algebra.js';
import { quaternionOf, rotationOf } from '../math/quaternion.js';
import { angleOf, cosineOf, series, sineOf } from '../math/trigonometry.js';

type Scalar = Operand<'scalar', Float32Array>;

/** The square of the largest half angle for a series. It covers every rotation up to π. */
const LARGEST_SQUARED_HALF_ANGLE = 2.5;

function exponential(v: Term[], roundoff: number): Term[] {
  const squared = times(0.25, dotProduct(v, v));
  const [cosine, sinc] = [0, 1].map((odd) =>
    series(squared, LARGEST_SQUARED_HALF_ANGLE, roundoff, (k) => (-1) ** k / factorial(2 * k + odd)),
  );
  const [isFar, half] = [lessThan(LARGEST_SQUARED_HALF_ANGLE, squared), squareRoot(squared)];
  const far = [cosineOf(half), divide(sineOf(half), half)];
  const [w, along] = [cosine, sinc].map((near, k): Term => ifElse(isFar, far[k], near));
  return [...scaled(times(0.5, along), v), w];
}

/** The square of the largest tangent of the half angle for a series. */
const SMALL_TANGENT = 1 / 16;

function logarithm(quaternion: Term[], roundoff: number): Term[] {
  const [x, y, z, w] = scaled(times(ifElse(lessThan(quaternion[3], 0), -1, 1), rescaling(quaternion)), quaternion);
  const squared = dotProduct([x, y, z], [x, y, z]);
  const safe = ifElse(isZero(sum(squared, w)), 1, w);
  const tangent = divide(squared, square(safe));
  const near = divide(
    series(tangent, SMALL_TANGENT, roundoff, (k) => (-1) ** k / (2 * k + 1)),
    safe,
  );
  const far = divide(angleOf(squareRoot(squared), w), squareRoot(squared));
  return scaled(times(2, ifElse(lessThan(squared, times(SMALL_TANGENT, square(safe))), near, far)), [x, y, z]);
}

function asQuaternion(name: string, value: unknown): Node {
  const operand = toNode(`The operand of ${name}`, value, ['quaternion', 'matrix', 'vector'], {
    scalar: 'mul(angle, axis)',
  });
  if (operand.shape === 'quaternion') return operand;
  const convert = operand.shape === 'matrix' ? quaternionOf : exponential;
  return operation(name, 'quaternion', [operand], ([entries], { roundoff }) => convert(entries, roundoff), {
    domain: REALS,
  });
}

/**
 * The unit quaternion of a rotation vector or of a matrix, or a quaternion from its four values. That of a matrix
 * is of the nearest rotation, has w ≥ 0, and is NaN for a reflection, a flat matrix or a shear over 8°.
 * @param value A rotation vector, which is the axis times the angle in radians, or a rotation matrix.
 * @returns A quaternion (x, y, z, w).
 * @throws `shape` for any other operand.
 * @example
 * normalize(mul(quaternion(mul(dt, omega)), q));
 */
export function quaternion(value: Vector | Matrix): Quaternion;
export function quaternion(x: Scalar, y: Scalar, z: Scalar, w: Scalar): Quaternion;
export function quaternion(...values: unknown[]): Expression {
  if (values.length < 4) return asQuaternion('quaternion', values[0]);
  const operands = values.slice(0, 4).map((value, k) => toNode(`Operand ${k + 1} of quaternion`, value, ['scalar']));
  return operation('quaternion', 'quaternion', operands, (entries) => entries.flat());
}

/**
 * The matrix of a rotation vector, or of a quaternion of any length. That of zero is the identity.
 * @param value A rotation vector, which is the axis times the angle in radians, or a quaternion.
 * @returns A rotation matrix.
 * @throws `shape` for any other operand.
 * @example
 * mul(rotation(mul(dt, omega)), R);
 */
export function rotation(value: Vector | Quaternion): Matrix {
  toNode('The operand of rotation', value, ['vector', 'quaternion'], {
    matrix: 'polar(M).R',
    scalar: 'mul(angle, axis)',
  });
  return operation('rotation', 'matrix', [asQuaternion('rotation', value)], ([q]) => rotationOf(q), { domain: REALS });
}

/**
 * The rotation vector, at most π long, of a matrix or of a quaternion of any length.
 * @param value A rotation matrix or a quaternion.
 * @returns The axis times the angle in radians.
 * @throws `shape` for any other operand.
 * @example
 * div(rotationVector(mul(next, transpose(R))), dt);
 */
export function rotationVector(value: Matrix | Quaternion): Vector {
  toNode('The operand of rotationVector', value, ['matrix', 'quaternion'], { vector: 'rotation' });
  const operand = asQuaternion('rotationVector', value);
  return operation('rotationVector', 'vector', [operand], ([q], { roundoff }) => logarithm(q, roundoff), {
    domain: REALS,
  });
}
