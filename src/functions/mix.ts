import type { NumberArray } from '../data/arrays.js';
import type { Shape } from '../data/layouts.js';
import { FLOATS } from '../expression/build.js';
import { broadcastOperands, entrywise, type Broadcast, type Last, type OneShape } from '../expression/entrywise.js';
import type { Expression, Operand } from '../expression/expression.js';
import type { WrongOperands } from '../expression/mistakes.js';
import { minus, sum, times } from '../ir/terms.js';

/**
 * x·(1 − t) + y·t, which is exactly x at t = 0 and y at t = 1.
 * @param x The value at t = 0.
 * @param y The value at t = 1.
 * @param t The fraction of the way from `x` to `y`.
 * @returns An expression with the shape of the operands. A scalar operand is broadcast.
 * @throws `shape` for two different shapes, and `type` for integers.
 * @example
 * mix(restPose, targetPose, 0.25);
 */
export function mix<T extends NumberArray = never>(
  x: Operand<'scalar', T>,
  y: Operand<'scalar', T>,
  t: Operand<'scalar', T>,
): Expression<'scalar', T>;
export function mix<T extends NumberArray = never>(
  x: Broadcast<'vector', T>,
  y: Broadcast<'vector', T>,
  t: Broadcast<'vector', T>,
): Expression<'vector', T>;
export function mix<T extends NumberArray = never>(
  x: Broadcast<'matrix', T>,
  y: Broadcast<'matrix', T>,
  t: Broadcast<'matrix', T>,
): Expression<'matrix', T>;
export function mix<T extends NumberArray = never>(
  x: Broadcast<'quaternion', T>,
  y: Broadcast<'quaternion', T>,
  t: Broadcast<'quaternion', T>,
): Expression<'quaternion', T>;
export function mix<T extends NumberArray = never>(
  x: Broadcast<'transform', T>,
  y: Broadcast<'transform', T>,
  t: Broadcast<'transform', T>,
): Expression<'transform', T>;
export function mix<S extends Shape, T extends NumberArray>(
  x: Expression<S, T>,
  y: Broadcast<NoInfer<S>, T>,
  t: Broadcast<NoInfer<S>, T>,
): Expression<S, T>;
/** @hidden It fits no call, and says what is wrong with it. */
export function mix<A extends unknown[]>(
  ...operands: WrongOperands<A, [x: Last, y: Last, t: Last], OneShape>
): Expression<'transform'>;
export function mix(from: unknown, to: unknown, share: unknown): Expression {
  return entrywise(
    'mix',
    broadcastOperands('mix', [from, to, share]),
    ([x, y, t]) => sum(times(x, minus(1, t)), times(y, t)),
    {
      domain: FLOATS,
    },
  );
}
