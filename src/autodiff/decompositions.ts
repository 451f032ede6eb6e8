// The vector-Jacobian products of the decompositions. They use the factors alone, and not the way to them.
import type { Term } from '../ir/instructions.js';
import { divide, ifElse, lessThan, minus, negate, sum, times } from '../ir/terms.js';
import { columnsOf, crossProduct, directProduct, mirrored, rowsOf, scaled, transposed } from '../math/algebra.js';
import { totalSize } from '../math/complex.js';
import { solveDefinite, staysDefinite } from '../math/factor/definite.js';
import { splitSvd } from '../math/factor/svd.js';
import { PAIRS, type Backward } from './backward.js';
import { overGap, twistOf, VALUE_ROUNDOFFS } from './ties/gaps.js';

export function throughEigen(step: Backward): Term[] {
  const [values, V] = [step.results.slice(0, 3), step.results.slice(3)];
  const byV = step.gradients.slice(3);
  const core: Term[] = [];
  PAIRS.forEach(([i, j], k) => {
    const twist = twistOf(columnsOf(V), columnsOf(byV), i, j);
    core[4 * k] = step.gradients[k];
    core[3 * i + j] = core[3 * j + i] = times(0.5, overGap(step, twist, values, [i, j], -1));
  });
  return mirrored(directProduct(directProduct(V, core), transposed(V)));
}

/** It holds for any signs of the values. */
export function throughSvd(step: Backward): Term[] {
  const [[U, S, V], [byU, byS, byV]] = [step.results, step.gradients].map(splitSvd);
  const core: Term[] = [];
  PAIRS.forEach((pair, k) => {
    const [i, j] = pair;
    const [ofU, ofV] = [twistOf(columnsOf(U), columnsOf(byU), i, j), twistOf(columnsOf(V), columnsOf(byV), i, j)];
    const together = overGap(step, sum(ofU, ofV), S, pair, -1);
    const against = overGap(step, minus(ofU, ofV), S, pair, 1);
    core[4 * k] = byS[k];
    [core[3 * i + j], core[3 * j + i]] = scaled(0.5, [sum(together, against), minus(together, against)]);
  });
  return directProduct(directProduct(U, core), transposed(V));
}

/**
 * With P = Rᵀ·A, a change of A rotates R by the solution of a system in trace(P)·I − P, whose eigenvalues are
 * the sums of two singular values. So it is as smooth at the identity as anywhere. Where such a sum is lost in
 * rounding, the nearest rotation is not determined, and the system is damped.
 */
export function throughPolar({ operands, results: R, gradients, roundoff }: Backward): Term[] {
  const P = mirrored(directProduct(transposed(R), operands));
  const trace = sum(P[0], P[4], P[8]);
  const factor = ifElse(lessThan(0, trace), divide(1, trace), 0);
  const others = (x: readonly Term[], k: number): Term => times(factor, sum(x[(k + 1) % 3], x[(k + 2) % 3]));
  const system = (shift: Term): Term[] =>
    P.map((entry, k) => (k % 4 ? negate(times(factor, entry)) : sum(others([P[0], P[4], P[8]], k / 4), shift)));
  const sizes = columnsOf(operands).map((column) => totalSize(column));
  const errors = [0, 1, 2].map((k) => times(VALUE_ROUNDOFFS * roundoff, others(sizes, k)));
  // The damping errs by its size in the other rotations, and leaves roundoff over its size in this one.
  const K = system(ifElse(staysDefinite(system(0), errors), 0, Math.sqrt(roundoff)));
  const twists = [0, 1, 2].map((k) => twistOf(columnsOf(R), columnsOf(gradients), (k + 2) % 3, (k + 1) % 3));
  const spin = scaled(factor, solveDefinite(K, twists));
  return rowsOf(R).flatMap((row) => crossProduct(row, spin));
}
