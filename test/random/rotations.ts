// Quaternions and rotation vectors of reals.
import { cross, dot, identity, isOrigin, length, normalize, plus, scale } from './algebra.js';
import * as reals from './reals.js';
import { add, atan2, compare, constant, cos, div, mul, negate, sin, sub } from './reals.js';

export function hamilton(p, q) {
  const [v, w] = [p.slice(0, 3), q.slice(0, 3)];
  const vector = plus(reals, plus(reals, scale(reals, p[3], w), scale(reals, q[3], v)), cross(reals, v, w));
  return [...vector, sub(mul(p[3], q[3]), dot(reals, v, w))];
}

export const inverseQuaternion = (q) =>
  scale(reals, div(constant(1), dot(reals, q, q)), [...q.slice(0, 3).map(negate), q[3]]);

/** Each column is the image of an axis e, which is e + 2·v × (v × e + w·e)/|q|². */
export function matrixOfQuaternion(q) {
  const axes = identity(reals);
  if (isOrigin(q)) return axes.map((entry) => reals.withUnknownDerivatives(entry, q));
  const [v, factor] = [q.slice(0, 3), div(constant(2), dot(reals, q, q))];
  return [0, 3, 6].flatMap((first) => {
    const axis = axes.slice(first, first + 3);
    const inner = plus(reals, cross(reals, v, axis), scale(reals, q[3], axis));
    return plus(reals, axis, scale(reals, factor, cross(reals, v, inner)));
  });
}

export function quaternionOfVector(v) {
  // At the origin, the Taylor series is right for two derivatives.
  if (isOrigin(v)) return [...scale(reals, constant(0.5), v), sub(constant(1), mul(constant(1 / 8), dot(reals, v, v)))];
  const angle = length(v);
  const half = mul(constant(0.5), angle);
  return [...scale(reals, div(sin(half), angle), v), cos(half)];
}

/** The unit quaternion of the same rotation with w > 0. At w = 0, either sign is right. */
export function canonical(q) {
  const sign = compare(q[3], constant(0));
  return scale(reals, sign ? constant(sign) : reals.unknown, normalize(q));
}

export function vectorOfQuaternion(q) {
  const unit = canonical(q);
  const v = unit.slice(0, 3);
  if (isOrigin(v)) return v.map((entry) => div(add(entry, entry), unit[3]));
  const sine = length(v);
  return scale(reals, div(mul(constant(2), atan2(sine, unit[3])), sine), v);
}
