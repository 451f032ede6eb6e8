// The page side of the interop tests: docs/guide/interop.md, run with the real packages.
import {
  Color4,
  CreateSphere,
  FreeCamera,
  Scene,
  StandardMaterial,
  Vector3,
  VertexBuffer,
  WebGPUDataBuffer,
  WebGPUEngine,
} from '@babylonjs/core';
import * as tfBackend from '@tensorflow/tfjs-backend-webgpu';
import * as tf from '@tensorflow/tfjs-core';
import { assert } from 'chai';
import * as glMatrix from 'gl-matrix';
import * as rank23 from 'rank23';
import * as tsl from 'three/tsl';
import * as three from 'three/webgpu';
import * as typegpu from 'typegpu';
import * as d from 'typegpu/data';
import * as wgpuMatrix from 'wgpu-matrix';
import { checkClose } from '../../bench/errors.js';
import { runCase, same, watch } from '../gpu/harness.js';
import { runExample } from '../support/examples.js';
import { pack, products, smallIntegers, TURN_Z } from '../support/reference.js';

const MODULES = {
  rank23,
  'gl-matrix': glMatrix,
  'wgpu-matrix': wgpuMatrix,
  'three/tsl': tsl,
  'three/webgpu': three,
  typegpu,
  'typegpu/data': d,
  '@babylonjs/core': { CreateSphere, Scene, VertexBuffer, WebGPUDataBuffer, WebGPUEngine },
  '@tensorflow/tfjs-backend-webgpu': tfBackend,
  '@tensorflow/tfjs-core': tf,
};
const each = (make) => Array.from({ length: 50 }, (_, i) => [...make(i)]).flat();

/** Whether the left, the right, and the two ends of the vertical axis are lit, in 64×64 pixels of grey. */
const litIn = (pixels) =>
  [
    [13, 32],
    [51, 32],
    [32, 13],
    [32, 51],
  ].map(([x, y]) => pixels[4 * (64 * y + x)] > 128);

/** Draws a small square right of the centre. Tells what is lit. */
async function litBy(renderer, material, count) {
  const square = new three.PlaneGeometry(0.4, 0.4).translate(0.6, 0, 0);
  const mesh = Object.assign(new three.Mesh(square, material), { count, frustumCulled: false });
  const target = new three.RenderTarget(64, 64);
  renderer.setRenderTarget(target);
  renderer.render(new three.Scene().add(mesh), new three.OrthographicCamera(-1, 1, 1, -1, -1, 1));
  return litIn(await renderer.readRenderTargetPixelsAsync(target, 0, 0, 64, 64));
}

const CASES = {
  async 'interop.md#gl-matrix'(_ctx, run) {
    const { mat3 } = glMatrix;
    checkClose(
      'placed',
      (await run({ count: 50 })).placed,
      each((i) => mat3.rotate([], mat3.fromTranslation([], [640, 360]), i)),
    );
  },

  async 'interop.md#wgpu-matrix'(_ctx, run) {
    const { mat3 } = wgpuMatrix;
    checkClose(
      'placed',
      (await run({ count: 50 })).placed,
      each((i) => mat3.multiply(mat3.translation([640, 360]), mat3.rotation(i))),
    );
  },

  async 'interop.md#three.js'(ctx, run) {
    // One instance leaves the square where it is, and one mirrors it.
    const local = ctx.upload([...new three.Matrix3().elements, ...new three.Matrix3().makeRotation(Math.PI).elements]);
    const parent = ctx.upload(new three.Matrix3().elements);
    const { renderer, material, job } = await run({ canvas: document.createElement('canvas'), local, parent });
    const lit = () => (job.run(), litBy(renderer, material, 2));
    assert.deepEqual(await lit(), [true, true, false, false]);
    parent.write(pack([TURN_Z]));
    assert.deepEqual(await lit(), [false, false, true, true]);
  },

  async 'interop.md#A formula in three.js'({ device }, run) {
    const renderer = new three.WebGPURenderer({ device, canvas: document.createElement('canvas') });
    await renderer.init();
    const { material, mirror } = await run();
    material.side = three.DoubleSide;
    assert.deepEqual(await litBy(renderer, material, 1), [true, false, false, false]);
    // A product brings helper functions with it.
    const turned = rank23.formula(mirror.inputs, ({ p, n }) => {
      const M = rank23.matrix(n, rank23.cross(rank23.vector(0, 0, 1), n), rank23.vector(0, 0, 1));
      const general = rank23.add(M, rank23.mul(1e-6, rank23.outer(p, n)));
      return rank23.mul(rank23.mul(general, general), p);
    });
    const code = rank23.generateFunction({ name: 'turned', formula: turned });
    assert.include(code, 'fn rank23_scheme_turned');
    const other = new three.MeshBasicNodeMaterial();
    other.positionNode = tsl.wgslFn(code)({ p: tsl.positionLocal, n: tsl.vec3(0, 1, 0) });
    assert.deepEqual(await litBy(renderer, other, 1), [true, false, false, false]);
  },

  async 'interop.md#Babylon.js'(_ctx, run) {
    const canvas = Object.assign(document.createElement('canvas'), { width: 64, height: 64 });
    const { engine, scene, mesh, ctx, F } = await run({ canvas });
    ctx.device.pushErrorScope('validation');
    const frame = { mode: FreeCamera.ORTHOGRAPHIC_CAMERA, orthoLeft: -1, orthoRight: 1, orthoBottom: -1, orthoTop: 1 };
    Object.assign(new FreeCamera('eye', new Vector3(0, 0, -5), scene), frame);
    scene.clearColor = new Color4(0, 0, 0, 1);
    mesh.material = new StandardMaterial('white', scene);
    mesh.material.emissiveColor.setAll(1);
    await scene.whenReadyAsync();
    const lit = async (x, y) => {
      F.value = [x, 0, 0, 0, y, 0, 0, 0, 1];
      engine.beginFrame();
      scene.render();
      const pixels = engine.readPixels(0, 0, 64, 64);
      engine.endFrame();
      return litIn(await pixels);
    };
    // The ball has radius 0.5, and the four pixels lie at 0.6.
    assert.deepEqual(await lit(1, 1), [false, false, false, false]);
    assert.deepEqual(await lit(2, 1), [true, true, false, false]);
    assert.deepEqual(await lit(1, 2), [false, false, true, true]);
    assert.isUndefined((await ctx.device.popErrorScope())?.message);
    ctx.destroy();
    engine.dispose();
  },

  async 'interop.md#TypeGPU'(_ctx, run) {
    const a = smallIntegers(27, 1);
    const { squares } = await run({ matrices: [0, 9, 18].map((at) => d.mat3x3f(...a.subarray(at, at + 9))) });
    same(
      (await squares.read()).flatMap(({ columns }) =>
        [0, 1, 2].flatMap((k) => [columns[k].x, columns[k].y, columns[k].z]),
      ),
      products(a, a),
    );
  },

  async 'interop.md#TensorFlow.js'(_ctx, run) {
    const [a, b] = [1, 2].map((seed) => smallIntegers(9000, seed));
    const { tensor, ctx, C } = await run({ a, b });
    let sawOurs = false;
    watch(
      ctx.device,
      'createBindGroup',
      (_group, [{ entries }]) => (sawOurs ||= entries.some(({ resource }) => resource.buffer === C.buffer)),
    );
    same(
      await tf.mul(tensor, 2).data(),
      products(a, b, 'row-major').map((value) => 2 * value),
    );
    assert.isTrue(sawOurs, 'TF.js bound our buffer itself');
  },
};

export async function check(key) {
  await runCase(async (t) => {
    const ctx = await t.context();
    await CASES[key](ctx, (given) => runExample(key, MODULES, { ctx, device: ctx.device, ...given }));
  }, navigator.gpu);
  return 'passed';
}
