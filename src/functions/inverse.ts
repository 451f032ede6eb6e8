// The inverse and its kin. The methods are in math/factor/.
import { checkOptions } from '../check.js';
import type { NumberArray } from '../data/arrays.js';
import type { Shape } from '../data/layouts.js';
import { toNode } from '../expression/arguments.js';
import { FLOATS, operation } from '../expression/build.js';
import type { Broadcast } from '../expression/entrywise.js';
import type { Expression } from '../expression/expression.js';
import type { Explaining, Remedy, Shown } from '../expression/mistakes.js';
import type { Node } from '../expression/node.js';
import type { Term } from '../ir/instructions.js';
import { and, call, divide, ifElse, inDomain, isZero, negate, not } from '../ir/terms.js';
import {
  cofactorsOf,
  columnsOf,
  determinantOf,
  dotProduct,
  fromColumns,
  matrixTimesVector,
  rescaling,
  scaled,
} from '../math/algebra.js';
import { DETERMINANT } from '../math/factor/determinant.js';
import { INVERSE, SOLVE } from '../math/factor/inverse.js';

export interface SingularOptions<S extends Shape> {
  /** The result where the matrix is singular to within rounding. A scalar stands for every entry. Default: NaN. */
  singular?: Broadcast<S, Float32Array>;
}

/** The node whose entries `attempt` gives, followed by the condition that they are sound. */
function unlessSingular(
  name: string,
  shape: Shape,
  operands: Node[],
  options: { singular?: unknown },
  attempt: (entries: Term[][]) => Term[],
): never {
  checkOptions(options, ['singular']);
  const fallback = options.singular === undefined ? [] : [toNode('singular', options.singular, [shape, 'scalar'])];
  const lower = (entries: Term[][]): Term[] => {
    const results = attempt(entries);
    const isRegular = results.pop()!;
    const otherwise = entries[operands.length];
    return otherwise ? results.map((entry, k) => ifElse(isRegular, entry, otherwise[k] ?? otherwise[0])) : results;
  };
  return operation(name, shape, [...operands, ...fallback], lower, { domain: FLOATS }) as never;
}

function invert(m: Term[]): Term[] {
  if (m.some((entry, k) => k % 4 && entry !== 0)) return call(INVERSE, m);
  const isRegular = [0, 4, 8].map((k) => not(isZero(m[k]))).reduce(and);
  return [...m.map((entry, k) => (k % 4 ? 0 : inDomain(not(isZero(entry)), divide(1, entry), NaN))), isRegular];
}

function invertQuaternion(q: Term[]): Term[] {
  const factor = rescaling(q);
  const [x, y, z, w] = scaled(factor, q);
  const squared = dotProduct([x, y, z, w], [x, y, z, w]);
  const quotient = inDomain(not(isZero(squared)), divide(factor, squared), NaN);
  return [...scaled(quotient, [negate(x), negate(y), negate(z), w]), not(isZero(squared))];
}

type WrongInverse<X> =
  `Given (${Shown<X>}). ${Remedy<X, 'Pass a matrix, a transform or a quaternion, and a singular of its shape. Otherwise use div(1, x).', Float32Array>}`;

/**
 * The inverse of a matrix, a transform or a quaternion, at any scale. Where the matrix is singular to within rounding, it is `singular`, or else NaN in
 * every entry. In a diagonal, only the zeros become NaN.
 * @param value A matrix, a transform or a quaternion.
 * @param options `singular` is the result where there is no inverse.
 * @returns An expression of the same shape.
 * @throws `shape` for a scalar or a vector, and `type` for integers.
 * @example
 * inverse(inertia, { singular: 0 });
 */
export function inverse<S extends 'transform' | 'quaternion'>(
  value: Expression<S, Float32Array>,
  options?: SingularOptions<NoInfer<S>>,
): Expression<S, Float32Array>;
export function inverse(
  matrix: Expression<'matrix', Float32Array>,
  options?: SingularOptions<'matrix'>,
): Expression<'matrix', Float32Array>;
export function inverse(matrix: Expression<'matrix', Float32Array>): Expression<'matrix', Float32Array>;
/** @hidden It fits no call, and says what is wrong with it. */
export function inverse<A extends unknown[]>(
  ...given: Explaining<A, [matrix: Expression<'matrix', Float32Array>], WrongInverse<A[0]>, [unknown, unknown?]>
): Expression<'matrix', Float32Array>;
export function inverse(value: unknown, options: { singular?: unknown } = {}): Expression {
  const operand = toNode('The operand of inverse', value, ['matrix', 'transform', 'quaternion'], {
    scalar: 'div(1, x)',
    vector: 'div(1, v)',
  });
  // In `matrices.map(inverse)`, the second argument is an index.
  const given = typeof options === 'number' ? {} : options;
  return unlessSingular('inverse', operand.shape, [operand], given, ([entries]) => {
    if (operand.shape === 'quaternion') return invertQuaternion(entries);
    const results = invert(entries.slice(0, 9));
    const offset = operand.shape === 'transform' ? matrixTimesVector(results, entries.slice(9)).map(negate) : [];
    return results.toSpliced(9, 0, ...offset);
  });
}

/**
 * The x for which A·x = b, where b is a vector or a matrix. It is more accurate than a product with the inverse.
 * @param matrix The matrix A.
 * @param b The right-hand side.
 * @param options `singular` is the result where A has no inverse.
 * @returns An expression with the shape of `b`.
 * @throws `shape` for other shapes, and `type` for integers.
 * @example
 * solve(inertia, angularMomentum, { singular: 0 });
 */
export function solve<S extends 'vector' | 'matrix'>(
  matrix: Expression<'matrix', Float32Array>,
  b: Expression<S, Float32Array>,
  options: SingularOptions<NoInfer<S>> = {},
): Expression<S, Float32Array> {
  const left = toNode('Operand 1 of solve', matrix, ['matrix'], { scalar: 'div', vector: 'div' });
  const right = toNode('Operand 2 of solve', b, ['vector', 'matrix'], { scalar: 'inverse' });
  return unlessSingular('solve', right.shape, [left, right], options, ([m, known]) => {
    const solveFor = (column: Term[]): Term[] => call(SOLVE, [...m, ...column]);
    if (right.shape === 'vector') return solveFor(known);
    const columns = columnsOf(known).map(solveFor);
    return [...fromColumns(columns.map((column) => column.slice(0, 3))), columns[0][3]];
  });
}

/**
 * The determinant. It is exact for small whole numbers, and keeps its sign for a thin covariance.
 * @param matrix A matrix of any type.
 * @returns A scalar.
 * @throws `shape` if the operand is not a matrix.
 * @example
 * await ctx.prepare([F, determinant(F)], [gradients, volumes]);
 */
export function determinant<T extends NumberArray>(matrix: Expression<'matrix', T>): Expression<'scalar', T> {
  const operand = toNode('The operand of determinant', matrix, ['matrix']);
  return operation(
    'determinant',
    'scalar',
    [operand],
    ([m], { type }) => (type === 'f32' ? call(DETERMINANT, m) : [determinantOf(m)]),
    { gives: 'signed' },
  );
}

/**
 * The matrix of cofactors, det(A)·A⁻ᵀ. It carries normals, needs no division, and exists for a flat matrix too.
 * @param matrix A matrix of any type.
 * @returns A matrix.
 * @throws `shape` if the operand is not a matrix.
 * @example
 * normalize(mul(cofactor(model), normal));
 */
export function cofactor<T extends NumberArray>(matrix: Expression<'matrix', T>): Expression<'matrix', T> {
  return operation(
    'cofactor',
    'matrix',
    [toNode('The operand of cofactor', matrix, ['matrix'])],
    ([m]) => cofactorsOf(m),
    { gives: 'signed' },
  );
}
