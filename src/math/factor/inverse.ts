// The inverse, and the solution of a system: one step of elimination, and then Cramer's rule, which is forward
// stable for 2×2. The matrix counts as singular where the determinant of that block is no larger than its own
// rounding error. Neither that verdict nor a digit of the result depends on the units of a row or a column.
import type { Composite, Term } from '../../ir/instructions.js';
import { divide, ifElse, isZero, lessThan, minus, negate, not, or, sum, times } from '../../ir/terms.js';
import { columnsOf, dotProduct, fromColumns, ifElseEach, scaled } from '../algebra.js';
import { sizeOf } from '../complex.js';
import { eliminate, errorOf, HEADROOM, inOrder, swapped, type Elimination } from './eliminate.js';

/** 1 over the block's determinant, which is NaN where the matrix is singular. */
function divisorOf(elimination: Elimination, roundoff: number): { quotient: Term; isRegular: Term } {
  const { pivot, minor } = elimination;
  // Written so that a NaN is not taken for singular, and stays NaN.
  const least = sum(errorOf(elimination, roundoff), roundoff < 2 ** -24 ? 2 ** -1022 : 2 ** -126);
  const isRegular: Term = not(or(isZero(pivot), lessThan(sizeOf(minor), least)));
  return { quotient: ifElse(isRegular, divide(1, minor), NaN), isRegular };
}

/** The nine entries, and then the condition that the matrix is regular. */
export const INVERSE: Composite = {
  name: 'inverse',
  results: 10,
  resultType: (position) => (position === 9 ? 'bool' : undefined),
  expand(a, roundoff) {
    const elimination = eliminate(a);
    const { factors, swaps, reciprocal, row, column, block } = elimination;
    const { quotient, isRegular } = divisorOf(elimination, roundoff);
    const [p, q, r, s] = block;
    const [plain, crossed] = [scaled(quotient, [s, p]), scaled(quotient, [q, r]).map(negate)];
    const lower = [
      [plain[0], crossed[0]],
      [crossed[1], plain[1]],
    ].map((entries) => [dotProduct(entries, column), ...entries]);
    const top = [reciprocal, 0, 0].map((entry, k) => sum(entry, dotProduct(row, [lower[0][k], lower[1][k]])));
    const columns = swapped(swapped(columnsOf([top, ...lower].flat()), 2, swaps[1]), 1, swaps[0]);
    return [...fromColumns(columns.map((entries, k) => scaled(factors[k], entries))), isRegular];
  },
};

/** Of a matrix and a vector: the three unknowns, and then the condition that the matrix is regular. */
export const SOLVE: Composite = {
  name: 'solve',
  results: 4,
  resultType: (position) => (position === 3 ? 'bool' : undefined),
  expand(operands, roundoff) {
    const elimination = eliminate(operands.slice(0, 9));
    const { factors, swaps, reciprocal, row, column, block } = elimination;
    const { quotient, isRegular } = divisorOf(elimination, roundoff);
    // The right side gets no headroom, so that it is no larger than the unknowns.
    const right = operands.slice(9).map((entry, k) => [times(times(1 / HEADROOM, factors[k]), entry)]);
    const [first, ...rest] = inOrder(right, swaps).flat();
    const [e, f] = rest.map((entry, k) => sum(entry, times(column[k], first)));
    const [p, q, r, s] = block;
    const z = dotProduct(scaled(HEADROOM, scaled(quotient, [p, negate(r)])), [f, e]);
    // Cramer's rule for both would leave a residual, which the first unknown can magnify.
    const isCrossed = lessThan(sizeOf(times(p, s)), sizeOf(times(q, r)));
    const [pivot, next] = scaled(1 / HEADROOM, ifElseEach(isCrossed, [r, s], [p, q]));
    const last = [divide(minus(ifElse(isCrossed, f, e), times(next, z)), pivot), z];
    return [sum(times(times(HEADROOM, reciprocal), first), dotProduct(row, last)), ...last, isRegular];
  },
};
