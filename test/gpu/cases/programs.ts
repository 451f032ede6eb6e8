import { assert } from 'chai';
import { mul, transpose } from 'rank23';
import { Quaternion, Vector3 } from 'three';
import { checkClose } from '../../../bench/errors.js';
import { body, chains, clouds, fluid, grains, jelly, sphere } from '../../../bench/scenes.js';
import { casesFor } from '../../support/docs.js';
import {
  deformed,
  elastic,
  heap,
  jointsOf,
  kernelShapes,
  materialPoints,
  pointsOf,
  reached,
  registered,
  softBody,
} from '../../support/programs.js';
import { compute, meter } from '../harness.js';

/** Plays frames in one submit, which must wait for nothing and create nothing. It gives the dispatches of one. */
function play({ device }, frame, frames = 1) {
  const seen = meter(device);
  const encoder = device.createCommandEncoder();
  for (let k = 0; k < frames; k++) for (const job of frame) job.encode(encoder);
  device.queue.submit([encoder.finish()]);
  assert.include(seen, { waits: 0, buffers: 0, groups: 0 });
  return seen.dispatches / frames;
}

export default casesFor({
  async 'programs.md#Registration'(ctx, run) {
    for (const [centre, tolerance] of [
      [[0, 0, 0], 1e-5],
      [[3000, -1000, 500], 2e-3],
    ]) {
      const scene = clouds(300, centre);
      const { P, pose, search, toPoints, frame } = await run(scene);
      const start = await pose.read();
      const about = (values) => Array.from(values, (x, k) => x - centre[k % 3]);
      const moved = async () => about(await compute(ctx, mul(pose, P), ctx.allocate(P.count, { layout: 'vec3' })));
      for (const [jobs, toPlanes] of [
        [[search, toPoints], false],
        [frame, true],
      ]) {
        pose.write(start);
        play(ctx, jobs);
        checkClose('one step', await moved(), about(registered(scene, toPlanes)), tolerance);
        play(ctx, jobs, 12);
        const isKept = (_, k) => Math.floor(k / 3) % 20;
        checkClose('the end', (await moved()).filter(isKept), about(scene.target).filter(isKept), tolerance);
      }
      // With no pair in reach, nothing moves.
      pose.write(start.with(3, 100));
      play(ctx, [search, toPoints, ...frame]);
      checkClose('no pairs', await pose.read(), start.with(3, 100));
    }
  },

  async 'programs.md#As-rigid-as-possible deformation'(ctx, run) {
    const scene = sphere(128, 4);
    const { X, frame } = await run(scene);
    play(ctx, frame, 3);
    checkClose('X', await X.read(), deformed(scene, 3));
  },

  async 'programs.md#An elastic body'(ctx, run) {
    const scene = body(2);
    const { X, V, frame } = await run(scene);
    play(ctx, frame, 5);
    const [positions, velocities] = elastic(scene, 20);
    assert.include(positions, 0, 'it has reached the floor');
    checkClose('X', await X.read(), positions);
    checkClose('V', await V.read(), velocities, 1e-3);
  },

  async 'programs.md#An XPBD soft body'(ctx, run) {
    const scene = { ...body(3), dt: 0.002 };
    const { X, V, frame } = await run(scene);
    assert.equal(play(ctx, frame, 2), 4 * (48 + 2));
    const [positions, velocities] = softBody(scene, 8);
    assert.include(positions, 0, 'it has reached the floor');
    checkClose('X', await X.read(), positions);
    checkClose('V', await V.read(), velocities, 2e-3);
  },

  async 'programs.md#The material point method'(ctx, run) {
    const scene = jelly(216, 12);
    const [positions, velocities, deformations] = materialPoints(scene, 40);
    assert.isAbove(Math.max(...deformations.filter((_, k) => k % 9 === 4).map((x) => 1 - x)), 0.05, 'it is squeezed');
    for (const resolution of [scene.resolution, undefined]) {
      const { X, V, F, frame } = await run({ ...scene, resolution });
      assert.equal(play(ctx, frame, 10), 4 * (resolution ? 5 : 6));
      checkClose('X', await X.read(), positions, 1e-5);
      checkClose('V', await V.read(), velocities, 1e-4);
      checkClose('F', await compute(ctx, transpose(F), ctx.allocate(F.count)), deformations, 1e-4);
    }
  },

  async 'programs.md#Grains'(ctx, run) {
    // In the smallest table, every cell is a neighbour, and has many grains.
    for (const scene of [grains(300, 3), grains(300, 16)]) {
      const { X, V, frame } = await run(scene);
      play(ctx, frame, 5);
      const [positions, velocities] = heap(scene, 20);
      checkClose('X', await X.read(), positions, 1e-5);
      checkClose('V', await V.read(), velocities, 1e-3);
    }
  },

  async 'programs.md#Anisotropic kernels'(ctx, run) {
    const scene = fluid(600, 5);
    const { G, frame } = await run(scene);
    play(ctx, frame);
    const expected = kernelShapes(scene);
    const round = expected.filter((shape) => shape[0] === 1).length;
    assert.isTrue(round > 5 && round < 100, 'the spray alone stays round');
    checkClose(
      'G',
      (await G.read()).map((x) => x * scene.h),
      expected.flat(),
    );
  },

  async 'programs.md#Inverse kinematics'(ctx, run) {
    const scene = chains(40);
    const { joints, frame } = await run(scene);
    play(ctx, frame);
    const turns = await Promise.all(joints.map(async (joint) => pointsOf(await joint.read(), 4)));
    const misses = pointsOf(scene.targets).map((target, i) => {
      const found = jointsOf(turns.map((ofJoint) => new Quaternion(...ofJoint[i])));
      const expected = jointsOf(reached(target, scene.limits));
      checkClose(`chain ${i}`, ...[found, expected].map((points) => points.flatMap((point) => point.toArray())));
      return found[4].distanceTo(new Vector3(...target));
    });
    assert.isBelow(Math.min(...misses), 1e-3, 'some are reached');
    assert.isAbove(Math.max(...misses), 0.1, 'some are out of reach');
  },
});
