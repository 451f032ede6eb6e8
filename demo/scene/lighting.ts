// The compute passes that light the particles and the floor, once a frame.
import { compileKernels, dispatchOf, type Dispatch } from '../gpu.js';
import { BOX } from '../mpm/bodies.js';
import { MARGIN } from '../mpm/plan.js';
import type { Simulation } from '../mpm/simulation.js';
import light from './light.wgsl?raw';
import shared from './shared.wgsl?raw';
import state from './state.wgsl?raw';

/** As in `spriteTexel`. */
const SPRITES_IN_A_ROW = 512;

export interface Lighting {
  readonly sprites: GPUTextureView;
  readonly floor: GPUTextureView;
  readonly update: Dispatch;
  destroy(): void;
}

export async function compileLighting(device: GPUDevice): Promise<(simulation: Simulation) => Lighting> {
  const kernels = await compileKernels(device, [state, shared, light].join('\n'), ['lightParticles', 'lightFloor']);
  return ({ plan, particles, nodes }) => {
    const world = device.createBuffer({ size: 32, usage: GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST });
    device.queue.writeBuffer(world, 0, Uint32Array.from(plan.nodes));
    device.queue.writeBuffer(world, 12, Float32Array.of(MARGIN, plan.resolution, plan.spacing ** -3));
    const usage = GPUTextureUsage.STORAGE_BINDING | GPUTextureUsage.TEXTURE_BINDING;
    const [width, height] = [BOX[0], BOX[2]].map((side) => 2 * side * plan.resolution);
    const textures = [
      device.createTexture({
        size: [4 * SPRITES_IN_A_ROW, Math.ceil(plan.count / SPRITES_IN_A_ROW)],
        format: 'rgba32float',
        usage,
      }),
      device.createTexture({ size: [width, height], format: 'rgba8unorm', usage }),
    ];
    const [sprites, floor] = textures.map((texture) => texture.createView());
    const dispatches = [
      dispatchOf(device, kernels[0], { 0: world, 1: particles, 2: nodes, 3: sprites }, [plan.count / 64]),
      dispatchOf(device, kernels[1], { 0: world, 2: nodes, 4: floor }, [width / 8, height / 8]),
    ];
    return {
      sprites,
      floor,
      update: (pass) => dispatches.forEach((dispatch) => dispatch(pass)),
      destroy: () => [world, ...textures].forEach((resource) => resource.destroy()),
    };
  };
}
