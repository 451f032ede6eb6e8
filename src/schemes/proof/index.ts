// The proof of a program. It is kept while the program cannot change, since a large one takes a second.
import { markProven } from '../../paper/proven.js';
import type { Sides } from '../circuit.js';
import { checkConversions } from '../conversions.js';
import { expand } from '../expand.js';
import type { Scheme } from '../scheme.js';
import { firstFailure, type Equation } from './equations.js';

export interface Proof {
  readonly sides: Sides;
  /** Absent if the scheme is valid. */
  readonly failure: Equation | undefined;
  /** How long it took, which is about what the proof of a reduced program will take. */
  readonly milliseconds: number;
}

const proofs = new WeakMap<Scheme, Proof>();

/** A valid scheme is marked and frozen. `expanded` is `expand(scheme)`, if the caller has it. */
export function prove(scheme: Scheme, expanded?: Sides): Proof {
  const known = proofs.get(scheme);
  if (known) return known;
  const start = performance.now();
  const sides = expanded ?? expand(scheme);
  if (scheme.conversions !== undefined) checkConversions(scheme);
  const failure = firstFailure(sides);
  // A scheme that its owner froze only at the top is left as it is, and could still change.
  const keep = !failure && Object.isExtensible(scheme);
  if (!failure) markProven(scheme);
  const proof = { sides, failure, milliseconds: performance.now() - start };
  if (keep) proofs.set(scheme, proof);
  return proof;
}
