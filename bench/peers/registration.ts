// One frame of the manual's registration: a search of all pairs, and a step from points to planes.
import { jit, numpy as np } from '@jax-js/jax';
import * as rank23 from 'rank23';
import type { Batch, Context, Job } from 'rank23';
import { runExample } from '../examples.js';
import { clouds } from '../scenes.js';
import { errorAgainst, jaxFrame, ourFrame, type Contest } from './contest.js';
import { exactPose } from './exact.js';

/** For each of the points `p`, the index of the nearest in `Q`. */
type Search = (p: np.Array, Q: np.Array) => np.Array;

const SEARCHES: Record<string, Search> = {
  differences: (p, Q) => np.argmin(np.square(np.expandDims(p, 1).sub(Q)).sum(2), 1),
  // |q|² − 2 p·q, which loses digits far from the origin.
  'a matrix product': (p, Q) => np.argmin(np.matmul(p.mul(-2), Q.ref.transpose()).add(np.square(Q).sum(1)), 1),
};

/** Rodrigues' formula, with sinc so that it holds at zero. */
function rotationBy(omega: np.Array): np.Array {
  const K = np.cross(np.eye(3), omega.ref);
  const halfTurns = np.sqrt(np.square(omega).sum()).div(Math.PI);
  const second = np.matmul(K.ref, K.ref).mul(np.square(np.sinc(halfTurns.ref.div(2))).div(2));
  return np
    .eye(3)
    .add(K.mul(np.sinc(halfTurns)))
    .add(second);
}

/** The normal equations of the step, and the centre that it turns about. */
const equationsWith =
  (search: Search, reach: number) =>
  (pose: np.Array, P: np.Array, Q: np.Array, N: np.Array): np.Array[] => {
    const p = np.matmul(P, pose.ref.slice([], [0, 3]).transpose()).add(pose.slice([], 3));
    const nearest = search(p.ref, Q.ref);
    const [apart, n] = [np.take(Q, nearest.ref, 0).sub(p.ref), np.take(N, nearest, 0)];
    const kept = np
      .square(apart.ref)
      .sum(1, { keepdims: true })
      .less(reach ** 2)
      .astype(np.float32);
    const centre = p.ref.mul(kept.ref).sum(0).div(np.maximum(kept.ref.sum(), 1));
    const J = np.concatenate([np.cross(p.sub(centre.ref), n.ref), n.ref], 1).mul(kept);
    return [np.matmul(J.ref.transpose(), J.ref), np.matmul(J.transpose(), np.vecdot(apart, n)), centre];
  };

const moved = jit((pose: np.Array, step: np.Array, centre: np.Array) => {
  const [omega, shift] = np.split(step, 2);
  const R = rotationBy(omega);
  const offset = np.matmul(R.ref, pose.ref.slice([], 3).sub(centre.ref)).add(centre).add(shift);
  return np.concatenate([np.matmul(R, pose.slice([], [0, 3])), np.expandDims(offset, 1)], 1);
});

export async function registration(ctx: Context, count: number): Promise<Contest> {
  const scene = clouds(count);
  const { pose, frame } = await runExample<{ pose: Batch<'transform'>; frame: Job[] }>(
    'programs.md#Registration',
    { rank23 },
    { ...scene, ctx },
  );
  const start = await pose.read();
  const theirPose = np.array(start, { shape: [3, 4] });
  const [P, Q, N] = [scene.source, scene.target, scene.normals].map((values) =>
    np.array(values, { shape: [count, 3] }),
  );
  const rivals = Object.entries(SEARCHES).map(([name, search]) => {
    const equations = jit(equationsWith(search, scene.reach));
    return jaxFrame(name, () => {
      const [A, b, centre] = equations(theirPose.ref, P.ref, Q.ref, N.ref);
      // Its `solve` throws under `jit`, so that stands between two.
      return [moved(theirPose.ref, np.linalg.solve(A, b), centre)];
    });
  });
  return {
    name: `Registration, ${count.toLocaleString('en')} points`,
    contenders: [
      ourFrame(
        ctx,
        frame,
        () => pose.read(),
        () => pose.write(start),
      ),
      ...rivals,
    ],
    errorOf: errorAgainst(exactPose(scene)),
  };
}
