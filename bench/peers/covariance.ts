// Σ p·qᵀ over two clouds of points.
import { jit, numpy as np } from '@jax-js/jax';
import { outer, sum, type Context } from 'rank23';
import { pairsOfPoints } from '../scenes.js';
import { jaxFrame, ourFrame, type Contest } from './contest.js';

const inBlocks = (x: np.Array): np.Array => x.reshape([-1, 1024, 3]);

/** Each gives the transpose, whose rows are the columns that we store. */
const FORMS: Record<string, (p: np.Array, q: np.Array) => np.Array> = {
  'a sum': (p, q) => np.expandDims(q, 2).mul(np.expandDims(p, 1)).sum(0),
  'a matrix product': (p, q) => np.matmul(q.transpose(), p),
  // A tree of two levels, by hand, since jax-js gives each sum at most 16 invocations.
  'a sum of products of blocks': (p, q) => np.matmul(np.matrixTranspose(inBlocks(q)), inBlocks(p)).sum(0),
};

export async function covariance(ctx: Context, power: number): Promise<Contest> {
  const { p, q, errorOf } = pairsOfPoints(2 ** power);
  const [P, Q] = [p, q].map((values) => ctx.upload(values, { layout: 'vec3' }));
  const out = ctx.allocate(1);
  const [theirP, theirQ] = [p, q].map((values) => np.array(values, { shape: [P.count, 3] }));
  const rivals = Object.entries(FORMS).map(([name, form]) => {
    const compiled = jit(form);
    return jaxFrame(name, () => [compiled(theirP.ref, theirQ.ref)]);
  });
  const ours = ourFrame(ctx, [await ctx.prepare(sum(outer(P, Q)), out)], () => out.read());
  return { name: `Σ p·qᵀ, 2^${power} points`, contenders: [ours, ...rivals], errorOf };
}
