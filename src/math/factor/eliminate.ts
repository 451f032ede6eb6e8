// One step of Gaussian elimination, in which nothing depends on the units of a row or a column. The determinant is
// a sum of six products, each of one entry from every row and column, so a change of units multiplies them all
// alike. The pivot is the entry of the first column whose two products are largest. There are then units in which
// no entry is more than twice the pivots, and the step is as stable as one with complete pivoting is in those.
// The rows are first scaled by powers of two, which changes no digit and keeps the products in range.
import type { Term } from '../../ir/instructions.js';
import * as OPS from '../../ir/operations.js';
import { apply, divide, ifElse, lessThan, minus, negate, sum, times } from '../../ir/terms.js';
import { ifElseEach, rowsOf, scaled } from '../algebra.js';
import { sizeOf, totalSize } from '../complex.js';

/** The size that a row is brought to. Its cube just fits an f32, which leaves the whole range to the columns. */
export const HEADROOM = 2 ** 42;

export interface Elimination {
  /** Whether the first row changed places with the second, and then with the third. */
  readonly swaps: Term[];
  readonly pivot: Term;
  /** 1/pivot, and the rest of its row and of its column over −pivot. */
  readonly reciprocal: Term;
  readonly row: Term[];
  readonly column: Term[];
  /** What was added to the other four entries, the block that this left, and its determinant. */
  readonly taken: Term[];
  readonly block: Term[];
  readonly minor: Term;
}

export function swapped(items: readonly Term[][], other: number, condition: Term): Term[][] {
  return items.map((item, k) => (k === 0 || k === other ? ifElseEach(condition, items[other - k], item) : item));
}

export const inOrder = (items: readonly Term[][], swaps: readonly Term[]): Term[][] =>
  swapped(swapped(items, 1, swaps[0]), 2, swaps[1]);

/** The size of the two products of the determinant that hold each row's first entry. */
function weightsOf(rows: readonly Term[][]): Term[] {
  const sizes = rows.map((row) => row.map(sizeOf));
  return sizes.map(([first], i) => {
    const [next, last] = [sizes[(i + 1) % 3], sizes[(i + 2) % 3]];
    return times(first, sum(times(next[1], last[2]), times(next[2], last[1])));
  });
}

/** The step whose pivot is in the row of the greatest weight. */
export function eliminateBy(rows: readonly Term[][], weights: readonly Term[]): Elimination {
  const second = lessThan(weights[0], weights[1]);
  const swaps = [second, lessThan(ifElse(second, weights[1], weights[0]), weights[2])];
  const [[pivot, ...top], ...rest] = inOrder(rows, swaps);
  const negated = divide(-1, pivot);
  const column = rest.map(([first]) => times(negated, first));
  const taken = column.flatMap((multiplier) => scaled(multiplier, top));
  const block = rest.flatMap((row) => row.slice(1)).map((entry, k) => sum(entry, taken[k]));
  const minor = minus(times(block[0], block[3]), times(block[1], block[2]));
  return { swaps, pivot, reciprocal: negate(negated), row: scaled(negated, top), column, taken, block, minor };
}

/** `factors` are what each row was multiplied by. All else is of that matrix. */
export function eliminate(a: readonly Term[]): Elimination & { readonly factors: Term[] } {
  const factors = rowsOf(a).map((row): Term => apply(OPS.rescaling, times(1 / HEADROOM, totalSize(row))));
  const rows = rowsOf(a).map((row, k) => scaled(factors[k], row));
  return { factors, ...eliminateBy(rows, weightsOf(rows)) };
}

/**
 * A bound on the error of the block's determinant. What was taken carries 5 roundoffs from a division, which WGSL
 * lets err by 2.5 ulp, and 2 from products. Each product of the determinant carries 3, and where that matters the two
 * are alike. So 8 covers both parts.
 */
export function errorOf({ taken, block: [p, q, r, s] }: Elimination, roundoff: number): Term {
  const inherited = [s, r, q, p].map((entry, k) => times(entry, taken[k]));
  return times(8 * roundoff, totalSize([...inherited, times(p, s)]));
}
