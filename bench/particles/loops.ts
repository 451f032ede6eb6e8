// The gradient of a gather in a loop, and a loop that ends early, each as an expression and by hand.
import { add, dot, entry, f32, fold, gather, gradient, less, mul, sub, sum, u32 } from 'rank23';
import type { Context } from 'rank23';
import { seeded } from '../families.js';
import { compileByHand, type Handwritten, type Source } from '../handwritten.js';
import { POINT, type Output } from '../suites/loops.js';

export interface Pair {
  readonly out: Output;
  readonly ours: readonly Handwritten[];
  byHand(size: number): Promise<Handwritten[]>;
}

const TAPS = 16;

/** Floats are added by compare and exchange, which rounds in the order of arrival. */
const PULL_BACK: Source = {
  bindings: { points: 'Point', slopes: 'array<atomic<u32>, 3>', firsts: 'u32' },
  outputs: 2,
  declarations: `${POINT}
    fn add_float(j: u32, axis: u32, amount: f32) {
      var seen = atomicLoad(&slopes[j][axis]);
      loop {
        let tried = atomicCompareExchangeWeak(&slopes[j][axis], seen, bitcast<u32>(bitcast<f32>(seen) + amount));
        if (tried.exchanged) { break; }
        seen = tried.old_value;
      }
    }`,
  body: `let first = firsts[i]; var total = vec3f();
    for (var k = 0u; k < ${TAPS}u; k++) { total += f32(k + 1u) * point(points[first + k]); }
    for (var k = 0u; k < ${TAPS}u; k++) {
      let slope = 2 * f32(k + 1u) * total;
      add_float(first + k, 0u, slope.x); add_float(first + k, 1u, slope.y); add_float(first + k, 2u, slope.z);
    }`,
};

const CLEAR: Source = { bindings: { slopes: 'Point' }, declarations: POINT, body: 'slopes[i] = Point();' };

/** Each element filters 16 neighbouring points. Neither way keeps anything about the indices from one run to the next. */
export async function gatherGradient(ctx: Context, count: number): Promise<Pair> {
  const [random, targets] = [seeded(8), count / 4];
  const points = ctx.upload(new Float32Array(3 * targets).map(random), { layout: 'vec3' });
  const firsts = ctx.upload(
    new Uint32Array(count).map(() => random() * (targets - TAPS)),
    { layout: 'scalar' },
  );
  const out = ctx.allocate(targets, { layout: 'vec3' });
  const filtered = sum(TAPS, (k) => mul(f32(add(k, 1)), gather(points, add(firsts, k))));
  return {
    out,
    ours: [await ctx.prepare(gradient(sum(dot(filtered, filtered)), points), out)],
    byHand: (size) =>
      Promise.all([
        compileByHand(ctx.device, CLEAR, [out.buffer], targets, size),
        compileByHand(ctx.device, PULL_BACK, [points.buffer, out.buffer, firsts.buffer], count, size),
      ]),
  };
}

const MOST = 200;

const ESCAPE: Source = {
  bindings: { points: 'Point', counts: 'u32' },
  declarations: POINT,
  body: `let c = point(points[i]); var x = 0f; var y = 0f; var n = 0u;
    for (; n < ${MOST}u && x * x + y * y < 4; n++) { let real = x * x - y * y + c.x; y = 2 * x * y + c.y; x = real; }
    counts[i] = n;`,
};

/** The escape times of a picture of the Mandelbrot set. */
export async function earlyExit(ctx: Context, count: number): Promise<Pair> {
  const side = Math.round(Math.sqrt(count));
  const pixels = Array.from({ length: side * side }, (_, i) => [
    (3 * (i % side)) / side - 2,
    (3 * i) / side ** 2 - 1.5,
    0,
  ]);
  const c = ctx.upload(pixels.flat(), { layout: 'vec3' });
  const out = ctx.allocate(c.count, { layout: 'scalar', type: 'u32' });
  const { n } = fold(
    MOST,
    { x: f32(0), y: f32(0), n: u32(0) },
    ({ x, y }, k) => ({
      x: add(sub(mul(x, x), mul(y, y)), entry(c, 0)),
      y: add(mul(2, x, y), entry(c, 1)),
      n: add(k, 1),
    }),
    { while: ({ x, y }) => less(add(mul(x, x), mul(y, y)), 4) },
  );
  return {
    out,
    ours: [await ctx.prepare(n, out)],
    byHand: async (size) => [await compileByHand(ctx.device, ESCAPE, [c.buffer, out.buffer], c.count, size)],
  };
}
