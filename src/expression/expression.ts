// An expression as a user's TypeScript sees it. Behind it is a node.
import type { NumberArray } from '../data/arrays.js';
import type { Shape } from '../data/layouts.js';
import type { ComputedIn } from './numbers.js';

/** A formula with one value of shape `S` for each element. Every batch is one. */
export interface Expression<S extends Shape = Shape, T extends NumberArray = NumberArray> extends ComputedIn<T> {
  readonly shape: S;
}

/** An expression, or a number where the shape is a scalar. */
export type Operand<S extends Shape = Shape, T extends NumberArray = NumberArray> =
  Expression<S, T> | ('scalar' extends S ? number : never);
