// The simulation's buffers, and its two jobs a step.
import type { Context } from 'rank23';
import type { Vector } from './bodies.js';
import { firstParticles, PARTICLE } from './particles.js';
import { planFor, type Plan } from './plan.js';
import { stateIn, worldFor } from './state.js';
import { prepareStep } from './step.js';

/** A rod that drags the material near it. In the box's own units, and seconds. */
export interface Spoon {
  readonly origin: Vector;
  /** Of length 1. */
  readonly direction: Vector;
  readonly radius: number;
  readonly velocity: Vector;
}

export interface Stirring {
  readonly spoon?: Spoon;
  /** From 0 to 1, the strength of a whirlwind in the middle of the box. */
  readonly whirl?: number;
}

export interface Simulation {
  readonly plan: Plan;
  /** For the renderer, as scene/state.wgsl declares them. */
  readonly particles: GPUBuffer;
  readonly nodes: GPUBuffer;
  /** Submits the steps, and does not wait. */
  advance(steps: number, stirring?: Stirring): void;
  reset(): void;
  destroy(): void;
}

const NO_SPOON: Spoon = { origin: [0, 0, 0], direction: [0, 0, 1], radius: 0, velocity: [0, 0, 0] };

export async function createSimulation(ctx: Context, count: number): Promise<Simulation> {
  const { device } = ctx;
  const plan = planFor(count);
  const usage = GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC | GPUBufferUsage.COPY_DST;
  const particles = device.createBuffer({ size: 4 * PARTICLE.floats * count, usage });
  const nodes = device.createBuffer({ size: plan.nodes.reduce((bytes, side) => bytes * side, 16), usage });
  const [state, world] = [stateIn(ctx, particles, nodes, count), worldFor(plan)];
  const [toGrid, toParticles] = await prepareStep(ctx, state, world);

  function stir({ spoon = NO_SPOON, whirl = 0 }: Stirring = {}): void {
    for (const name of ['origin', 'direction', 'velocity'] as const) world.spoon[name].value = spoon[name];
    world.spoon.radius.value = spoon.radius;
    world.whirl.value = whirl;
  }

  /** A step ends on the grid, from which the renderer takes its shadows. */
  function advance(steps: number, stirring?: Stirring): void {
    stir(stirring);
    const encoder = device.createCommandEncoder();
    const pass = encoder.beginComputePass();
    for (let step = 0; step < steps; step++) {
      toParticles.encode(pass);
      toGrid.encode(pass);
    }
    pass.end();
    device.queue.submit([encoder.finish()]);
  }

  const first = firstParticles(plan);
  function reset(): void {
    device.queue.writeBuffer(particles, 0, first);
    state.affine.write(new Float32Array(9 * count));
    stir();
    toGrid.run();
  }

  reset();
  const destroy = (): void => [toGrid, toParticles, state.affine, particles, nodes].forEach((part) => part.destroy());
  return { plan, particles, nodes, advance, reset, destroy };
}
