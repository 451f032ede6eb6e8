import type { NumberArray } from '../data/arrays.js';
import type { Shape } from '../data/layouts.js';
import { fail } from '../errors.js';
import { toNode } from '../expression/arguments.js';
import { operation } from '../expression/build.js';
import { entrywise, type Broadcast } from '../expression/entrywise.js';
import type { Expression, Matrix, Operand, Transform, Vector } from '../expression/expression.js';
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

type Factor<T extends NumberArray> = Operand<'scalar', T>;
type Action<T extends NumberArray> = Factor<T> | Matrix<T> | Transform<T>;
type Order = 'Vectors come after the matrices. Among other shapes, use rotation(q).';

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

const entrywiseProduct = (left: Node, right: Node): Node => entrywise('mul', [left, right], ([x, y]) => times(x, y));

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
  const first = factors.findIndex(({ shape }) => shape === 'vector');
  if (first < 0) return factors.reduce(compose);
  const later = factors.slice(first + 1);
  if (later.some(({ shape }) => shape !== 'vector')) {
    fail(
      'shape',
      `Factor ${all.indexOf(factors[first]) + 1} of mul is a vector. Put it after the matrices, or use mul(transpose(M), v).`,
    );
  }
  return later.reduce(entrywiseProduct, factors.slice(0, first + 1).reduceRight(applyTo));
}

/**
 * The product of any number of matrices and transforms, grouped from the left. A vector may follow, to which they
 * are then applied one by one, as to a point. Two vectors multiply entry by entry, as in WGSL, and two quaternions by Hamilton's rule. Scalars may stand anywhere,
 * and scale the result.
 * @param factors Scalars, matrices, transforms and vectors, or else scalars and quaternions.
 * @returns A vector if a factor is one. Otherwise a transform, a matrix, a quaternion or a scalar, in that order.
 * @throws `shape` for a vector before a matrix, or a quaternion among other shapes.
 * @example
 * mul(2, mu, R, I, transpose(R));
 */
export function mul<T extends NumberArray>(...factors: [Matrix<T>, ...Matrix<T>[]]): Matrix<T>;
export function mul<T extends NumberArray = never>(...factors: Factor<T>[]): Expression<'scalar', T>;
export function mul<T extends NumberArray>(...factors: Broadcast<'matrix', T>[]): Matrix<T>;
export function mul<T extends NumberArray>(...factors: [...Action<T>[], Vector<T>]): Vector<T>;
export function mul<T extends NumberArray>(...factors: [...Action<T>[], Vector<T>, Factor<T>]): Vector<T>;
export function mul<T extends NumberArray>(...factors: [...Action<T>[], Vector<T>, Factor<T>, Factor<T>]): Vector<T>;
export function mul<T extends NumberArray>(...factors: [Vector<T>, ...Factor<T>[]]): Vector<T>;
export function mul<T extends NumberArray>(...factors: Broadcast<'vector', T>[]): Vector<T>;
export function mul<T extends NumberArray>(...factors: [...Action<T>[], Vector<T>, Vector<T>]): Vector<T>;
export function mul<T extends NumberArray>(...factors: Broadcast<'quaternion', T>[]): Expression<'quaternion', T>;
export function mul<T extends NumberArray>(...factors: Action<T>[]): Transform<T>;
export function mul<S extends Shape, T extends NumberArray>(
  ...factors: [...Factor<T>[], Expression<S, T> | number]
): Expression<S, T>;
export function mul<S extends Shape, T extends NumberArray>(
  ...factors: [Expression<S, T>, ...Factor<T>[]]
): Expression<S, T>;
/** @hidden It fits no call, and says what is wrong with it. */
export function mul<A extends unknown[]>(
  ...factors: WrongOperands<A, Action<NumberArray>[], Order>
): Transform<NumberArray>;
export function mul(...factors: unknown[]): Expression {
  const all = (factors.length ? factors : [undefined]).map((factor, k) => toNode(`Factor ${k + 1} of mul`, factor));
  const others = all.filter(({ shape }) => shape !== 'scalar');
  const ordered = [...all.filter(({ shape }) => shape === 'scalar'), ...(others.length ? [chain(others, all)] : [])];
  return ordered.reduce((factor, next) => scaledNode(factor, next));
}
