// Sums and scalings.
import type { NumberArray } from '../data/arrays.js';
import type { Shape } from '../data/layouts.js';
import { fail } from '../errors.js';
import { toNode } from '../expression/arguments.js';
import { operation } from '../expression/build.js';
import { broadcastOperands, entrywise, type Broadcast } from '../expression/entrywise.js';
import type { Expression, Operand } from '../expression/expression.js';
import type { WrongOperands } from '../expression/mistakes.js';
import type { Node } from '../expression/node.js';
import { minus, sumOf } from '../ir/terms.js';
import { scaled } from '../math/algebra.js';

type OneShape = 'Give them one shape. A scalar fits only a vector: beside a matrix, use mul(k, identity).';
type Summand = Broadcast<'vector', NumberArray>;
type WrongScale<A extends unknown[]> = WrongOperands<
  A,
  [factor: Operand<'scalar'>, value: Operand<'scalar'>],
  'The factor is a scalar, and comes first.'
>;

/**
 * Its operand, unchanged. To TypeScript it is an expression and no longer a batch.
 * @param value Any expression.
 * @returns An expression with the same values.
 * @throws `type` if the operand is no expression.
 * @example
 * let R = copy(F);
 * R = mul(R, R);
 */
export function copy<S extends Shape, T extends NumberArray>(value: Expression<S, T>): Expression<S, T> {
  const operand = toNode('The operand of copy', value);
  return operation('copy', operand.shape as S, [operand], ([x]) => x);
}

/** As in WGSL, a scalar is broadcast over a vector and not over a matrix, where it might mean a multiple of the identity. */
function termsOf(name: string, values: unknown[]): Node[] {
  const terms = broadcastOperands(name, values.length ? values : [undefined]);
  const scalar = terms.findIndex(({ shape }) => shape === 'scalar');
  const other = terms.find(({ shape }) => shape !== 'scalar' && shape !== 'vector');
  if (scalar >= 0 && other) {
    fail(
      'shape',
      `Operand ${scalar + 1} of ${name} is a scalar. Pass a ${other.shape}${other.shape === 'matrix' ? ', such as mul(k, identity)' : ''}.`,
    );
  }
  return terms;
}

/**
 * The sum of any number of terms of one shape. A scalar is broadcast over a vector.
 * @param first A term.
 * @param rest More terms of that shape.
 * @returns An expression of that shape.
 * @throws `shape` if the shapes differ, and `type` if floats and integers are mixed.
 * @example
 * add(mul(R, v), t);
 */
export function add<S extends Shape, T extends NumberArray>(
  first: Expression<S, T>,
  ...rest: Expression<NoInfer<S>, T>[]
): Expression<S, T>;
export function add<T extends NumberArray = never>(...terms: Operand<'scalar', T>[]): Expression<'scalar', T>;
export function add<T extends NumberArray>(...terms: Broadcast<'vector', T>[]): Expression<'vector', T>;
export function add<T extends NumberArray>(...terms: Expression<'matrix', T>[]): Expression<'matrix', T>;
export function add<T extends NumberArray>(...terms: Expression<'transform', T>[]): Expression<'transform', T>;
export function add<T extends NumberArray>(...terms: Expression<'quaternion', T>[]): Expression<'quaternion', T>;
/** @hidden It fits no call, and says what is wrong with it. */
export function add<A extends unknown[]>(
  ...terms: WrongOperands<A, Expression<'quaternion'>[], OneShape>
): Expression<'quaternion'>;
export function add(...terms: unknown[]): Expression {
  return entrywise('add', termsOf('add', terms), (entries) => sumOf(entries));
}

/**
 * The difference of two terms of one shape. A scalar is broadcast over a vector.
 * @param left The term to subtract from.
 * @param right The term to subtract.
 * @returns An expression of their shape.
 * @throws `shape` if the shapes differ, and `type` if floats and integers are mixed.
 * @example
 * sub(mul(transpose(F), F), identity);
 */
export function sub<S extends Shape, T extends NumberArray>(
  left: Expression<S, T>,
  right: Expression<NoInfer<S>, T>,
): Expression<S, T>;
export function sub<T extends NumberArray = never>(
  left: Operand<'scalar', T>,
  right: Operand<'scalar', T>,
): Expression<'scalar', T>;
export function sub<T extends NumberArray>(
  left: Broadcast<'vector', T>,
  right: Broadcast<'vector', T>,
): Expression<'vector', T>;
/** @hidden It fits no call, and says what is wrong with it. */
export function sub<A extends unknown[]>(
  ...terms: WrongOperands<A, [left: Summand, right: Summand], OneShape>
): Expression<'vector'>;
export function sub(left: unknown, right: unknown): Expression {
  return entrywise('sub', termsOf('sub', [left, right]), ([x, y]) => minus(x, y), { gives: 'signed' });
}

/**
 * Every entry times a factor, like `mul` with a scalar.
 * @param factor A scalar or a number.
 * @param value An expression of any shape.
 * @returns An expression with the shape of `value`.
 * @throws `shape` if the factor is not a scalar.
 * @example
 * scale(0.5, add(L, transpose(L)));
 */
export function scale<S extends Shape, T extends NumberArray>(
  factor: number | Expression<'scalar', T>,
  value: Expression<S, T>,
): Expression<S, T>;
export function scale<T extends NumberArray = never>(
  factor: Operand<'scalar', T>,
  value: Operand<'scalar', T>,
): Expression<'scalar', T>;
/** @hidden It fits no call, and says what is wrong with it. */
export function scale<A extends unknown[]>(...operands: WrongScale<A>): Expression<'scalar'>;
/** @hidden It fits no call, and says what is wrong with it. */
export function scale<A extends unknown[]>(...operands: WrongScale<A>): Expression<'scalar'>;
export function scale(factor: unknown, value: unknown): Expression {
  const by = toNode('The factor of scale', factor, ['scalar'], { vector: 'mul(diagonal(v), x)', matrix: 'mul' });
  const operand = toNode('The second operand of scale', value);
  return scaledNode(by, operand);
}

export const scaledNode = (factor: Node, operand: Node): Node =>
  operation('scale', operand.shape, [factor, operand], ([[k], x]) => scaled(k, x));
