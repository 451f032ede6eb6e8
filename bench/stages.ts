// Whole stages from docs/guide/recipes.md, each beside the kernel that a careful author would write for it. Those
// kernels paste in shaders/svd.wgsl or shaders/polar.wgsl, since we know of no faster one that is right.
import * as r from 'rank23';
import type { Context, Expression, Job } from 'rank23';
import polarSource from '../shaders/polar.wgsl?raw';
import svdSource from '../shaders/svd.wgsl?raw';
import { IDENTITY, randomFloats } from './families.js';
import { PACKED } from './handwritten.js';
import type { Recipe } from './recipes.js';

const { add, determinant, diagonal, div, entry, mul, pow, sub, transpose, vector } = r;
type Matrix = Expression<'matrix', Float32Array>;

const [MU, LAMBDA] = [2, 3];

const nearIdentity = (count: number, seed: number, by: number): Float32Array =>
  randomFloats(9 * count, seed).map((value, k) => IDENTITY[k % 9] + by * value);

const snow = r.formula({ F: 'matrix', C: 'matrix', Jp: 'scalar', dt: 'scalar' }, ({ F, C, Jp, dt }) => {
  const { U, S, V } = r.svd(mul(add(r.identity, mul(dt, C)), F));
  const elastic = r.clamp(S, 1 - 0.025, 1 + 0.0075);
  const J = determinant(diagonal(elastic));
  const plastic = div(mul(Jp, determinant(diagonal(S))), J);
  const hardening = r.exp(mul(10, sub(1, plastic)));
  const principal = mul(hardening, add(mul(2, MU, sub(pow(elastic, 2), elastic)), mul(LAMBDA, J, sub(J, 1))));
  return { F: mul(U, diagonal(elastic), transpose(V)), Jp: plastic, stress: mul(U, diagonal(principal), transpose(U)) };
});

const SNOW: Recipe = {
  name: 'Snow',
  source: {
    bindings: { C: 'Packed', F: 'Packed', Jp: 'f32', stress: 'array<f32, 6>' },
    outputs: 3,
    declarations: PACKED + svdSource,
    body: `let d = svd((mat3x3f(1, 0, 0, 0, 1, 0, 0, 0, 1) + 0.001 * load(C[i])) * load(F[i]));
      let s = clamp(d.S, vec3f(0.975), vec3f(1.0075));
      let J = s.x * s.y * s.z;
      let plastic = Jp[i] * (d.S.x * d.S.y * d.S.z) / J;
      let p = exp(10 * (1 - plastic)) * (${2 * MU} * (s * s - s) + ${LAMBDA} * J * (J - 1));
      F[i] = store(mat3x3f(d.U[0] * s.x, d.U[1] * s.y, d.U[2] * s.z) * transpose(d.V));
      Jp[i] = plastic;
      let u = transpose(d.U);
      let x = u[0] * p; let y = u[1] * p;
      stress[i] = array(dot(x, u[0]), dot(x, u[1]), dot(x, u[2]), dot(y, u[1]), dot(y, u[2]), dot(u[2] * p, u[2]));`,
  },
  data: (count) => [
    randomFloats(9 * count, 1),
    nearIdentity(count, 2, 0.02),
    new Float32Array(count).fill(1),
    new Float32Array(6 * count),
  ],
  prepare(ctx, [C, F, Jp, stress], count) {
    const state = { F: ctx.wrap(F, { count }), Jp: ctx.wrap(Jp, { count, layout: 'scalar' }) };
    const results = snow({ ...state, C: ctx.wrap(C, { count }), dt: r.parameter(0.001) });
    return ctx.prepare(results, { ...state, stress: ctx.wrap(stress, { count, layout: 'symmetric' }) });
  },
};

/** The first Piola stress of the corotated energy, derived by hand and by `gradient`. */
const STRESSES = {
  derived: (F: Matrix): Matrix =>
    add(mul(2 * MU, sub(F, r.polar(F).R)), mul(LAMBDA, sub(determinant(F), 1), r.cofactor(F))),
  gradient(F: Matrix): Matrix {
    const stretch = sub(F, r.polar(F).R);
    return r.gradient(add(mul(MU, r.dot(stretch, stretch)), mul(LAMBDA / 2, pow(sub(determinant(F), 1), 2))), F);
  },
};

function prepareFem(ctx: Context, buffers: GPUBuffer[], count: number, stress: (F: Matrix) => Matrix): Promise<Job> {
  const [tetrahedra, positions, restInverses, volumes, forces] = buffers;
  const X = ctx.wrap(positions, { layout: 'vec3' });
  const [x0, x1, x2, x3] = [0, 4, 8, 12].map((offset) =>
    r.gather(X, ctx.wrap(tetrahedra, { count, layout: 'scalar', type: 'u32', offset, stride: 16 })),
  );
  const DmInverse = ctx.wrap(restInverses, { count });
  const F = mul(r.matrix(sub(x1, x0), sub(x2, x0), sub(x3, x0)), DmInverse);
  const H = mul(-1, ctx.wrap(volumes, { count, layout: 'scalar' }), stress(F), transpose(DmInverse));
  const three = [0, 1, 2].map((k) => r.column(H, k));
  const outs = [0, 12, 24, 36].map((offset) => ctx.wrap(forces, { count, layout: 'vec3', offset, stride: 48 }));
  return ctx.prepare([mul(-1, add(...three)), ...three], outs);
}

/** A strip of tetrahedra, each a unit one with its vertices moved a little. */
function femData(count: number): Float32Array[] {
  const jitter = randomFloats(3 * (count + 3), 1);
  const positions = jitter.map((value, k) => 0.1 * value + Number(Math.floor(k / 3) % 4 === (k % 3) + 1));
  const tetrahedra = Uint32Array.from({ length: 4 * count }, (_, k) => (k >> 2) + (((k % 4) - (k >> 2)) & 3));
  return [
    new Float32Array(tetrahedra.buffer),
    positions,
    nearIdentity(count, 2, 0.2),
    new Float32Array(count).fill(1 / 6),
    new Float32Array(12 * count),
  ];
}

const FEM: Recipe = {
  name: 'Corotated FEM',
  source: {
    bindings: {
      tetrahedra: 'vec4u',
      positions: 'array<f32, 3>',
      restInverses: 'Packed',
      volumes: 'f32',
      forces: 'array<f32, 12>',
    },
    declarations: `${PACKED}${polarSource}
      fn at(k: u32) -> vec3f { let p = positions[k]; return vec3f(p[0], p[1], p[2]); }`,
    body: `let t = tetrahedra[i];
      let x0 = at(t.x);
      let D = load(restInverses[i]);
      let F = mat3x3f(at(t.y) - x0, at(t.z) - x0, at(t.w) - x0) * D;
      let cofactors = mat3x3f(cross(F[1], F[2]), cross(F[2], F[0]), cross(F[0], F[1]));
      let P = ${2 * MU} * (F - polar(F).R) + ${LAMBDA} * (dot(F[0], cofactors[0]) - 1) * cofactors;
      let H = -volumes[i] * (P * transpose(D));
      let f = -(H[0] + H[1] + H[2]);
      forces[i] = array(f.x, f.y, f.z, H[0].x, H[0].y, H[0].z, H[1].x, H[1].y, H[1].z, H[2].x, H[2].y, H[2].z);`,
  },
  data: femData,
  prepare: (ctx, buffers, count) => prepareFem(ctx, buffers, count, STRESSES.derived),
  byGradient: (ctx, buffers, count) => prepareFem(ctx, buffers, count, STRESSES.gradient),
};

export const project = r.formula(
  { centre: 'vector', logScales: 'vector', q: 'quaternion', view: 'transform', fx: 'scalar', fy: 'scalar' },
  ({ centre, logScales, q, view, fx, fy }) => {
    const t = mul(view, centre);
    const [x, y, z] = [0, 1, 2].map((k) => entry(t, k));
    const J = div(r.matrix(vector(fx, 0, 0), vector(0, fy, 0), div(vector(mul(fx, x), mul(fy, y), 0), mul(-1, z))), z);
    const T = mul(J, r.linear(view), r.rotation(q), diagonal(r.exp(logScales)));
    const S = mul(T, transpose(T));
    const [a, b, c] = [add(entry(S, 0, 0), 0.3), entry(S, 0, 1), add(entry(S, 1, 1), 0.3)];
    const largest = add(mul(0.5, add(a, c)), r.length(vector(mul(0.5, sub(a, c)), b, 0)));
    return { conic: div(vector(c, mul(-1, b), a), sub(mul(a, c), pow(b, 2))), radius: mul(3, r.sqrt(largest)) };
  },
);

/** A turn about y, and a step back. */
export const CAMERA: number[] = [0.6, 0, -0.8, 0, 0, 1, 0, 0, 0.8, 0, 0.6, 0, 0.25, -0.5, 6, 1];

/** Ten values each: a centre, log-scales, and a quaternion with w first. */
export const splatData = (count: number): Float32Array =>
  randomFloats(10 * count, 1).map((value, k) => (k % 10 >= 3 && k % 10 < 6 ? value - 4 : value));

export const SPLATS: Recipe = {
  name: 'Splat projection',
  source: {
    bindings: { cameras: 'mat4x4f', splats: 'array<f32, 10>', result: 'vec4f' },
    body: `let s = splats[i];
      let view = cameras[0];
      let W = mat3x3f(view[0].xyz, view[1].xyz, view[2].xyz);
      let t = W * vec3f(s[0], s[1], s[2]) + view[3].xyz;
      let q = vec4f(s[7], s[8], s[9], s[6]);
      let d = q.xyz * (2 / dot(q, q));
      let e = q.xyz * d; let m = q.xxy * d.yzz; let w = q.w * d;
      let R = mat3x3f(1 - (e.y + e.z), m.x + w.z, m.y - w.y, m.x - w.z, 1 - (e.x + e.z), m.z + w.x, m.y + w.y, m.z - w.x, 1 - (e.x + e.y));
      let rows = transpose(W);
      let f = vec2f(800, 600) / t.z;
      let scales = exp(vec3f(s[3], s[4], s[5]));
      let u = (f.x * (rows[0] - t.x / t.z * rows[2])) * R * scales;
      let v = (f.y * (rows[1] - t.y / t.z * rows[2])) * R * scales;
      let a = dot(u, u) + 0.3; let b = dot(u, v); let c = dot(v, v) + 0.3;
      result[i] = vec4f(vec3f(c, -b, a) / (a * c - b * b), 3 * sqrt(0.5 * (a + c) + length(vec2f(0.5 * (a - c), b))));`,
  },
  data: (count) => [Float32Array.from(CAMERA), splatData(count), new Float32Array(4 * count)],
  prepare(ctx, [, splats, result], count) {
    const [centre, logScales] = [0, 12].map((offset) =>
      ctx.wrap(splats, { count, layout: 'vec3', offset, stride: 40 }),
    );
    const splat = { centre, logScales, q: ctx.wrap(splats, { count, layout: 'wxyz', offset: 24, stride: 40 }) };
    const results = project({ ...splat, view: r.parameter(CAMERA, { layout: 'affine' }), fx: 800, fy: 600 });
    return ctx.prepare(results, {
      conic: ctx.wrap(result, { count, layout: 'vec3', stride: 16 }),
      radius: ctx.wrap(result, { count, layout: 'scalar', offset: 12, stride: 16 }),
    });
  },
};

export const STAGES: Recipe[] = [SNOW, FEM, SPLATS];
