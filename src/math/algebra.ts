// Mathematics on terms. A vector is three terms, and a matrix is nine, row by row.
import { range } from '../integers.js';
import type { Term } from '../ir/instructions.js';
import * as OPS from '../ir/operations.js';
import { absolute, apply, equals, ifElse, inDomain, isComplex, minus, not, sum, sumOf, times } from '../ir/terms.js';

export const square = (x: Term): Term => times(x, x);

export const ifElseEach = (condition: Term, yes: readonly Term[], no: readonly Term[]): Term[] =>
  yes.map((entry, k) => ifElse(condition, entry, no[k]));

export const scaled = (factor: Term, x: readonly Term[]): Term[] => x.map((entry) => times(factor, entry));
export const added = (x: readonly Term[], y: readonly Term[]): Term[] => x.map((entry, k) => sum(entry, y[k]));
export const dotProduct = (x: readonly Term[], y: readonly Term[]): Term =>
  sum(...x.map((entry, k) => times(entry, y[k])));

/** The power of two that brings the sum of the magnitudes near 1, so that squares neither overflow nor vanish. */
export const rescaling = (x: readonly Term[]): Term => apply(OPS.rescaling, sumOf(x.map(absolute)));

export const crossProduct = (x: readonly Term[], y: readonly Term[]): Term[] =>
  range(3).map((k) => minus(times(x[(k + 1) % 3], y[(k + 2) % 3]), times(x[(k + 2) % 3], y[(k + 1) % 3])));

export const rowsOf = <T>(m: readonly T[]): T[][] => range(3).map((i) => m.slice(3 * i, 3 * i + 3));
export const transposed = <T>(m: readonly T[]): T[] => range(9).map((k) => m[3 * (k % 3) + Math.floor(k / 3)]);
export const columnsOf = <T>(m: readonly T[]): T[][] => rowsOf(transposed(m));
export const fromColumns = <T>(columns: readonly T[][]): T[] => transposed(columns.flat());
export const diagonalOf = (v: readonly Term[]): Term[] => range(9).map((k) => (k % 4 ? 0 : v[k / 4]));

export const matrixTimesVector = (m: readonly Term[], v: readonly Term[]): Term[] =>
  rowsOf(m).map((row) => dotProduct(row, v));

/** The product by its definition. */
export const directProduct = (a: readonly Term[], b: readonly Term[]): Term[] =>
  fromColumns(columnsOf(b).map((column) => matrixTimesVector(a, column)));

/** The upper triangle, copied to the lower. */
export const mirrored = (m: readonly Term[]): Term[] =>
  m.map((_, k) => m[Math.min(k, 3 * (k % 3) + Math.floor(k / 3))]);

export const cofactorsOf = (m: readonly Term[]): Term[] =>
  rowsOf(m).flatMap((_, i, rows) => crossProduct(rows[(i + 1) % 3], rows[(i + 2) % 3]));

/** `result`, unless x is NaN. Some adapters clamp the operand of `exp` or `pow`, and give an ordinary number. */
export const keepingNaN = (x: Term, result: Term): Term =>
  inDomain(isComplex(x) ? equals(x, x) : not(apply(OPS.isNan, x)), result, NaN);

/** By cofactors, which is exact for small whole numbers. */
export const determinantOf = (m: readonly Term[]): Term => dotProduct(m.slice(0, 3), cofactorsOf(m));

/** A transform is the nine entries of its matrix and then its translation. This is its image of a point. */
export const transformPoint = (transform: readonly Term[], point: readonly Term[]): Term[] =>
  added(matrixTimesVector(transform, point), transform.slice(9));
