// The stages of real pipelines in docs/guide/recipes.md, each against its own computation in f64.
import { assert } from 'chai';
import { Matrix4, Quaternion, Vector3 } from 'three/src/Three.Core.js';
import { checkClose } from '../../../bench/errors.js';
import { randomFloats } from '../../../bench/families.js';
import { diagonalOf, elementOf, relativeError, withValues } from '../../../bench/hard.js';
import { casesFor } from '../../support/docs.js';
import {
  apply,
  IDENTITY,
  inverseOf,
  pack,
  product,
  rotationOfAny,
  seeded,
  transposed,
  unpack,
} from '../../support/reference.js';
import { differences, femEnergy, projectSplat, snow } from '../../support/stages.js';
import { dispatch } from '../../support/wgsl.js';
import { bufferOf, bytesOf, floatsOf, same } from '../harness.js';

const N = 300;

/** A buffer for each array, or of zeros for each length. */
const buffersOf = (device, contents) =>
  Object.fromEntries(
    Object.entries(contents).map(([name, values]) => [
      name,
      bufferOf(device, ArrayBuffer.isView(values) ? values : new Float32Array(values)),
    ]),
  );

const each = (make) => Array.from({ length: N }, (_, i) => make(i));

/** Round, flat and needle-like splats, from far under a pixel to hundreds, with quaternions of any length. */
function splatScene() {
  const raw = randomFloats(10 * N, 1);
  const splats = Float32Array.from(
    each((i) => {
      const drawn = elementOf(raw, i, 10);
      const sizes = [
        [-3, -3, -3],
        [-2, -2, -9],
        [-1.5, -7, -7],
        [-12, -12, -12],
        drawn.slice(3, 6).map((value) => value - 3),
      ][i % 5];
      return [...drawn.slice(0, 3), ...sizes, ...drawn.slice(6).map((value) => value * [1, 0.01, 30][i % 3])];
    }).flat(),
  );
  const cameraAt = (angle) => new Matrix4().makeRotationY(angle).setPosition(0.25, -0.5, 6).elements.map(Math.fround);
  return { splats, cameraAt };
}

export default casesFor({
  async 'recipes.md#Rigid-body step'({ device }, run) {
    const raw = randomFloats(4 * N, 1);
    const start = each((i) => new Quaternion(...elementOf(raw, i, 4)).normalize());
    const orientations = Float32Array.from(start.flatMap((q) => q.toArray()));
    const spins = randomFloats(3 * N, 2).map((value, k) => value * [0, 1e-6, 1, 100][Math.floor(k / 3) % 4]);
    const inverseMoments = randomFloats(3 * N, 3).map((value, k) => (Math.floor(k / 3) % 5 ? value + 1.5 : 0));
    const buffers = buffersOf(device, { orientations, spins, inverseMoments, result: 6 * N });
    const { job } = await run(buffers);
    for (let frame = 0; frame < 100; frame++) job.run();
    const turned = each((i) => {
      const omega = new Vector3(...elementOf(spins, i, 3));
      return new Quaternion()
        .setFromAxisAngle(omega.clone().normalize(), (100 / 60) * omega.length())
        .multiply(start[i])
        .toArray();
    });
    const found = await floatsOf(device, buffers.orientations);
    checkClose('q', found, turned.flat(), 3e-5);
    for (let i = 0; i < N; i += 4) checkClose('at rest', elementOf(found, i, 4), turned[i], 4e-7);
    const world = each((i) =>
      [
        rotationOfAny(turned[i]),
        diagonalOf(elementOf(inverseMoments, i, 3)),
        transposed(rotationOfAny(turned[i])),
      ].reduce(product),
    );
    const result = await floatsOf(device, buffers.result);
    checkClose('inertia', result, pack(world, 'symmetric'), 2e-4);
    same(result.subarray(0, 6), Array(6).fill(0));
  },

  async 'recipes.md#Snow'({ device }, run) {
    const random = seeded(1);
    const spectra = [
      [1, 1, 1],
      [1.005, 1, 0.98],
      [1.1, 1.1, 0.9],
      [0.9, 0.9, 0.9],
      [1.3, 1, 0.01],
      [1.2, 1, -0.5],
    ];
    const deformations = pack(each((i) => (i ? withValues(random, spectra[i % 6]) : IDENTITY)));
    const velocityGradients = randomFloats(9 * N, 2).map((value, k) => (k < 9 * 24 ? 0 : value));
    const plasticVolumes = randomFloats(N, 3).map((value) => 1 + 0.1 * value);
    const buffers = buffersOf(device, { deformations, velocityGradients, plasticVolumes, stresses: 6 * N });
    (await run(buffers)).job.run();
    const [before, C] = [unpack(deformations), unpack(velocityGradients)];
    const expected = each((i) => snow(before[i], C[i], plasticVolumes[i], 0.01));
    checkClose('F', await floatsOf(device, buffers.deformations), pack(expected.map(({ F }) => F)));
    checkClose(
      'Jp',
      await floatsOf(device, buffers.plasticVolumes),
      expected.map(({ Jp }) => Jp),
    );
    const stresses = unpack(await floatsOf(device, buffers.stresses), 'symmetric');
    expected.forEach(({ stress, h }, i) =>
      checkClose(
        'τ',
        stresses[i].map((value) => value / h),
        stress.map((value) => value / h),
        2e-5,
      ),
    );
    same(stresses[0], Array(9).fill(0));
  },

  async 'recipes.md#Corotated FEM'({ device }, run) {
    const random = seeded(1);
    const rest = each(() => withValues(random, [1.5, 1, 0.7]));
    // At rest, stretched, with two values equal, flat and inverted.
    const spectra = [
      [1, 1, 1],
      [1.5, 1.1, 0.6],
      [1.2, 1.2, 0.8],
      [1.3, 0.9, 0],
      [1.4, 1, -0.5],
    ];
    const corners = each((i) => {
      const origin = [0, 1, 2].map(() => random());
      return [
        ...origin,
        ...transposed(product(withValues(random, spectra[i % 5]), rest[i])).map((value, k) => value + origin[k % 3]),
      ].map(Math.fround);
    });
    const [restInverses, volumes] = [pack(rest.map(inverseOf)), randomFloats(N, 2).map((value) => value + 1.5)];
    // The vertices are stored backwards.
    const positions = Float32Array.from(unpack(corners.flat(), 'vec3').toReversed().flat());
    const tetrahedra = Uint32Array.from({ length: 4 * N }, (_, k) => 4 * N - 1 - k);
    const buffers = buffersOf(device, { positions, tetrahedra, restInverses, volumes, forces: 12 * N });
    (await run(buffers)).job.run();
    const inverses = unpack(restInverses);
    const expected = each((i) => differences((x) => -femEnergy(x, inverses[i], volumes[i]), corners[i]));
    checkClose('forces', await floatsOf(device, buffers.forces), expected.flat(), 5e-5);
  },

  async 'recipes.md#Splat projection'({ device }, run) {
    const { splats, cameraAt } = splatScene();
    const [buffers, camera] = [buffersOf(device, { splats, result: 4 * N }), cameraAt(0)];
    const { job } = await run({ ...buffers, camera });
    for (const angle of [0, 2]) {
      Object.assign(camera, cameraAt(angle));
      job.run();
      const found = await floatsOf(device, buffers.result);
      for (let i = 0; i < N; i++) {
        const [projected, exact] = [elementOf(found, i, 4), projectSplat(elementOf(splats, i, 10), camera)];
        assert.isBelow(relativeError(projected.slice(0, 3), exact.slice(0, 3)), 1e-3, `the inverse of splat ${i}`);
        assert.closeTo(projected[3] / exact[3], 1, 1e-5);
      }
    }
  },

  async 'recipes.md#Splat backward pass'({ device }, run) {
    const { splats, cameraAt } = splatScene();
    const [upstream, camera] = [randomFloats(3 * N, 2), cameraAt(1)];
    const forward = await run(
      { ...buffersOf(device, { splats, result: 4 * N }), camera },
      'recipes.md#Splat projection',
    );
    const buffers = buffersOf(device, { upstream, result: 10 * N });
    const { project, inputs, splat, field } = forward;
    (await run({ ...buffers, project, inputs, splat, field })).job.run();
    const found = await floatsOf(device, buffers.result);
    for (let i = 0; i < N; i++) {
      const loss = (values) =>
        elementOf(upstream, i, 3).reduce((total, weight, k) => total + weight * projectSplat(values, camera)[k], 0);
      const exact = differences(loss, elementOf(splats, i, 10), 1e-6);
      const size = Math.hypot(...exact) + 1e-4;
      // A needle's covariance is nearly singular, which f32 pays for twice.
      checkClose(
        `splat ${i}`,
        elementOf(found, i, 10).map((value) => value / size),
        exact.map((value) => value / size),
        i % 5 === 2 ? 2e-2 : 1e-3,
      );
    }
  },

  async 'recipes.md#Fluid stress'({ device }, run) {
    const densities = Float32Array.of(0, 2, 4, 4.001, 6);
    const particles = randomFloats(16 * 500, 1);
    const expected = new Float64Array(15);
    for (let i = 0; i < 500; i++) {
      const cell = (new Uint32Array(particles.buffer)[16 * i + 15] = i % 5);
      const [C] = unpack(particles.subarray(16 * i, 16 * i + 12), 'padded');
      const pressure = Math.max(0, 3 * ((densities[cell] / 4) ** 5 - 1));
      const stress = C.map((value, k) => 0.1 * (value + transposed(C)[k]) - pressure * IDENTITY[k]);
      apply(stress, particles.subarray(16 * i + 12)).forEach((force, k) => (expected[3 * cell + k] += force));
    }
    const buffers = [particles, densities, new Int32Array(15)].map((values) => bufferOf(device, values));
    await dispatch(device, (await run()).code, buffers, 8);
    const forces = Array.from(new Int32Array(await bytesOf(device, buffers[2])), (value) => value / 65_536);
    checkClose('forces', forces, expected, 2e-4);
  },
});
