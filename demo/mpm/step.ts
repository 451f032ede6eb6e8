import {
  abs,
  add,
  clamp,
  div,
  dot,
  entry,
  f32,
  floor,
  gather,
  indices,
  less,
  mul,
  outer,
  pow,
} from 'rank23';
import {
  remainder,
  select,
  sub,
  sum,
  u32,
  vector,
  type Context,
  type Job,
} from 'rank23';
import { nodeVelocity } from './forces.js';
import { material } from './material.js';
import type {
  Index,
  Scalar,
  State,
  Vector,
  World,
} from './state.js';

// One step of MLS-MPM. Lengths are in cells,
// times in steps and masses in particles.

interface Node {
  index: Index;
  weight: Scalar;
  offset: Vector; // from the particle
}

export function prepareStep(
  ctx: Context,
  state: State,
  world: World,
): Promise<[toGrid: Job, toParticles: Job]> {
  const { X, V, F, Jp, snow, affine, U, M } = state;
  const { sides, strides, dt, perSpeed } = world;
  const corner = floor(sub(X, 0.5));

  // Node k of a particle's 27.
  function stencil(k: Index): Node {
    const place = remainder(div(k, vector(1, 3, 9)), 3);
    const offset = add(sub(corner, X), f32(place));
    const r = abs(offset);
    const inner = sub(0.75, pow(r, 2));
    const tail = mul(0.5, pow(sub(1.5, r), 2));
    const w = select(tail, inner, less(r, 0.5));
    return {
      index: dot(add(u32(corner), place), strides),
      weight: mul(entry(w, 0), entry(w, 1), entry(w, 2)),
      offset,
    };
  }

  // Particles to the grid, in one pass of atomics.
  const toNodes = {
    by: (k: Index): Index => stencil(k).index,
    count: U.count,
    resolution: 2 ** -20,
  };
  const weight = (k: Index): Scalar => stencil(k).weight;
  const carried = (k: Index): Vector =>
    mul(weight(k), add(V, mul(affine, stencil(k).offset)));
  const mass = sum(27, weight, toNodes);
  const momentum = sum(27, carried, toNodes);

  // Gravity, stirring and the walls.
  const node = div(indices(U.count), strides);
  const place = f32(remainder(node, sides));
  const u = nodeVelocity(world, place, mass, momentum);

  // The grid to particles.
  const share = (k: Index): Vector =>
    mul(weight(k), gather(U, stencil(k).index));
  const v = sum(27, share);
  const C = sum(27, (k) =>
    outer(share(k), mul(4, stencil(k).offset)),
  );
  const around = sum(27, (k) =>
    mul(weight(k), gather(M, stencil(k).index)),
  );
  const density = div(around, world.density);
  const next = material({
    F,
    C: div(C, dt),
    Jp,
    density,
    snow,
    dt,
  });
  const x = clamp(add(X, v), world.near, world.far);
  const push = mul(4, perSpeed, perSpeed, next.stress);

  return Promise.all([
    ctx.prepare([select(0, u, less(0, mass)), mass], [U, M]),
    ctx.prepare(
      [x, v, next.F, next.Jp, sub(C, push)],
      [X, V, F, Jp, affine],
    ),
  ]);
}
