// One frame of the manual's elastic body. jax-js has it as the manual does, from the energy, and also tuned by hand.
import { grad, jit, numpy as np, tree } from '@jax-js/jax';
import * as rank23 from 'rank23';
import type { Batch, Context, Job } from 'rank23';
import { runExample } from '../examples.js';
import { body, type Body } from '../scenes.js';
import { arithmetic } from './arithmetic.js';
import { errorAgainst, jaxFrame, ourFrame, type Contender, type Contest } from './contest.js';
import { exactVelocities } from './exact.js';

/** What is computed once, at rest. Every matrix here is the transpose of the manual's, so its rows are edges. */
type Rest = Record<'restInverse' | 'volume' | 'mass', Float32Array<ArrayBuffer>>;

/** The gradient of the energy in the positions. It takes over its arguments. */
type Slopes<M> = (X: np.Array, mesh: M) => np.Array;

function determinant(F: np.Array): np.Array {
  const [a, b, c] = np.unstack(F, 1);
  return np.vecdot(a, np.cross(b, c));
}

type Mesh = Record<'corners' | 'restInverse' | 'volume', np.Array>;

function deformation(X: np.Array, corners: np.Array, restInverse: np.Array): np.Array {
  const [first, others] = np.split(np.take(X, corners, 0), [1], 1);
  return np.matmul(restInverse, others.sub(first));
}

/** By `grad` and `svd`. The energy is least at the nearest rotation, so that is held still. */
const fromEnergy =
  ({ mu, lambda }: Body): Slopes<Mesh> =>
  (X, { corners, restInverse, volume }) => {
    const now = deformation(X.ref, corners.ref, restInverse.ref);
    const [U, S, Vt] = np.linalg.svd(now.ref);
    S.dispose();
    const signs = np.where(np.arange(3).equal(2), np.sign(determinant(now)).reshape([-1, 1, 1]), 1);
    const R = np.matmul(U.mul(signs), Vt);
    return grad((x: np.Array) => {
      const F = deformation(x, corners, restInverse);
      const shear = np.square(F.ref.sub(R)).sum([1, 2]).mul(mu);
      return shear
        .add(np.square(determinant(F).sub(1)).mul(lambda / 2))
        .mul(volume)
        .sum();
    })(X);
  };

/** An array for each corner and each entry, and for each vertex a list of its corners, filled up with an index past them. */
type Columns = Record<'corners' | 'restInverse', np.Array[]> & Record<'volume' | 'lists', np.Array>;

/** The fewest that leave this scene's error as it is. */
const NEWTON_STEPS = 2;

const AXES = [0, 1, 2];

/** With the stress written out value by value, and Newton's iteration for R, which is wrong for an inverted element. */
const fromStress =
  ({ mu, lambda }: Body): Slopes<Columns> =>
  (X, { corners, restInverse, volume, lists }) => {
    const { add, sub, mul, div, dot, keep, release } = arithmetic();
    const cross = (p: np.Array[], q: np.Array[]): np.Array[] =>
      [1, 2, 0].map((j) => sub(mul(p[j], q[(j + 1) % 3]), mul(p[(j + 1) % 3], q[j])));
    const cofactorsOf = ([a, b, c]: np.Array[][]): np.Array[][] => [cross(b, c), cross(c, a), cross(a, b)];
    const entries = (entry: (i: number, j: number) => np.Array): np.Array[][] =>
      AXES.map((i) => AXES.map((j) => entry(i, j)));
    [volume, ...corners, ...restInverse].forEach(keep);
    const coordinates = np.unstack(X, 1).map(keep);
    const [first, ...others] = corners.map((corner) => coordinates.map((x) => keep(np.take(x.ref, corner.ref, 0))));
    const F = entries((i, j) =>
      dot(
        restInverse.slice(3 * i, 3 * i + 3),
        others.map((x) => sub(x[j], first[j])),
      ),
    );
    let R = F;
    for (let step = 0; step < NEWTON_STEPS; step++) {
      const C = cofactorsOf(R);
      const scale = div(0.5, dot(R[0], C[0]));
      R = entries((i, j) => add(mul(0.5, R[i][j]), mul(scale, C[i][j])));
    }
    const C = cofactorsOf(F);
    const pressure = mul(lambda, sub(dot(F[0], C[0]), 1));
    const stress = entries((i, j) => mul(volume, add(mul(2 * mu, sub(F[i][j], R[i][j])), mul(pressure, C[i][j]))));
    const slopes = entries((j, k) =>
      dot(
        AXES.map((i) => restInverse[3 * i + k]),
        AXES.map((i) => stress[i][j]),
      ),
    );
    const totals = slopes.map((slope) => {
      const all = [
        mul(
          -1,
          slope.reduce((x, y) => add(x, y)),
        ),
        ...slope,
      ].map((x) => x.ref);
      return np.take(np.concatenate([...all, np.zeros([1])]), lists.ref, 0).sum(1);
    });
    lists.dispose();
    release();
    return np.stack(totals, 1);
  };

function columnsOf({ tetrahedra }: Body, { restInverse, volume, mass }: Rest): Columns {
  const lists = Array.from(mass, (): number[] => []);
  tetrahedra.forEach((vertex, k) => lists[vertex].push((k % 4) * volume.length + (k >> 2)));
  const longest = lists.reduce((most, { length }) => Math.max(most, length), 0);
  const filled = lists.flatMap((list) => Array.from({ length: longest }, (_, k) => list[k] ?? tetrahedra.length));
  return {
    corners: [0, 1, 2, 3].map((at) => np.array(Int32Array.from(volume, (_, i) => tetrahedra[4 * i + at]))),
    restInverse: Array.from({ length: 9 }, (_, at) => np.array(volume.map((__, i) => restInverse[9 * i + at]))),
    volume: np.array(volume),
    lists: np.array(Int32Array.from(filled), { shape: [mass.length, longest] }),
  };
}

/** The whole frame under one `jit`. */
function framed<M extends Mesh | Columns>(
  name: string,
  scene: Body,
  { mass }: Rest,
  slopes: Slopes<M>,
  mesh: M,
): Contender {
  const { positions, velocities, dt, substeps } = scene;
  const frame = jit((X: np.Array, V: np.Array, masses: np.Array, topology: Mesh | Columns) => {
    for (let step = 0; step < substeps; step++) {
      const v = V.add(
        np
          .array([0, -9.81, 0])
          .sub(slopes(X.ref, tree.ref(topology as M)).div(masses.ref))
          .mul(dt),
      );
      const x = X.add(v.ref.mul(dt));
      const lift = np.maximum(x.ref.mul(np.array([0, -1, 0])), 0);
      [X, V] = [x.add(lift.ref), v.add(lift.div(dt))];
    }
    tree.dispose([masses, topology]);
    return [V, X];
  });
  const [X, V, masses] = [positions, velocities, mass].map((values) => np.array(values).reshape([mass.length, -1]));
  return jaxFrame(name, () => frame(X.ref, V.ref, masses.ref, tree.ref(mesh)));
}

export async function elasticBody(ctx: Context, cells: number): Promise<Contest> {
  const scene = body(cells);
  const program = await runExample<Record<'X' | 'V' | keyof Rest, Batch> & { frame: Job[] }>(
    'programs.md#An elastic body',
    { rank23 },
    { ...scene, ctx },
  );
  const { X, V, frame } = program;
  const [restInverse, volume, mass] = await Promise.all(
    [program.restInverse, program.volume, program.mass].map((batch) => batch.read()),
  );
  const rest = { restInverse, volume, mass };
  const mesh = {
    corners: np.array(Int32Array.from(scene.tetrahedra), { shape: [volume.length, 4] }),
    restInverse: np.array(restInverse, { shape: [volume.length, 3, 3] }),
    volume: np.array(volume),
  };
  const reset = (): void => {
    X.write(scene.positions);
    V.write(scene.velocities);
  };
  return {
    name: `Elastic body, ${volume.length.toLocaleString('en')} tetrahedra`,
    contenders: [
      ourFrame(ctx, frame, () => V.read(), reset),
      framed('`grad` and `svd`', scene, rest, fromEnergy(scene), mesh),
      framed('stress by hand', scene, rest, fromStress(scene), columnsOf(scene, rest)),
    ],
    errorOf: errorAgainst(exactVelocities(scene)),
  };
}
