// The rotation nearest to a matrix: U·Vᵀ of its SVD. Within the two planes, that is just the rotation part
// of the 2×2 block, so the other singular vectors are never formed.
import {
  added,
  lessThan,
  columnsOf,
  directProduct,
  crossProduct,
  mirrored,
  divide,
  rowsOf,
  scaled,
  transposed,
  ifElse,
} from '../algebra.js';
import { negate, sum, times, type Term } from '../../paper/program.js';
import type { Routine } from '../../ir/composite.js';
import { solveDefinite, staysDefinite } from './definite.js';
import { REAL, totalSize } from './field.js';
import { twistOf, VALUE_ROUNDOFFS } from '../../autodiff/ties/gaps.js';
import { rotatedAxes } from './plane.js';
import { deflate } from './svd.js';

export const POLAR: Routine = {
  name: 'polar',
  results: 9,
  expand(matrix, roundoff) {
    const { u, v, left, right, rotation } = deflate(matrix, roundoff);
    const from = [v, ...right];
    return [u, ...rotatedAxes(left, rotation.direction)]
      .map((to, k) => to.flatMap((entry) => scaled(entry, from[k])))
      .reduce(added);
  },
  /**
   * With P = Rᵀ·A, a change of A turns R by the solution of a system in trace(P)·I − P, whose eigenvalues are
   * the sums of two singular values. So it is as smooth at the identity as anywhere. Where such a sum is lost in
   * rounding, the nearest rotation is not determined, and the system is damped.
   */
  backward({ operands, results: R, gradients, roundoff }) {
    const P = mirrored(directProduct(transposed(R), operands));
    const trace = sum(P[0], P[4], P[8]);
    const factor = ifElse(lessThan(0, trace), divide(1, trace), 0);
    const others = (x: readonly Term[], k: number): Term => times(factor, sum(x[(k + 1) % 3], x[(k + 2) % 3]));
    const system = (shift: Term): Term[] =>
      P.map((entry, k) => (k % 4 ? negate(times(factor, entry)) : sum(others([P[0], P[4], P[8]], k / 4), shift)));
    const sizes = columnsOf(operands).map((column) => totalSize(REAL, column));
    const errors = [0, 1, 2].map((k) => times(VALUE_ROUNDOFFS * roundoff, others(sizes, k)));
    // The damping errs by its size in the other turns, and leaves roundoff over its size in this one.
    const K = system(ifElse(staysDefinite(system(0), errors), 0, Math.sqrt(roundoff)));
    const twists = [0, 1, 2].map((k) => twistOf(columnsOf(R), columnsOf(gradients), (k + 2) % 3, (k + 1) % 3));
    const turn = scaled(factor, solveDefinite(K, twists));
    return rowsOf(R).flatMap((row) => crossProduct(row, turn));
  },
};
