// The determinant. Expansion by cofactors is exact for small whole numbers, and stable unless the 2×2 minors
// cancel, as they do where the rows are nearly parallel. Only then is one step of elimination taken, which leaves the
// determinant as it is and the minor free of cancellation. That result is used where the expansion's differs from it
// by more than it can err itself. Nothing in this depends on the units of a row or a column.
import { lessThan, cofactorsOf, columnsOf, determinantOf, minus, rowsOf, scaled, ifElse } from '../algebra.js';
import { rarely } from '../../ir/branches.js';
import { negate, sum, times, type Term } from '../../paper/program.js';
import type { Routine } from '../../ir/composite.js';
import { eliminateBy, errorOf } from './eliminate.js';
import { totalSize, type Field } from './field.js';

/** The share of their products that the minors must keep, for the expansion to be trusted. */
const TRUSTED = 1 / 16;

/** `products` has one of the two for each entry of the first row. Where they cancel, that stands for both. */
function reduced(a: readonly Term[], products: readonly Term[], field: Field, roundoff: number): Term {
  const step = eliminateBy(columnsOf(a), products.map(field.size));
  const signed = step.swaps.reduce((x, swap) => ifElse(swap, negate(x), x), step.pivot);
  const [value, expansion] = [times(signed, step.minor), determinantOf(a)];
  // The minor has 3 roundoffs of its own where its products differ, and the last product 1.
  const error = times(
    field.size(step.pivot),
    sum(errorOf(step, field, roundoff), times(4 * roundoff, field.size(step.minor))),
  );
  return ifElse(lessThan(error, field.size(minus(value, expansion))), value, expansion);
}

export const determinantRoutine = (field: Field): Routine => ({
  name: `${field.name} determinant`,
  results: 1,
  expand(a, roundoff) {
    const [top, middle, bottom] = rowsOf(a);
    const minors = cofactorsOf(a);
    const expansion = determinantOf(a);
    const canCancel = (k: number): boolean =>
      ![top[k], ...[middle, bottom].flatMap((row) => row.toSpliced(k, 1))].includes(0);
    if (![0, 1, 2].some(canCancel)) return [expansion];
    const kept = totalSize(
      field,
      top.map((entry, k) => times(entry, minors[k])),
    );
    const products = top.map((entry, k) => times(entry, times(middle[(k + 1) % 3], bottom[(k + 2) % 3])));
    const cancels = lessThan(kept, times(TRUSTED, totalSize(field, products)));
    return [rarely(expansion, reduced(a, products, field, roundoff), cancels)];
  },
  backward: ({ operands, gradients: [gradient] }) => scaled(gradient, cofactorsOf(operands)),
});
