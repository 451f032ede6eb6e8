// Products and lengths of vectors. `dot`, `length` and `normalize` take the entries of any shape as one vector.
import type { NumberArray } from '../data/arrays.js';
import type { Shape } from '../data/layouts.js';
import { toNode } from '../expression/arguments.js';
import { FLOATS, operation, realTypeOf } from '../expression/build.js';
import type { Expression, Vector } from '../expression/expression.js';
import type { Node } from '../expression/node.js';
import type { Term } from '../ir/instructions.js';
import { absolute, divide, ifElse, isComplex, isZero, squareRoot } from '../ir/terms.js';
import { crossProduct, dotProduct, rescaling, scaled } from '../math/algebra.js';
import { conjugateOf } from '../math/complex.js';
import { zeroMagnitude } from '../math/magnitude.js';

const twoVectors = (name: string, values: unknown[]): Node[] =>
  values.map((value, k) =>
    toNode(`Operand ${k + 1} of ${name}`, value, ['vector'], { matrix: 'mul or column', scalar: 'mul' }),
  );

/**
 * The sum of the products of the entries: for matrices, Frobenius's product. A complex `x` is conjugated.
 * @param x An expression of any shape.
 * @param y An expression of the same shape.
 * @returns A scalar.
 * @throws `shape` if the shapes differ.
 * @example
 * dot(normal, velocity);
 */
export function dot<S extends Shape, T extends NumberArray>(
  x: Expression<S, T>,
  y: Expression<NoInfer<S>, T>,
): Expression<'scalar', T> {
  const left = toNode('Operand 1 of dot', x);
  const right = toNode('Operand 2 of dot', y, [left.shape], { vector: 'mul', matrix: 'mul', scalar: 'mul' });
  return operation('dot', 'scalar', [left, right], ([p, q]) => [dotProduct(p.map(conjugateOf), q)]);
}

/**
 * The cross product.
 * @param x A vector.
 * @param y A vector.
 * @returns The vector x × y.
 * @throws `shape` unless both are vectors.
 * @example
 * cross(arm, force);
 */
export function cross<T extends NumberArray>(x: Vector<T>, y: Vector<T>): Vector<T> {
  return operation('cross', 'vector', twoVectors('cross', [x, y]), ([p, q]) => crossProduct(p, q), { gives: 'signed' });
}

/**
 * The matrix x·yᵀ.
 * @param x The vector for the rows.
 * @param y The vector for the columns.
 * @returns A matrix.
 * @throws `shape` unless both are vectors.
 * @example
 * sub(identity, outer(normal, normal));
 */
export function outer<T extends NumberArray>(x: Vector<T>, y: Vector<T>): Expression<'matrix', T> {
  return operation('outer', 'matrix', twoVectors('outer', [x, y]), ([p, q]) => p.flatMap((entry) => scaled(entry, q)));
}

/** A power of two, and the squared length of the entries times that, which neither overflows nor vanishes. */
function measure(entries: Term[]): { factor: Term; squared: Term } {
  const reals = entries.some(isComplex) ? entries.map(absolute) : entries;
  const factor = rescaling(reals);
  const near = scaled(factor, reals);
  return { factor, squared: dotProduct(near, near) };
}

/**
 * The Euclidean length, or Frobenius's norm, at any scale.
 * @param x An expression of any shape.
 * @returns A real scalar.
 * @throws `type` for integers, once the expression is compiled.
 * @example
 * length(sub(F, identity));
 */
export function length(x: Expression<Shape, Float32Array>): Expression<'scalar', Float32Array> {
  const operand = toNode('The operand of length', x);
  const lower = ([entries]: Term[][]): Term[] => {
    const { factor, squared } = measure(entries);
    return [ifElse(isZero(squared), zeroMagnitude(entries), divide(squareRoot(squared), factor))];
  };
  return operation('length', 'scalar', [operand], lower, { domain: FLOATS, type: realTypeOf(operand) });
}

/**
 * `x` over its length, at any scale. Zero stays zero.
 * @param x An expression of any shape.
 * @returns An expression with the shape of `x`.
 * @throws `type` for integers, once the expression is compiled.
 * @example
 * normalize(mul(M, normal));
 */
export function normalize<S extends Shape>(x: Expression<S, Float32Array>): Expression<S, Float32Array> {
  const operand = toNode('The operand of normalize', x);
  const lower = ([entries]: Term[][]): Term[] => {
    const { factor, squared } = measure(entries);
    return scaled(ifElse(isZero(squared), 0, divide(1, squareRoot(squared))), scaled(factor, entries));
  };
  return operation('normalize', x.shape, [operand], lower, { domain: FLOATS });
}
