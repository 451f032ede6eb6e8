// The rotation nearest to a matrix: U·Vᵀ of its SVD. Within the two planes, that is just the rotation part
// of the 2×2 block, so the other singular vectors are never formed.
import type { Composite } from '../../ir/instructions.js';
import { added, scaled } from '../algebra.js';
import { rotatedAxes } from './plane.js';
import { deflate } from './svd.js';

export const POLAR: Composite = {
  name: 'polar',
  results: 9,
  expand(matrix, roundoff) {
    const { u, v, left, right, rotation } = deflate(matrix, roundoff);
    const from = [v, ...right];
    return [u, ...rotatedAxes(left, rotation.direction)]
      .map((to, k) => to.flatMap((entry) => scaled(entry, from[k])))
      .reduce(added);
  },
};
