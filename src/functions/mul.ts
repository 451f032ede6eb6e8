import type { NumberArray } from '../data/arrays.js';
import type { Shape } from '../data/layouts.js';
import { fail } from '../errors.js';
import { toNode } from '../expression/arguments.js';
import { operation } from '../expression/build.js';
import type { Broadcast } from '../expression/entrywise.js';
import type { Expression, Operand } from '../expression/expression.js';
import type { WrongOperands } from '../expression/mistakes.js';
import type { Node } from '../expression/node.js';
import { pairProduct } from '../expression/pair.js';
import { minus, times } from '../ir/terms.js';
import {
  added,
  crossProduct,
  directProduct,
  dotProduct,
  matrixTimesVector,
  mirrored,
  scaled,
  transformPoint,
} from '../math/algebra.js';
import { product } from '../math/product.js';
import { isSymmetricProduct } from '../math/symmetry.js';
import { scaledNode } from './linear.js';
import { asTransform } from './transform.js';

type Scalar<T extends NumberArray> = Operand<'scalar', T>;
type Vector<T extends NumberArray> = Expression<'vector', T>;
type Matrix<T extends NumberArray> = Expression<'matrix', T>;
type Transform<T extends NumberArray> = Expression<'transform', T>;
type Action<T extends NumberArray> = Scalar<T> | Matrix<T> | Transform<T>;
type Order = 'One vector may come last: for two, use dot, cross or outer. Among other shapes, use rotation(q).';

const compose = (left: Node, right: Node): Node =>
  left.shape === 'transform' || right.shape === 'transform'
    ? pairProduct(asTransform(left), asTransform(right))
    : operation('mul', 'matrix', [left, right], ([a, b], { builder }) =>
        isSymmetricProduct(builder, a, b) ? mirrored(directProduct(a, b)) : product(a, b),
      );

const applyTo = (vector: Node, matrix: Node): Node =>
  operation('mul', 'vector', [matrix, vector], ([m, v]) =>
    (matrix.shape === 'transform' ? transformPoint : matrixTimesVector)(m, v),
  );

/** Hamilton's product, which rotates by `right` and then by `left`. */
const hamiltonProduct = (left: Node, right: Node): Node =>
  operation(
    'mul',
    'quaternion',
    [left, right],
    ([[x, y, z, w], q]) => {
      const [u, v] = [[x, y, z], q.slice(0, 3)];
      return [
        ...added(added(scaled(w, v), scaled(q[3], u)), crossProduct(u, v)),
        minus(times(w, q[3]), dotProduct(u, v)),
      ];
    },
    { gives: 'signed' },
  );

/** The product of the factors that are not scalars. */
function chain(factors: readonly Node[], all: readonly Node[]): Node {
  const quaternion = factors.find(({ shape }) => shape === 'quaternion');
  if (quaternion && factors.every(({ shape }) => shape === 'quaternion')) return factors.reduce(hamiltonProduct);
  if (quaternion)
    fail('shape', `Factor ${all.indexOf(quaternion) + 1} of mul is a quaternion, among other shapes. Use rotation(q).`);
  const early = factors.findIndex(({ shape }, k) => shape === 'vector' && k < factors.length - 1);
  if (early >= 0) {
    const meant =
      factors[early + 1].shape === 'vector' ? 'dot, cross, outer or mul(diagonal(v), w)' : 'mul(transpose(M), v)';
    fail('shape', `Factor ${all.indexOf(factors[early]) + 1} of mul is a vector. Put it last, or use ${meant}.`);
  }
  return factors.at(-1)!.shape === 'vector' ? factors.reduceRight(applyTo) : factors.reduce(compose);
}

/**
 * The product of any number of matrices and transforms, grouped from the left. A vector may follow, to which they
 * are then applied one by one, as to a point. Quaternions multiply with each other. Scalars may stand anywhere,
 * and scale the result.
 * @example
 * mul(2, mu, R, I, transpose(R));
 */
export function mul<T extends NumberArray>(...factors: [Matrix<T>, ...Matrix<T>[]]): Matrix<T>;
export function mul<T extends NumberArray = never>(...factors: Scalar<T>[]): Expression<'scalar', T>;
export function mul<T extends NumberArray>(...factors: Broadcast<'matrix', T>[]): Matrix<T>;
export function mul<T extends NumberArray>(...factors: [...Action<T>[], Vector<T>]): Vector<T>;
export function mul<T extends NumberArray>(...factors: [...Action<T>[], Vector<T>, Scalar<T>]): Vector<T>;
export function mul<T extends NumberArray>(...factors: [...Action<T>[], Vector<T>, Scalar<T>, Scalar<T>]): Vector<T>;
export function mul<T extends NumberArray>(...factors: [Vector<T>, ...Scalar<T>[]]): Vector<T>;
export function mul<T extends NumberArray>(...factors: Broadcast<'quaternion', T>[]): Expression<'quaternion', T>;
export function mul<T extends NumberArray>(...factors: Action<T>[]): Transform<T>;
export function mul<S extends Shape, T extends NumberArray>(
  ...factors: [...Scalar<T>[], Expression<S, T> | number]
): Expression<S, T>;
export function mul<S extends Shape, T extends NumberArray>(
  ...factors: [Expression<S, T>, ...Scalar<T>[]]
): Expression<S, T>;
export function mul<A extends unknown[]>(
  ...factors: WrongOperands<A, Action<NumberArray>[], Order>
): Transform<NumberArray>;
export function mul(...factors: unknown[]): Expression {
  const all = (factors.length ? factors : [undefined]).map((factor, k) => toNode(`Factor ${k + 1} of mul`, factor));
  const others = all.filter(({ shape }) => shape !== 'scalar');
  const ordered = [...all.filter(({ shape }) => shape === 'scalar'), ...(others.length ? [chain(others, all)] : [])];
  return ordered.reduce((factor, next) => scaledNode(factor, next));
}
