// Affine transforms, put together and taken apart.
import type { NumberArray } from '../data/arrays.js';
import { toNode, type Hints } from '../expression/arguments.js';
import { operation } from '../expression/build.js';
import type { Expression } from '../expression/expression.js';
import type { Node } from '../expression/node.js';

/** A matrix as the transform that leaves the origin where it is. */
export const asTransform = (operand: Node): Node =>
  operand.shape === 'transform' ? operand : operation('transform', 'transform', [operand], ([m]) => [...m, 0, 0, 0]);

const ONLY_TRANSFORMS: Hints = { matrix: "the layout 'affine', since 'mat4' leaves the translation out" };

/**
 * The transform that takes a point p to matrix·p + offset.
 * @param matrix The linear part.
 * @param offset The translation.
 * @returns A transform.
 * @throws `shape` unless the operands are a matrix and a vector.
 * @example
 * transform(mul(rotation(q), diagonal(scales)), position);
 */
export function transform<T extends NumberArray>(
  matrix: Expression<'matrix', T>,
  offset: Expression<'vector', T>,
): Expression<'transform', T> {
  const operands = [
    toNode('Operand 1 of transform', matrix, ['matrix'], { quaternion: 'rotation(q)', transform: 'linear(T)' }),
    toNode('Operand 2 of transform', offset, ['vector'], { transform: 'translation(T)' }),
  ];
  return operation('transform', 'transform', operands, (parts) => parts.flat());
}

/**
 * The 3×3 part of a transform, which is what acts on a direction.
 * @param affine A transform.
 * @returns A matrix.
 * @throws `shape` if the operand is not a transform.
 * @example
 * mul(cofactor(linear(model)), normal);
 */
export function linear<T extends NumberArray>(affine: Expression<'transform', T>): Expression<'matrix', T> {
  return operation('linear', 'matrix', [toNode('The operand of linear', affine, ['transform'])], ([all]) =>
    all.slice(0, 9),
  );
}

/**
 * Where a transform takes the origin.
 * @param affine A transform.
 * @returns A vector.
 * @throws `shape` if the operand is not a transform.
 * @example
 * translation(world);
 */
export function translation<T extends NumberArray>(affine: Expression<'transform', T>): Expression<'vector', T> {
  const operand = toNode('The operand of translation', affine, ['transform'], ONLY_TRANSFORMS);
  return operation('translation', 'vector', [operand], ([all]) => all.slice(9));
}
