// The skinning recipe against three.js's SkinnedMesh, on a rig that is built here.
import {
  Bone,
  BufferAttribute,
  BufferGeometry,
  Matrix3,
  Matrix4,
  Skeleton,
  SkinnedMesh,
  Vector3,
} from 'three/src/Three.Core.js';
import { checkClose } from '../../../bench/errors.js';
import { unitQuaternion } from '../../../bench/families.js';
import { casesFor } from '../../support/docs.js';
import { seeded } from '../../support/reference.js';
import { bufferOf, floatsOf, meter } from '../harness.js';
import { assert } from 'chai';

// A spine with two arms and two legs. The root is not first.
const PARENTS = [2, 0, -1, 1, 3, 4, 1, 6, 7, 2, 9, 10, 2, 12, 13, 1];
const [CHARACTERS, VERTICES] = [7, 300];

// Weights in 255ths: whole, short by rounding, as little as 0.18 as in older glTF samples, too much, and none.
const SHARES = [
  [255, 0, 0, 0],
  [0, 200, 55, 0],
  [180, 25, 25, 25],
  [127, 127, 0, 0],
  [30, 10, 0, 6],
  [0, 0, 0, 1],
  [255, 40, 30, 0],
  [0, 0, 0, 0],
];

const random = seeded(1);
const three = (make) => [0, 1, 2].map(make);

function poseAtRandom(bones, mirrored) {
  return bones.flatMap((bone, k) => {
    bone.quaternion.fromArray(unitQuaternion(random).map(Math.fround));
    bone.position.fromArray(three(() => Math.fround(2 * random() - 1)));
    bone.scale.fromArray(
      three((axis) => Math.fround((0.8 + 0.4 * random()) * (mirrored && k === 2 && !axis ? -1 : 1))),
    );
    return [...bone.quaternion.toArray(), ...bone.position.toArray(), 0, ...bone.scale.toArray(), 0];
  });
}

/** The interleaved vertices, and the same for three.js, which cannot take a bad index. */
function buildMesh() {
  const bytes = new Uint8Array(32 * VERTICES);
  const [positions, normals, joints, weights] = [[], [], [], []];
  for (let i = 0; i < VERTICES; i++) {
    const [position, normal] = [0, 1].map(() => three(() => Math.fround(2 * random() - 1)));
    const shares = SHARES[i % SHARES.length];
    const isUsed = (k) => shares[k] || (!k && !shares.some(Boolean));
    const ofVertex = shares.map((_, k) => (isUsed(k) ? Math.floor(random() * PARENTS.length) : 0));
    new Float32Array(bytes.buffer).set([...position, ...normal], 8 * i);
    bytes.set([...ofVertex.map((joint, k) => (isUsed(k) ? joint : 255)), ...shares], 32 * i + 24);
    positions.push(...position);
    normals.push(normal);
    joints.push(...ofVertex);
    weights.push(...shares);
  }
  const geometry = new BufferGeometry()
    .setAttribute('position', new BufferAttribute(Float32Array.from(positions), 3))
    .setAttribute('skinIndex', new BufferAttribute(Uint8Array.from(joints), 4))
    .setAttribute(
      'skinWeight',
      new BufferAttribute(
        Float32Array.from(weights, (share) => share / 255),
        4,
      ),
    );
  const mesh = new SkinnedMesh(geometry);
  // As its glTF loader does.
  mesh.normalizeSkinWeights();
  return { bytes, normals, mesh };
}

/** three.js skins normals only in its shader, so this one comes from how it moves three nearby points. */
function skinnedVertex(mesh, i, normal) {
  const at = (...offset) =>
    mesh.applyBoneTransform(
      i,
      new Vector3().fromBufferAttribute(mesh.geometry.attributes.position, i).add(new Vector3(...offset)),
    );
  const position = at(0, 0, 0);
  const basis = new Matrix4().makeBasis(...[at(1, 0, 0), at(0, 1, 0), at(0, 0, 1)].map((point) => point.sub(position)));
  const turned = new Vector3(...normal).applyNormalMatrix(new Matrix3().getNormalMatrix(basis));
  return [...position, ...turned.multiplyScalar(Math.sign(basis.determinant()))];
}

export default casesFor({
  async 'recipes.md#Skinning a crowd'({ device }, run) {
    const { bytes, normals, mesh } = buildMesh();
    const bones = PARENTS.map(() => new Bone());
    bones.forEach((bone, k) => (bones[PARENTS[k]] ?? mesh).add(bone));
    poseAtRandom(bones);
    mesh.updateMatrixWorld(true);
    mesh.bind(new Skeleton(bones));
    const [poses, expected] = [[], []];
    for (let character = 0; character < CHARACTERS; character++) {
      poses.push(...poseAtRandom(bones, character === 3));
      mesh.updateMatrixWorld(true);
      expected.push(...normals.flatMap((normal, i) => skinnedVertex(mesh, i, normal)));
    }
    const skinned = bufferOf(device, new Float32Array(expected.length));
    const { jobs } = await run({
      skinned,
      characters: CHARACTERS,
      parents: PARENTS,
      poses: bufferOf(device, Float32Array.from(poses)),
      inverseBinds: bufferOf(device, Float32Array.from(mesh.skeleton.boneInverses.flatMap((m) => m.elements))),
      vertices: bufferOf(device, bytes),
    });
    const seen = meter(device);
    const encoder = device.createCommandEncoder();
    for (const job of jobs) job.encode(encoder);
    device.queue.submit([encoder.finish()]);
    assert.include(seen, { buffers: 0, waits: 0 });
    checkClose('skinned', await floatsOf(device, skinned), expected, 1e-4);
  },
});
