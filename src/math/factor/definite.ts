// Symmetric positive definite systems, as L·D·Lᵀ. That needs no pivoting and is backward stable, so it resolves two
// small eigenvalues, where cofactors would lose their product in rounding.
import type { Term } from '../../ir/instructions.js';
import { and, divide, lessThan, minus, sum, times } from '../../ir/terms.js';
import { dotProduct, square } from '../algebra.js';

interface Factors {
  readonly pivots: Term[];
  readonly reciprocals: Term[];
  /** The entries (1, 0), (2, 0) and (2, 1) of L. */
  readonly lower: Term[];
}

function factorise(m: readonly Term[]): Factors {
  const [a, b] = [m[1], m[2]].map((entry) => times(entry, divide(1, m[0])));
  const [second, mixed] = [minus(m[4], times(a, m[1])), minus(m[5], times(a, m[2]))];
  const c = times(mixed, divide(1, second));
  const pivots = [m[0], second, minus(m[8], dotProduct([b, c], [m[2], mixed]))];
  return { pivots, reciprocals: pivots.map((pivot) => divide(1, pivot)), lower: [a, b, c] };
}

export function solveDefinite(m: readonly Term[], right: readonly Term[]): Term[] {
  const {
    reciprocals,
    lower: [a, b, c],
  } = factorise(m);
  const second = minus(right[1], times(a, right[0]));
  const z = times(reciprocals[2], minus(right[2], dotProduct([b, c], [right[0], second])));
  const y = minus(times(reciprocals[1], second), times(c, z));
  return [minus(times(reciprocals[0], right[0]), dotProduct([a, b], [y, z])), y, z];
}

/** The condition that m is definite, and still is with `errors` taken from its diagonal: trace(m⁻¹·errors) < 1. */
export function staysDefinite(m: readonly Term[], errors: readonly Term[]): Term {
  const {
    pivots,
    reciprocals,
    lower: [a, b, c],
  } = factorise(m);
  const shares = [
    errors[0],
    sum(times(square(a), errors[0]), errors[1]),
    sum(dotProduct([minus(times(a, c), b), c].map(square), errors), errors[2]),
  ];
  return [...pivots.map((pivot) => lessThan(0, pivot)), lessThan(dotProduct(shares, reciprocals), 1)].reduce(and);
}
