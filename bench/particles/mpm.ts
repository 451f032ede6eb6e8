// The manual's step of MLS-MPM, written by hand: three dispatches, with 32-bit fixed-point atomics that wrap in silence.
import type { Context } from 'rank23';
import polarSource from '../../shaders/polar.wgsl?raw';
import { compileByHand, PACKED, type Handwritten, type Source } from '../handwritten.js';
import type { Jelly } from '../scenes.js';
import type { Simulation } from './simulation.js';
import { POINT } from '../suites/loops.js';

const constantsOf = ({ side, h, mass, volume, mu, lambda, dt }: Jelly): string =>
  `const SIDE = ${side}u; const H = ${h}f; const MASS = ${mass}f; const VOLUME = ${volume}f;
  const MU = ${mu}f; const LAMBDA = ${lambda}f; const DT = ${dt}f; const STEPS = ${2 ** 20 / mass}f;${PACKED}${POINT}`;

/** `body` has the index `node`, the weight `w` and the offset `d` of each node around `x`. */
const overStencil = (body: string): string => `
  let base = floor(x / H - 0.5);
  let f = x / H - base;
  var spline = array(0.5 * (1.5 - f) * (1.5 - f), 0.75 - (f - 1) * (f - 1), 0.5 * (f - 0.5) * (f - 0.5));
  let first = vec3u(base);
  for (var c = 0u; c < 3u; c++) { for (var b = 0u; b < 3u; b++) { for (var a = 0u; a < 3u; a++) {
    let node = first.x + a + SIDE * (first.y + b + SIDE * (first.z + c));
    let w = spline[a].x * spline[b].y * spline[c].z;
    let d = (vec3f(vec3u(a, b, c)) - f) * H;
    ${body}
  } } }`;

const UNIT = 'mat3x3f(1, 0, 0, 0, 1, 0, 0, 0, 1)';

const toGrid = (scene: Jelly): Source => ({
  bindings: { vs: 'Point', fs: 'Packed', cs: 'Packed', sums: 'array<atomic<i32>, 4>', xs: 'Point' },
  outputs: 2,
  declarations: polarSource + constantsOf(scene),
  body: `let x = point(xs[i]); let F = load(fs[i]); let J = determinant(F);
    let tau = 2 * MU * (F - polar(F).R) * transpose(F) + LAMBDA * J * (J - 1) * ${UNIT};
    let affine = MASS * load(cs[i]) - 4 * DT * VOLUME / (H * H) * tau;
    let momentum = MASS * point(vs[i]);
    ${overStencil(`let share = vec4i(round(STEPS * w * vec4f(momentum + affine * d, MASS)));
      let at = &sums[node];
      atomicAdd(&(*at)[0], share.x); atomicAdd(&(*at)[1], share.y);
      atomicAdd(&(*at)[2], share.z); atomicAdd(&(*at)[3], share.w);`)}`,
});

const onGrid = (scene: Jelly): Source => ({
  bindings: { sums: 'vec4i', us: 'Point' },
  outputs: 2,
  declarations: constantsOf(scene),
  body: `let total = vec4f(sums[i]);
    sums[i] = vec4i();
    let node = vec3u(i % SIDE, i / SIDE % SIDE, i / (SIDE * SIDE));
    var u = select(vec3f(), total.xyz / total.w + vec3f(0, -9.81 * DT, 0), total.w > 0);
    u = select(u, max(u, vec3f()), node < vec3u(3));
    us[i] = stored(select(u, min(u, vec3f()), node > vec3u(SIDE - 4)));`,
});

const toParticles = (scene: Jelly): Source => ({
  bindings: { us: 'Point', vs: 'Point', fs: 'Packed', cs: 'Packed', xs: 'Point' },
  outputs: 4,
  declarations: constantsOf(scene),
  body: `let x = point(xs[i]);
    var v = vec3f(); var C = mat3x3f();
    ${overStencil('let share = w * point(us[node]); v += share; C += mat3x3f(share * d.x, share * d.y, share * d.z);')}
    C *= 4 / (H * H);
    xs[i] = stored(clamp(x + DT * v, vec3f(H), vec3f(f32(SIDE - 2) * H)));
    vs[i] = stored(v); cs[i] = store(C); fs[i] = store((${UNIT} + DT * C) * load(fs[i]));`,
});

/** A step with buffers of its own, and its velocities. */
export async function mpmByHand(ctx: Context, scene: Jelly, size: number): Promise<Simulation> {
  const [X, V] = [scene.positions, scene.velocities].map((values) => ctx.upload(values, { layout: 'vec3' }));
  const F = ctx.upload(new Float32Array(9 * X.count).map((_, k) => Number((k % 9) % 4 === 0)));
  const [C, nodes] = [ctx.allocate(X.count), scene.side ** 3];
  const [sums, U] = [ctx.allocate(nodes, { layout: 'xyzw' }), ctx.allocate(nodes, { layout: 'vec3' })];
  const [x, v, f, c, s, u] = [X, V, F, C, sums, U].map(({ buffer }) => buffer);
  const frame: Handwritten[] = await Promise.all([
    compileByHand(ctx.device, toGrid(scene), [v, f, c, s, x], X.count, size),
    compileByHand(ctx.device, onGrid(scene), [s, u], nodes, size),
    compileByHand(ctx.device, toParticles(scene), [u, v, f, c, x], X.count, size),
  ]);
  return { V, frame };
}
