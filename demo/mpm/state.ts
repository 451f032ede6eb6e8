// The batches and the parameters of the simulation. What depends on the count is a parameter, so all counts share shaders.
import { f32, parameter, u32, type Batch, type Context, type Expression, type Parameter } from 'rank23';
import { PARTICLE } from './particles.js';
import { GRAVITY, MARGIN, type Plan } from './plan.js';

export type Scalar = Expression<'scalar', Float32Array>;
export type Vector = Expression<'vector', Float32Array>;
export type Index = Expression<'scalar', Uint32Array>;

export interface State {
  /** The fields of the particles: position, velocity, deformation, plastic volume, and 1 for snow. */
  readonly X: Batch<'vector'>;
  readonly V: Batch<'vector'>;
  readonly F: Batch<'matrix'>;
  readonly Jp: Batch<'scalar'>;
  readonly snow: Batch<'scalar'>;
  /** How the momentum that a particle gives a node changes with the node's offset. */
  readonly affine: Batch<'matrix'>;
  /** The velocity and the mass of each node. */
  readonly U: Batch<'vector'>;
  readonly M: Batch<'scalar'>;
}

/** The particles and the nodes are in the renderer's buffers, as the structs of scene/state.wgsl. */
export function stateIn(ctx: Context, particles: GPUBuffer, nodes: GPUBuffer, count: number): State {
  const field = (name: keyof typeof PARTICLE): { offset: number; stride: number; count: number } => ({
    offset: 4 * PARTICLE[name],
    stride: 4 * PARTICLE.floats,
    count,
  });
  return {
    X: ctx.wrap(particles, { layout: 'vec3', ...field('position') }),
    V: ctx.wrap(particles, { layout: 'vec3', ...field('velocity') }),
    F: ctx.wrap(particles, { layout: 'padded', ...field('F') }),
    Jp: ctx.wrap(particles, { layout: 'scalar', ...field('Jp') }),
    snow: ctx.wrap(particles, { layout: 'scalar', ...field('snow') }),
    affine: ctx.allocate(count),
    U: ctx.wrap(nodes, { layout: 'vec3', stride: 16 }),
    M: ctx.wrap(nodes, { layout: 'scalar', offset: 12, stride: 16 }),
  };
}

export interface World {
  /** The nodes along each axis, and the steps in the index that they make. */
  readonly sides: Expression<'vector', Uint32Array>;
  readonly strides: Expression<'vector', Uint32Array>;
  /** Two corners of the box, in cells. */
  readonly near: Vector;
  readonly far: Vector;
  /** The cells in a unit of length, the seconds in a step, and the cells a step in a unit of speed. */
  readonly resolution: Scalar;
  readonly dt: Scalar;
  readonly perSpeed: Scalar;
  readonly gravity: Scalar;
  /** The mass of a cell that is full of material at rest. */
  readonly density: Scalar;
  readonly spoon: Record<'origin' | 'direction' | 'velocity', Parameter<'vector'>> & { radius: Parameter<'scalar'> };
  readonly whirl: Parameter<'scalar'>;
}

export function worldFor({ nodes: [x, y, z], resolution, dt, spacing }: Plan): World {
  const scalar = (value: number): Scalar => f32(parameter(value));
  const vec3 = (...values: number[]): Parameter<'vector'> => parameter(values, { layout: 'vec3' });
  return {
    sides: u32(vec3(x, y, z)),
    strides: u32(vec3(1, x, x * y)),
    near: f32(vec3(MARGIN, MARGIN, MARGIN)),
    far: f32(vec3(...[x, y, z].map((side) => side - 1 - MARGIN))),
    resolution: scalar(resolution),
    dt: scalar(dt),
    perSpeed: scalar(dt * resolution),
    gravity: scalar(GRAVITY),
    density: scalar(spacing ** -3),
    spoon: { origin: vec3(0, 0, 0), direction: vec3(0, 0, 1), velocity: vec3(0, 0, 0), radius: parameter(0) },
    whirl: parameter(0),
  };
}
