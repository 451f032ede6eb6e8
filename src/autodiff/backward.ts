// What the rule of a composite operation is given.
import type { Term, Value } from '../ir/instructions.js';

/** Two of a decomposition's three values. */
export type Pair = readonly [number, number];

export const PAIRS: readonly Pair[] = [
  [0, 1],
  [0, 2],
  [1, 2],
];

export interface NearTie {
  /** The derivative in each of the two values, as far as it does not vanish at the tie. */
  readonly slopes: Term[];
  /** The largest amount that was rounded on the way to the term. */
  readonly noise: Term;
}

export interface Backward {
  readonly operands: readonly Value[];
  readonly results: readonly Term[];
  /** The gradient in each result. It is the constant 0 for one that is not used. */
  readonly gradients: readonly Term[];
  readonly roundoff: number;
  /** What this rule gives will cancel at a tie of a decomposition before it, so each entry must be accurate by itself. */
  readonly cancels?: boolean;
  /** How a term that is made of `gradients` behaves near a tie. A rule that is run for this purpose lacks it. */
  nearTie?(term: Term, pair: Pair): NearTie;
}
