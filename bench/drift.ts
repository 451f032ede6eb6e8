// How far running products of random rotations stray from their f64 values.
import { scan, type Context } from 'rank23';
import { product, sample, type Matrix } from './families.js';

const f = Math.fround;

/** The direct product with every operation rounded to f32. */
const productInF32 = (a: Matrix, b: Matrix): Matrix =>
  a.map((_, k) => [0, 1, 2].reduce((sum, j) => f(sum + f(a[k - (k % 3) + j] * b[3 * j + (k % 3)])), 0));

/** The worst error in any entry: of a sequential f32 loop first, and then of a scan on each context. */
export async function measureDrift(contexts: readonly Context[], count: number, seed: number): Promise<number[]> {
  const { a } = sample('rotation', count, seed);
  const scans: Float32Array[] = [];
  for (const ctx of contexts) {
    const A = ctx.upload(a, { layout: 'row-major' });
    const job = await ctx.prepare(scan(A), A);
    job.run();
    scans.push(await A.read());
    job.destroy();
    A.destroy();
  }
  const worst = [0, ...scans.map(() => 0)];
  let [exact, loop]: Matrix[] = [];
  for (let i = 0; i < count; i++) {
    const next = Array.from(a.subarray(9 * i, 9 * i + 9));
    [exact, loop] = i ? [product(exact, next), productInF32(loop, next)] : [next, next];
    for (let k = 0; k < 9; k++) {
      worst[0] = Math.max(worst[0], Math.abs(loop[k] - exact[k]));
      for (let n = 0; n < scans.length; n++)
        worst[n + 1] = Math.max(worst[n + 1], Math.abs(scans[n][9 * i + k] - exact[k]));
    }
  }
  return worst;
}
