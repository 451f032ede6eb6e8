import { assert } from 'chai';
import { createContext } from 'rank23';
import { matmul, prepareMatmul } from 'rank23/large';
import { readScheme } from 'rank23/schemes';
import { randomFloats } from '../../../bench/families.js';
import { entryOf, largestError, STRASSEN } from '../../../bench/large.js';
import table1 from '../../fixtures/table1.txt?raw';
import { casesFor } from '../../support/docs.js';
import { smallIntegers } from '../../support/reference.js';
import { bufferOf, floatsOf, meter, refuses, same } from '../harness.js';

async function checkExact(ctx, [m, k, n], options, most = Infinity) {
  const [a, b] = [smallIntegers(m * k, 1), smallIntegers(k * n, 2)];
  const c = await matmul(ctx, a, b, { m, k, n, ...options });
  assert.equal(largestError(a, b, c, { m, k, n }, most), 0, `${m}×${k}×${n}, ${options.levels} levels`);
}

/** A context that takes its device for this vendor's GPU. */
async function pretending(t, vendor, options = {}) {
  const device = await t.device();
  Object.defineProperty(device, 'adapterInfo', { value: { vendor } });
  return createContext({ device, ...options });
}

/** 1×2 times 2×3, with a fraction. */
const OBLONG = 'C0 = (A0/2)*(2*B0) + A1*B3\nC1 = A0*B1 + A1*B4\nC2 = (A0+A1)*B2 + A1*(B5-B2)';

export default {
  async 'is exact on small whole numbers, in any shape'(t) {
    const ctx = await t.context({ guard: false });
    const shapes = [
      [1, 1, 1],
      [0, 5, 7],
      [5, 0, 7],
      [5, 7, 0],
      [53, 101, 59],
      [96, 48, 144],
      [1, 300, 211],
      [211, 1, 2],
      [2, 20_011, 3],
    ];
    for (const levels of [0, 1]) for (const shape of shapes) await checkExact(ctx, shape, { levels });
  },

  async 'a second call of the same sizes reuses the job, and calls may overlap'(t) {
    const seen = meter(await t.device());
    const ctx = await t.context();
    const times = (x) => matmul(ctx, [x, 1], [2, 3], { m: 1, k: 2, n: 1 });
    same(
      (await Promise.all([1, 2, 3].map(times))).map(([c]) => c),
      [5, 7, 9],
    );
    const [groups, live] = [seen.groups, seen.live.size];
    same(await times(4), [11]);
    assert.deepEqual([seen.groups, seen.live.size], [groups, live]);
    ctx.destroy();
    assert.equal(seen.live.size, 0);
  },

  async 'takes several levels, and any scheme'(t) {
    const ctx = await t.context({ guard: false });
    await checkExact(ctx, [150, 37, 149], { levels: 2 });
    await checkExact(ctx, [67, 37, 131], { levels: 3, scheme: readScheme(STRASSEN) });
    await checkExact(ctx, [19, 37, 149], { levels: 2, scheme: readScheme(OBLONG) });
    await checkExact(await t.context({ algorithm: readScheme(table1), guard: false }), [50, 37, 51], { levels: 1 });
  },

  async 'the kernels for hardware give the same results'(t) {
    for (const vendor of ['amd', 'another']) {
      const ctx = await pretending(t, vendor, { guard: false });
      await checkExact(ctx, [131, 37, 70], { levels: 0 });
      await checkExact(ctx, [67, 29, 131], { levels: 1, scheme: readScheme(STRASSEN) });
      const [a, b, c] = [0, 1, 2].map(() => ctx.allocate(1, { layout: 'scalar' }));
      assert.equal(
        (await prepareMatmul(ctx, a, b, c, { m: 1, k: 1, n: 1 })).wgsl.includes('var<workgroup>'),
        vendor === 'amd',
      );
    }
  },

  async 'with no guard, rows and columns of any scale keep their accuracy, and a NaN keeps to its own'(t) {
    const ctx = await t.context({ guard: false });
    const sizes = { m: 96, k: 96, n: 96 };
    const scaleOf = (k) => [1, 1e6, 1e-6, 0, 1e-15, 1e15, 3][k % 7];
    const a = randomFloats(96 * 96, 1).map((value, k) => value * scaleOf(Math.floor(k / 96)));
    const b = randomFloats(96 * 96, 2).map((value, k) => value * scaleOf(k % 96));
    [a[96 * 7 + 50], b[96 * 3 + 14]] = [NaN, -Infinity];
    (await matmul(ctx, a, b, { ...sizes, levels: 1 })).forEach((value, at) => {
      const [row, column] = [Math.floor(at / 96), at % 96];
      if (row === 7 || column === 14) assert.isNaN(value);
      else assert.closeTo(value, entryOf(a, b, sizes, at), 4e-5 * scaleOf(row) * scaleOf(column));
    });
  },

  async 'one level errs at most four times as much as the direct product'(t) {
    const ctx = await t.context();
    const sizes = { m: 96, k: 768, n: 96 };
    const [a, b] = [1, 2].map((seed) => randomFloats(96 * 768, seed));
    const errorAt = async (levels) =>
      largestError(a, b, await matmul(ctx, a, b, { ...sizes, levels }), sizes, Infinity);
    const [direct, scheme] = [await errorAt(0), await errorAt(1)];
    assert.isAbove(scheme, direct);
    assert.isAtMost(scheme, 4 * direct);
  },

  async 'each matrix may be past one binding'(t) {
    const ctx = await t.context();
    for (const thin of [0, 1, 2]) await checkExact(ctx, [5900, 5900, 5900].with(thin, 2), { levels: 0 }, 2000);
  },

  async 'the levels follow the size and the adapter, scratch is bounded, and no dispatch is long'(t) {
    for (const [ctx, expected] of [
      [await pretending(t, 'swiftshader'), { 100: 0, 576: 0, 1536: 1 }],
      [await pretending(t, 'nvidia'), { 1536: 0, 2880: 1 }],
    ]) {
      const seen = meter(ctx.device);
      for (const [size, levels] of Object.entries(expected)) {
        const n = Number(size);
        const [a, c] = [0, 1].map(() => ctx.allocate(n * n, { layout: 'scalar' }));
        const job = await prepareMatmul(ctx, a, a, c, { m: n, k: n, n });
        assert.equal(job.levels, levels, size);
        assert.isAtMost(seen.peakBytes - 8 * n * n, 2 ** 28 + 2 ** 20);
        // Recorded and never submitted.
        const before = seen.dispatches;
        job.encode(ctx.device.createCommandEncoder());
        assert.isAtLeast(seen.dispatches - before, (n ** 3 * (23 / 27) ** levels) / 2 ** 30);
        for (const made of [job, a, c]) made.destroy();
      }
    }
  },

  async 'mistakes are named'(t) {
    const ctx = await t.context();
    const [a, sizes] = [new Float32Array(4), { m: 2, k: 2, n: 2 }];
    await refuses(matmul(ctx, a, a, { ...sizes, k: 3 }), 'length', /a has 4 values, and 2×3 needs 6/);
    await refuses(matmul(ctx, a, a, { m: 2, k: 2 }), 'option', /n is undefined/);
    await refuses(matmul(ctx, a, a, { ...sizes, levels: 6 }), 'limit', /levels is 6.*fewer/);
    await refuses(matmul(ctx, a, a, { ...sizes, scheme: { ...readScheme(STRASSEN) } }), 'option', /verifyScheme/);
    await refuses(
      matmul(ctx, Array(9000).fill(0), Array(9000).fill(0), { m: 9000, k: 1, n: 9000 }),
      'limit',
      /out needs.*maxBufferSize/,
    );
    const buffer = bufferOf(ctx.device, a);
    await refuses(prepareMatmul(ctx, buffer, buffer, buffer, sizes), 'overlap');
    await refuses(prepareMatmul(ctx, buffer, buffer, buffer, { ...sizes, m: 3 }), 'range');
  },

  ...casesFor({
    async 'large.md#Large matrices'({ device }, run) {
      const sizes = { m: 20, k: 30, n: 10 };
      const [a, b] = [smallIntegers(600, 1), smallIntegers(300, 2)];
      const [A, B, C] = [a, b, new Float32Array(204).fill(777)].map((values) => bufferOf(device, values));
      const encoder = device.createCommandEncoder();
      const { c } = await run({ ...sizes, a, b, A, B, C, encoder });
      device.queue.submit([encoder.finish()]);
      assert.equal(largestError(a, b, c, sizes), 0);
      same(await floatsOf(device, C), [...c, 777, 777, 777, 777]);
    },
  }),
};
