import type { NumberArray } from '../data/arrays.js';
import { range } from '../integers.js';
import { sum, times, type Term } from '../program/program.js';
import { toNode, type Expression, type Scope } from './expression.js';
import { formula } from './formula.js';

type Matrix<T extends NumberArray> = Expression<'matrix', T>;

export const isDiagonal = (entries: Term[]): boolean => entries.every((entry, k) => k % 4 === 0 || entry === 0);

/** A matrix times a matrix or a vector. With a diagonal factor, all but a scaling folds away. */
function multiply(scope: Scope, a: Term[], b: Term[]): Term[] {
  const width = b.length / 3;
  if (width === 3 && !isDiagonal(a) && !isDiagonal(b)) return scope.product(a, b);
  return b.map((_, k) =>
    scope.bind(sum(...range(3).map((j) => times(a[3 * Math.floor(k / width) + j], b[j * width + (k % width)])))),
  );
}

/**
 * The product of any number of matrices, grouped from the left. The last factor may be a vector,
 * and the matrices are then applied to it one by one.
 * @example
 * await ctx.prepare(mul(R, I, transpose(R)), W);
 */
export function mul<T extends NumberArray>(...factors: [Matrix<T>, ...Matrix<T>[]]): Matrix<T>;
export function mul<T extends NumberArray>(
  ...factors: [...Matrix<T>[], Expression<'vector', T>]
): Expression<'vector', T>;
export function mul(...factors: Expression[]): Expression {
  const last = toNode('The last factor of mul', factors.at(-1), 'matrix', 'vector');
  const matrices = factors.slice(0, -1).map((factor, k) => toNode(`Factor ${k + 1} of mul`, factor, 'matrix'));
  return formula(last.shape, (scope) => {
    const all = [...matrices, last].map(scope.entries);
    return last.shape === 'vector'
      ? all.reduceRight((b, a) => multiply(scope, a, b))
      : all.reduce((a, b) => multiply(scope, a, b));
  });
}
