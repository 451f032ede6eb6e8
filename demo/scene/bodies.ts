// The simulation: an orientation and a spin for each body, and the one job that advances them.
import { add, identity, mul, parameter, scale, sub, transpose, type Batch, type Context } from 'rank23';
import { rotationOf } from '../../bench/families.js';

export const PRODUCTS_PER_BODY = 3;

/** The correction below is for small turns, so a slow frame slows the scene down. */
const LONGEST_STEP = 1 / 20;

export interface Grid {
  readonly columns: number;
  /** The bodies that are drawn. Any others repeat them. */
  readonly drawn: number;
}

export interface Bodies {
  readonly orientations: Batch;
  advance(encoder: GPUCommandEncoder, seconds: number): void;
  destroy(): void;
}

/** Orientation and spin vary smoothly over the grid, so that waves run through it. */
function firstState({ columns, drawn }: Grid): Float32Array[] {
  const [orientations, spins] = [new Float32Array(9 * drawn), new Float32Array(9 * drawn)];
  for (let i = 0; i < drawn; i++) {
    const [u, v] = [(i % columns) / columns, Math.floor(i / columns) / columns];
    const half = 4 * Math.hypot(u - 0.62, v - 0.16) + 0.4;
    const turn = 2.5 * u + 3 * v;
    const axis = [0.8 * Math.cos(turn), 0.8 * Math.sin(turn), 0.6];
    orientations.set(
      rotationOf(axis[0] * Math.sin(half), axis[1] * Math.sin(half), axis[2] * Math.sin(half), Math.cos(half)),
      9 * i,
    );
    const [x, y, z] = [0.9 + 0.05 * Math.sin(5 * v), 0.6 + 0.05 * Math.cos(4 * u), 0.3];
    spins.set([0, z, -y, -z, 0, x, y, -x, 0], 9 * i);
  }
  return [orientations, spins];
}

export async function createBodies(ctx: Context, count: number, grid: Grid): Promise<Bodies> {
  const [R, spin] = firstState(grid).map((pattern) => {
    const batch = ctx.allocate(count);
    for (let first = 0; first < count; first += grid.drawn) {
      const part = ctx.wrap(batch.buffer, { offset: 36 * first, count: Math.min(grid.drawn, count - first) });
      part.write(pattern.subarray(0, 9 * part.count));
    }
    return batch;
  });
  const dt = parameter(0);
  const Q = mul(add(identity, scale(dt, spin)), R);
  // One Newton step towards the nearest rotation. It squares the error, so no drift builds up.
  const job = await ctx.prepare(scale(0.5, sub(scale(3, Q), mul(Q, transpose(Q), Q))), R);
  return {
    orientations: R,
    advance(encoder, seconds) {
      dt.value = Math.min(seconds, LONGEST_STEP);
      job.encode(encoder);
    },
    destroy: () => [job, R, spin].forEach((made) => made.destroy()),
  };
}
