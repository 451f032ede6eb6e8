// The recipes of docs/guide/recipes.md, each beside the kernel that a careful author would write for it.
import {
  add,
  cofactor,
  determinant,
  identity,
  inverse,
  mul,
  parameter,
  scale,
  transpose,
  type Context,
  type Job,
} from 'rank23';
import { randomFloats, seeded, unitQuaternion } from './families.js';
import { PACKED, type Source } from './handwritten.js';

export interface Recipe {
  readonly name: string;
  readonly source: Source;
  /** The contents of each buffer, in the order of the source's bindings. */
  data(count: number): Float32Array[];
  prepare(ctx: Context, buffers: GPUBuffer[], count: number): Promise<Job>;
  /** The same with its derivative left to `gradient`. */
  byGradient?: Recipe['prepare'];
}

function quaternions(count: number): Float32Array {
  const random = seeded(1);
  const values = new Float32Array(4 * count);
  for (let i = 0; i < count; i++) values.set(unitQuaternion(random), 4 * i);
  return values;
}

/** Random matrices with a heavy diagonal, so that they invert well. */
const invertible = (count: number, size: number, column: number): Float32Array =>
  randomFloats(count * size, 3).map((value, k) => ((k % size) % (column + 1) ? value : value + 4));

const ROTATION = `fn rotation(q: vec4f) -> mat3x3f {
  let d = q.xyz + q.xyz;
  let s = q.xyz * d;
  let m = q.xxy * d.yzz;
  let w = q.w * d;
  return mat3x3f(1 - (s.y + s.z), m.x + w.z, m.y - w.y, m.x - w.z, 1 - (s.x + s.z), m.z + w.x, m.y + w.y, m.z - w.x, 1 - (s.x + s.y));
}`;

export const RECIPES: Recipe[] = [
  {
    name: 'World inverse inertia',
    source: {
      bindings: { q: 'vec4f', inertia: 'array<f32, 3>', world: 'mat3x3f' },
      declarations: ROTATION,
      body: `let r = rotation(q[i]);
        let d = inertia[i];
        world[i] = mat3x3f(r[0] * (1 / d[0]), r[1] * (1 / d[1]), r[2] * (1 / d[2])) * transpose(r);`,
    },
    data: (count) => [
      quaternions(count),
      randomFloats(3 * count, 2).map((value) => value + 2),
      new Float32Array(12 * count),
    ],
    prepare(ctx, [q, inertia, world], count) {
      const R = ctx.wrap(q, { count, layout: 'quaternion' });
      const I = ctx.wrap(inertia, { count, layout: 'diagonal' });
      return ctx.prepare(
        mul(R, inverse(I, { singular: 0 }), transpose(R)),
        ctx.wrap(world, { count, layout: 'padded' }),
      );
    },
  },
  {
    name: 'Splat covariance',
    source: {
      bindings: { q: 'vec4f', scales: 'array<f32, 3>', covariance: 'array<f32, 6>' },
      declarations: ROTATION,
      body: `let r = rotation(q[i]);
        let s = scales[i];
        let m = transpose(mat3x3f(r[0] * s[0], r[1] * s[1], r[2] * s[2]));
        covariance[i] = array(dot(m[0], m[0]), dot(m[0], m[1]), dot(m[0], m[2]), dot(m[1], m[1]), dot(m[1], m[2]), dot(m[2], m[2]));`,
    },
    data: (count) => [quaternions(count), randomFloats(3 * count, 2), new Float32Array(6 * count)],
    prepare(ctx, [q, scales, covariance], count) {
      const M = mul(ctx.wrap(q, { count, layout: 'quaternion' }), ctx.wrap(scales, { count, layout: 'diagonal' }));
      return ctx.prepare(mul(M, transpose(M)), ctx.wrap(covariance, { count, layout: 'symmetric' }));
    },
  },
  {
    name: 'MPM update',
    source: {
      bindings: { C: 'mat3x3f', particles: 'Particle' },
      declarations: 'struct Particle { position: vec3f, mass: f32, velocity: vec3f, volume: f32, F: mat3x3f }',
      body: 'particles[i].F = (mat3x3f(1, 0, 0, 0, 1, 0, 0, 0, 1) + 0.001 * C[i]) * particles[i].F;',
    },
    data: (count) => [randomFloats(12 * count, 1), randomFloats(20 * count, 2)],
    prepare(ctx, [affine, particles], count) {
      const C = ctx.wrap(affine, { count, layout: 'padded' });
      const F = ctx.wrap(particles, { count, layout: 'padded', offset: 32, stride: 80 });
      return ctx.prepare(mul(add(identity, scale(parameter(0.001), C)), F), F);
    },
  },
  {
    name: 'FEM gradient',
    source: {
      bindings: { Ds: 'Packed', DmInverse: 'Packed', F: 'Packed', J: 'f32' },
      outputs: 2,
      declarations: PACKED,
      body: 'let f = load(Ds[i]) * load(DmInverse[i]); F[i] = store(f); J[i] = determinant(f);',
    },
    data: (count) => [
      randomFloats(9 * count, 1),
      randomFloats(9 * count, 2),
      new Float32Array(9 * count),
      new Float32Array(count),
    ],
    prepare(ctx, buffers, count) {
      const [Ds, DmInverse, out] = buffers.slice(0, 3).map((buffer) => ctx.wrap(buffer, { count }));
      const F = mul(Ds, DmInverse);
      return ctx.prepare([F, determinant(F)], [out, ctx.wrap(buffers[3], { count, layout: 'scalar' })]);
    },
  },
  {
    name: 'Normal matrices',
    source: {
      bindings: { models: 'mat4x4f', normals: 'mat3x3f' },
      body: `let m = models[i];
        normals[i] = mat3x3f(cross(m[1].xyz, m[2].xyz), cross(m[2].xyz, m[0].xyz), cross(m[0].xyz, m[1].xyz));`,
    },
    data: (count) => [invertible(count, 16, 4), new Float32Array(12 * count)],
    prepare: (ctx, [models, normals], count) =>
      ctx.prepare(
        cofactor(ctx.wrap(models, { count, layout: 'mat4' })),
        ctx.wrap(normals, { count, layout: 'padded' }),
      ),
  },
  {
    name: 'Homography',
    source: {
      bindings: { H: 'Packed', points: 'vec2f', mapped: 'vec2f' },
      declarations: PACKED,
      body: 'let p = load(H[0]) * vec3f(points[i], 1); mapped[i] = p.xy / p.z;',
    },
    data: (count) => [invertible(1, 9, 3), randomFloats(2 * count, 1), new Float32Array(2 * count)],
    prepare(ctx, [H, ...rest], count) {
      const [points, mapped] = rest.map((buffer) => ctx.wrap(buffer, { count, layout: 'point' }));
      return ctx.prepare(mul(ctx.wrap(H, { count: 1 }), points), mapped);
    },
  },
];
