// Directions and rotations in a plane, with no trigonometry. A direction is a cosine and a sine.
import type { Term } from '../../ir/instructions.js';
import { divide, ifElse, lessThan, minus, negate, squareRoot, sum, times } from '../../ir/terms.js';
import { added, dotProduct, scaled } from '../algebra.js';

/**
 * A square under this counts as zero, and any larger one has lost no digits to underflow. In f32 the numbers are
 * near 1. In f64 they may be anywhere within 10^±50.
 */
export const negligible = (roundoff: number): number => (roundoff < 2 ** -24 ? 2 ** -960 : 2 ** -96);

/** A vector's length and its direction, which is the first axis for one too short to have a direction. */
export function polarForm(v: readonly Term[], roundoff: number): { length: Term; direction: Term[] } {
  const squared = dotProduct(v, v);
  const isShort = lessThan(squared, negligible(roundoff));
  const length = squareRoot(ifElse(isShort, 1, squared));
  return {
    length: ifElse(isShort, 0, length),
    direction: scaled(divide(1, length), [ifElse(isShort, 1, v[0]), ...v.slice(1)]),
  };
}

/** The length of (x, y), and the direction at half its angle. Of the two ways to it, this takes the one that does not cancel. */
export function halfAngle(x: Term, y: Term, roundoff: number): { length: Term; direction: Term[] } {
  const length = squareRoot(dotProduct([x, y], [x, y]));
  const isLeft = lessThan(x, 0);
  const half = [ifElse(isLeft, y, sum(length, x)), ifElse(isLeft, minus(length, x), y)];
  return { length, direction: polarForm(half, roundoff).direction };
}

/** The two axes of a plane, rotated by a direction in it. */
export const rotatedAxes = ([p, q]: readonly Term[][], [c, s]: readonly Term[]): Term[][] => [
  added(scaled(c, p), scaled(s, q)),
  added(scaled(c, q), scaled(negate(s), p)),
];

/**
 * Two axes that make a rotation with the unit vector n, from the reflection that takes n to the first axis
 * and so never cancels.
 */
export function planeAcross([x, y, z]: readonly Term[]): Term[][] {
  const sign = ifElse(lessThan(x, 0), -1, 1);
  const factor = divide(-1, sum(sign, x));
  const [signedY, mixed] = [times(sign, y), times(times(y, factor), z)];
  return [
    [negate(signedY), sum(1, times(signedY, times(y, factor))), times(sign, mixed)],
    [negate(z), mixed, sum(sign, times(z, times(z, factor)))],
  ];
}
