// The determinant. Expansion by cofactors is exact for small whole numbers, and stable unless the 2×2 minors
// cancel, as they do where the rows are nearly parallel. Only then is a multiple of the first row taken from
// the others, which leaves the determinant as it is and the minors free of cancellation. That result is used
// where the expansion's differs from it by more than it can err itself.
import { added, below, cofactorsOf, determinantOf, inner, minus, over, rowsOf, scaled, when } from '../algebra.js';
import { rarely } from '../branches.js';
import { negate, sum, times, type Term } from '../program.js';
import type { Routine } from '../routine.js';
import { totalSize, type Field } from './field.js';

/** The share of their products that the minors must keep, for the expansion to be trusted. */
const TRUSTED = 1 / 16;

function reduced(a: readonly Term[], expansion: Term, field: Field, roundoff: number): Term {
  const [top, ...rest] = rowsOf(a);
  const size = totalSize(field, top);
  const probe = scaled(['rescaling', size], top).map(field.conjugate);
  const multipliers = scaled(
    over(1, inner(probe, top)),
    rest.map((row) => inner(probe, row)),
  );
  const rows = rest.map((row, k) => added(row, scaled(negate(multipliers[k]), top)));
  const value = determinantOf([...top, ...rows.flat()]);
  const [first, second] = rows.map((row) => totalSize(field, row));
  const inherited = times(size, inner(multipliers.map(field.size), [second, first]));
  const error = times(times(4 * roundoff, size), sum(inherited, times(first, second)));
  return when(below(error, field.size(minus(value, expansion))), value, expansion);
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
    const cancels = below(kept, times(TRUSTED, totalSize(field, products)));
    return [rarely(expansion, reduced(a, expansion, field, roundoff), cancels)];
  },
  backward: ({ operands, gradients: [gradient] }) => scaled(gradient, cofactorsOf(operands)),
});
