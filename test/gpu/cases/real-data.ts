// The whole programs of the manual, on what real scans and meshes hold.
import { assert } from 'chai';
import { mul } from 'rank23';
import { Euler, Quaternion, Vector3 } from 'three';
import { checkClose } from '../../../bench/errors.js';
import { body, clouds } from '../../../bench/scenes.js';
import { casesFor } from '../../support/docs.js';
import { elastic, jointsOf, pointsOf, softBody } from '../../support/programs.js';
import { seeded } from '../../support/reference.js';
import { refuses, same } from '../harness.js';

const play = (frame, frames) => Array.from({ length: frames }, () => frame.forEach((job) => job.run()));
const grid = (side, at) => Array.from({ length: side * side }, (_, k) => at(k % side, Math.floor(k / side)));
const flat = (vectors) => Float32Array.from(vectors.flatMap((vector) => vector.toArray()));

/** A jittered, sheared and curved sheet, with its cotangent weights. Many of its triangles are obtuse. */
function obtuseSheet(side) {
  const random = seeded(5);
  const points = grid(
    side,
    (i, j) => new Vector3(i + 1.2 * j + 0.5 * random(), 0.6 * j + 0.3 * random(), Math.sin(i / 2)),
  );
  const lists = points.map(() => new Map());
  const triangles = grid(side - 1, (i, j) => i + side * j).flatMap((k) => [
    [k, k + 1, k + side + 1],
    [k, k + side + 1, k + side],
  ]);
  for (const triangle of triangles) {
    for (const corner of [0, 1, 2]) {
      const [o, a, b] = [0, 1, 2].map((n) => triangle[(corner + n) % 3]);
      const half = 0.5 / Math.tan(points[a].clone().sub(points[o]).angleTo(points[b].clone().sub(points[o])));
      lists[a].set(b, (lists[a].get(b) ?? 0) + half);
      lists[b].set(a, lists[a].get(b));
    }
  }
  let end = 0;
  return {
    rest: flat(points),
    starts: [0, ...lists.map(({ size }) => (end += size))],
    neighbours: Uint16Array.from(lists.flatMap((list) => [...list.keys()])),
    weights: lists.flatMap((list) => [...list.values()]),
    pinned: points.map((_, k) => [0, side - 1, points.length - 1].includes(k)),
  };
}

/** A body with a vertex that is in no tetrahedron, and one that is only in two flat ones. */
function withDefects(scene) {
  const [stray, onFace] = [scene.positions.length / 3, scene.positions.length / 3 + 1];
  const [a, b, c] = scene.tetrahedra;
  const centre = [0, 1, 2].map((axis) => [a, b, c].reduce((all, j) => all + scene.positions[3 * j + axis] / 3, 0));
  const flats = [
    [a, b, c, onFace],
    [a, a, b, onFace],
  ];
  return {
    ...scene,
    stray,
    positions: [...scene.positions, 0, 5, 0, ...centre],
    velocities: [...scene.velocities, 0, 0, 0, 0, 0, 0],
    inverseMasses: [...scene.inverseMasses, Infinity, Infinity],
    tetrahedra: [...scene.tetrahedra, ...flats.flat()],
    colours: [...scene.colours.map((colour) => Uint16Array.from(colour)), ...flats],
  };
}

export default casesFor({
  async 'registration leaves out points and normals that are NaN'(ctx, run) {
    const [clean, scene] = [clouds(300), clouds(300)];
    for (const [name, first] of [
      ['source', 1],
      ['source', 2],
      ['target', 2],
      ['normals', 5],
    ])
      for (let i = first; i < 300; i += 30) scene[name].fill(NaN, 3 * i, 3 * i + 1 + (i % 3));
    const { pose, search, toPoints, frame } = await run(scene, 'programs.md#Registration');
    const start = await pose.read();
    for (const jobs of [frame, [search, toPoints]]) {
      pose.write(start);
      play(jobs, 12);
      const moved = await ctx.read(mul(pose, ctx.upload(clean.source, { layout: 'vec3' })));
      const isKept = (_, k) => Math.floor(k / 3) % 20;
      checkClose('the end', moved.filter(isKept), clean.target.filter(isKept), 1e-5);
    }
  },

  async 'registration makes only the motions that a floor, or a floor and a wall, determine'(_ctx, run) {
    const floor = grid(12, (i, j) => [new Vector3(i / 4, j / 4, 0), new Vector3(0, 0, 1)]);
    const wall = grid(12, (i, j) => [new Vector3(-0.3, i / 4, 0.3 + j / 4), new Vector3(1, 0, 0)]);
    const off = new Vector3(0.01, 0.015, 0.02);
    for (const tilt of [new Euler(), new Euler(0.4, -0.7, 0.2)]) {
      for (const [pairs, step] of [
        [floor, new Vector3(0, 0, -0.02)],
        [[...floor, ...wall], new Vector3(-0.01, 0, -0.02)],
      ]) {
        const tilted = (vectors) => flat(vectors.map((vector) => vector.clone().applyEuler(tilt)));
        const scene = {
          source: tilted(pairs.map(([at]) => at.clone().add(off))),
          target: tilted(pairs.map(([at]) => at)),
          normals: tilted(pairs.map(([, normal]) => normal)),
          reach: 0.2,
        };
        const { pose, frame } = await run(scene, 'programs.md#Registration');
        play(frame, 5);
        const [x, y, z] = tilted([step]);
        checkClose('the pose', await pose.read(), [1, 0, 0, x, 0, 1, 0, y, 0, 0, 1, z], 1e-5);
      }
    }
  },

  async 'a mesh with negative cotangent weights stays at rest, and follows its handles'(_ctx, run) {
    const scene = obtuseSheet(6);
    assert.isAbove(scene.weights.filter((weight) => weight < 0).length, scene.weights.length / 5);
    const { X, frame } = await run({ ...scene, posed: scene.rest }, 'programs.md#As-rigid-as-possible deformation');
    play(frame, 50);
    checkClose('at rest', await X.read(), scene.rest, 1e-4);
    const shifted = scene.rest.map((x, k) => x + (k % 3 ? 0 : 0.3));
    X.write(shifted.map((x, k) => (scene.pinned[Math.floor(k / 3)] ? x : scene.rest[k])));
    play(frame, 400);
    checkClose('moved', await X.read(), shifted, 1e-2);
  },

  async 'flat tetrahedra and stray vertices leave the rest of a body alone'(_ctx, run) {
    const scene = { ...body(2), dt: 0.002 };
    for (const [heading, reference] of [
      ['An elastic body', elastic],
      ['An XPBD soft body', softBody],
    ]) {
      const flawed = withDefects(scene);
      const { X, frame } = await run(flawed, `programs.md#${heading}`);
      play(frame, 2);
      const found = await X.read();
      checkClose(heading, found.subarray(0, 3 * flawed.stray), reference(scene, 8)[0]);
      checkClose(
        'a free fall',
        found.subarray(3 * flawed.stray, 3 * flawed.stray + 3),
        [0, 5 - 36 * 9.81 * scene.dt ** 2, 0],
        1e-5,
      );
      assert.isTrue(found.every(Number.isFinite));
    }
  },

  async 'XPBD keeps a vertex with an inverse mass of 0 in place, and throws for a wrong colouring'(_ctx, run) {
    const scene = body(1);
    scene.inverseMasses[7] = 0;
    const { X, frame } = await run(scene, 'programs.md#An XPBD soft body');
    play(frame, 10);
    const found = await X.read();
    same(found.subarray(21), scene.positions.subarray(21));
    assert.isBelow(found[19], scene.positions[19] - 0.01, 'the others move');
    await refuses(run({ ...scene, colours: [scene.tetrahedra] }, 'programs.md#An XPBD soft body'), 'overlap');
  },

  async 'a chain that is on its target stays there, with any yaw within its limit'(_ctx, run) {
    const poses = [2, -2.9, Math.PI / 2, -Math.PI / 2, 0.3].map((yaw) =>
      [new Euler(0.5, yaw, 0.5), new Euler(0.4, 0, 0)].map((angles) => new Quaternion().setFromEuler(angles)),
    );
    const turns = [0, 1].map((joint) => flat(poses.map((pose) => pose[joint])));
    const scene = { turns, targets: flat(poses.map((pose) => jointsOf(pose).at(-1))), limits: [0.6, 3, 0.6, 1, 1, 1] };
    const { joints, frame } = await run(scene, 'programs.md#Inverse kinematics');
    play(frame, 1);
    for (const [joint, batch] of joints.entries()) {
      pointsOf(await batch.read(), 4).forEach((q, k) =>
        assert.isBelow(new Quaternion(...q).normalize().angleTo(poses[k][joint]), 1e-3, `chain ${k}`),
      );
    }
  },
});
