// An expression as a user's TypeScript sees it. Behind it is a node.
import type { NumberArray } from '../data/arrays.js';
import type { Shape } from '../data/layouts.js';
import type { ComputedIn } from './numbers.js';

/**
 * A node in the graph of a computation, with one value of shape `S` for each element. Building one computes nothing. `T`
 * is the array of its type of number. Every batch is an expression.
 */
export interface Expression<S extends Shape = Shape, T extends NumberArray = NumberArray> extends ComputedIn<T> {
  /** What one element is. */
  readonly shape: S;
}

/** An expression, or a number where the shape is a scalar. */
export type Operand<S extends Shape = Shape, T extends NumberArray = NumberArray> =
  Expression<S, T> | ('scalar' extends S ? number : never);

/** An expression with one number for each element. Where a plain number should fit too, use `Operand<'scalar'>`. */
export type Scalar<T extends NumberArray = Float32Array> = Expression<'scalar', T>;

/** An expression with a vector of three numbers for each element. */
export type Vector<T extends NumberArray = Float32Array> = Expression<'vector', T>;

/** An expression with a 3×3 matrix for each element. */
export type Matrix<T extends NumberArray = Float32Array> = Expression<'matrix', T>;

/** An expression with a quaternion (x, y, z, w) for each element. */
export type Quaternion<T extends NumberArray = Float32Array> = Expression<'quaternion', T>;

/** An expression with an affine transform, which is a matrix and a translation, for each element. */
export type Transform<T extends NumberArray = Float32Array> = Expression<'transform', T>;

/** An expression with a u32 for each element, such as the counter of a loop. */
export type Index = Expression<'scalar', Uint32Array>;
