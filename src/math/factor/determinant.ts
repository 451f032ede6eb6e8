// The determinant. Expansion by cofactors is exact for small whole numbers, and stable unless the 2×2 minors
// cancel, as they do where the rows are nearly parallel. Only then is one step of elimination taken, which leaves the
// determinant as it is and the minor free of cancellation. That result is used where the expansion's differs from it
// by more than it can err itself. Nothing in this depends on the units of a row or a column.
import type { Composite, Term } from '../../ir/instructions.js';
import * as OPS from '../../ir/operations.js';
import { apply, ifElse, lessThan, minus, negate, sum, times } from '../../ir/terms.js';
import { cofactorsOf, columnsOf, determinantOf, rowsOf } from '../algebra.js';
import { sizeOf, totalSize } from '../complex.js';
import { eliminateBy, errorOf } from './eliminate.js';

/** The share of their products that the minors must keep, for the expansion to be trusted. */
const TRUSTED = 1 / 16;

/** `products` has one of the two for each entry of the first row. Where they cancel, that stands for both. */
function reduced(a: readonly Term[], products: readonly Term[], roundoff: number): Term {
  const step = eliminateBy(columnsOf(a), products.map(sizeOf));
  const signed = step.swaps.reduce((x, swap) => ifElse(swap, negate(x), x), step.pivot);
  const [value, expansion] = [times(signed, step.minor), determinantOf(a)];
  // The minor has 3 roundoffs of its own where its products differ, and the last product 1.
  const error = times(sizeOf(step.pivot), sum(errorOf(step, roundoff), times(4 * roundoff, sizeOf(step.minor))));
  return ifElse(lessThan(error, sizeOf(minus(value, expansion))), value, expansion);
}

export const DETERMINANT: Composite = {
  name: 'determinant',
  results: 1,
  expand(a, roundoff) {
    const [top, middle, bottom] = rowsOf(a);
    const minors = cofactorsOf(a);
    const expansion = determinantOf(a);
    const canCancel = (k: number): boolean =>
      ![top[k], ...[middle, bottom].flatMap((row) => row.toSpliced(k, 1))].includes(0);
    if (![0, 1, 2].some(canCancel)) return [expansion];
    const kept = totalSize(top.map((entry, k) => times(entry, minors[k])));
    const products = top.map((entry, k) => times(entry, times(middle[(k + 1) % 3], bottom[(k + 2) % 3])));
    const cancels = lessThan(kept, times(TRUSTED, totalSize(products)));
    return [apply(OPS.selectRarely, expansion, reduced(a, products, roundoff), cancels)];
  },
};
