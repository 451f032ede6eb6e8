import { checkClose } from '../../../bench/errors.js';
import { randomFloats, unitQuaternion } from '../../../bench/families.js';
import { adjointOf, complexMatrices, complexProduct, randomSu3 } from '../../support/complex.js';
import { casesFor } from '../../support/docs.js';
import {
  apply,
  determinantOf,
  IDENTITY,
  inverseOf,
  pack,
  product,
  runningProducts,
  seeded,
  transposed,
  TURN_Z,
  unpack,
} from '../../support/reference.js';
import { bufferOf, floatsOf } from '../harness.js';

const N = 1000;
const random = seeded(7);
const quaternions = Float32Array.from(Array.from({ length: N }, () => unitQuaternion(random)).flat());
const rotations = unpack(pack(unpack(quaternions, 'quaternion')));
const lengths = randomFloats(3 * N, 1).map((value) => value + 1.5);
const diagonals = unpack(lengths, 'diagonal');
const stretched = unpack(pack(rotations.map((R, i) => product(R, diagonals[i]))));

/** Runs a recipe on buffers that hold `inputs`. Each of `outputs` must then hold what is expected. */
async function check(ctx, run, inputs, outputs, tolerance = 1e-5) {
  const empty = Object.entries(outputs).map(([name, values]) => [name, new Float32Array(values.length)]);
  const buffers = Object.fromEntries(
    [...empty, ...Object.entries(inputs)].map(([name, values]) => [name, bufferOf(ctx.device, values)]),
  );
  const { job } = await run(buffers);
  job.run();
  for (const [name, expected] of Object.entries(outputs))
    checkClose(name, await floatsOf(ctx.device, buffers[name]), expected, tolerance);
}

export function mpm(dt) {
  const [particles, velocityGradients] = [randomFloats(20 * N, 1), randomFloats(12 * N, 2)];
  const after = particles.slice();
  unpack(velocityGradients, 'padded').forEach((C, i) => {
    const field = after.subarray(20 * i + 8, 20 * i + 20);
    const F = product(
      C.map((value, k) => IDENTITY[k] + dt * value),
      unpack(field, 'padded')[0],
    );
    F.forEach((value, k) => (field[4 * (k % 3) + Math.floor(k / 3)] = value));
  });
  return { particles, velocityGradients, after };
}

export default casesFor({
  'recipes.md#World inverse inertia': (ctx, run) =>
    check(
      ctx,
      run,
      { orientations: quaternions, moments: lengths },
      {
        result: pack(
          rotations.map((R, i) => product(product(R, inverseOf(diagonals[i])), transposed(R))),
          'padded',
        ),
      },
    ),

  'recipes.md#Gaussian-splat covariance': (ctx, run) =>
    check(
      ctx,
      run,
      { orientations: quaternions, scales: lengths },
      {
        result: pack(
          stretched.map((M) => product(M, transposed(M))),
          'symmetric',
        ),
      },
    ),

  'recipes.md#The MPM update'(ctx, run) {
    const { after, ...inputs } = mpm(1 / 60);
    return check(ctx, run, inputs, { particles: after });
  },

  'recipes.md#The FEM deformation gradient'(ctx, run) {
    const shapes = randomFloats(9 * N, 3);
    const F = unpack(shapes).map((Ds, i) => product(Ds, inverseOf(stretched[i])));
    return check(ctx, run, { shapes, restShapes: pack(stretched) }, { result: pack(F), volumes: F.map(determinantOf) });
  },

  'recipes.md#Normal matrices': (ctx, run) =>
    check(
      ctx,
      run,
      { models: pack(stretched, 'mat4', Float32Array, 50) },
      {
        result: pack(
          stretched.map((M) => transposed(inverseOf(M)).map((value) => value * determinantOf(M))),
          'padded',
        ),
      },
    ),

  'recipes.md#One homography, a million points'(ctx, run) {
    const points = randomFloats(2e6, 1).map((value) => 500 * value + 1000);
    const result = new Float64Array(2e6);
    for (let at = 0; at < 2e6; at += 2) {
      const [x, y, w] = apply([0.9, 0.1, 40, -0.2, 1.1, 15, 1e-4, 2e-4, 1], [points[at], points[at + 1], 1]);
      result.set([x / w, y / w], at);
    }
    return check(ctx, run, { points }, { result });
  },

  'recipes.md#Gyroscope integration': (ctx, run) =>
    check(
      ctx,
      run,
      { samples: quaternions },
      { result: pack(runningProducts(unpack(quaternions, 'quaternion'), { length: 500 })) },
      1e-4,
    ),

  'recipes.md#Transfer matrices': (ctx, run) =>
    check(
      ctx,
      run,
      { layers: pack(rotations) },
      { result: pack(runningProducts(rotations, { length: 40, side: 'left' }).filter((_, i) => i % 40 === 39)) },
    ),

  async 'recipes.md#Half-float storage'(_ctx, run) {
    const { job, R } = await run({ rotations: pack(rotations) });
    job.run();
    checkClose('R', await R.read(), pack(rotations.map((m) => product(TURN_Z, m))), 2 ** -11);
  },

  'recipes.md#SU(3) plaquettes'(ctx, run) {
    const links = Float32Array.from(Array.from({ length: 64 }, () => randomSu3(random)).flat());
    const squares = Uint32Array.from({ length: 400 }, () => 64 * random());
    const U = complexMatrices(links);
    const result = Array.from({ length: 100 }, (_, i) =>
      [0, 1, 2, 3]
        .map((k) => (k < 2 ? U[squares[4 * i + k]] : adjointOf(U[squares[4 * i + k]])))
        .reduce(complexProduct),
    );
    return check(ctx, run, { links, squares }, { result: result.flat() });
  },
});
