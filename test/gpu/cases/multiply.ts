import { assert } from 'chai';
import { createContext, mul, multiplyCpu } from 'rank23';
import { randomFloats } from '../../../bench/families.js';
import {
  FOUR_LAYOUTS,
  IDENTITY,
  LAYOUTS,
  pack,
  products,
  seeded,
  smallIntegers,
  unpack,
} from '../../support/reference.js';
import { compute, meter, refuses, same, watch } from '../harness.js';

const counting = (from) => Float32Array.from({ length: 9 }, (_, k) => from + k);

export default {
  async 'keeps the operand order'(t) {
    const ctx = await t.context();
    same(await ctx.multiply(counting(1), counting(11)), [150, 186, 222, 186, 231, 276, 222, 276, 330]);
    same(
      await ctx.multiply(counting(1), counting(11), { layout: 'row-major' }),
      [90, 96, 102, 216, 231, 246, 342, 366, 390],
    );
  },

  async 'is exact on small integers in every layout, by every method'(t) {
    for (const options of [{}, { guard: false }, { algorithm: 'direct' }]) {
      const ctx = await t.context(options);
      for (const layout of FOUR_LAYOUTS) {
        const [a, b] = [1, 2].map((seed) => smallIntegers(301 * LAYOUTS[layout].size, seed));
        same(await ctx.multiply(a, b, { layout }), products(a, b, layout), layout);
      }
    }
  },

  async 'gives the same bits in every layout, streamed or resident'(t) {
    const ctx = await t.context();
    const [a, b] = [1, 2].map((seed) => unpack(randomFloats(9000, seed)));
    const expected = unpack(await ctx.multiply(pack(a), pack(b))).flat();
    for (const layout of FOUR_LAYOUTS) {
      const arrays = [a, b].map((matrices) => pack(matrices, layout));
      same(unpack(await ctx.multiply(...arrays, { layout }), layout).flat(), expected, layout);
      const resident = await compute(
        ctx,
        mul(...arrays.map((values) => ctx.upload(values, { layout }))),
        ctx.allocate(1000, { layout }),
      );
      same(unpack(resident, layout).flat(), expected, layout);
    }
  },

  async 'wraps integers exactly'(t) {
    const random = seeded(5);
    for (const algorithm of ['rank23', 'direct']) {
      const ctx = await t.context({ algorithm });
      for (const Type of [Int32Array, Uint32Array]) {
        for (const layout of FOUR_LAYOUTS) {
          const [a, b] = [0, 1].map(() => Type.from({ length: 50 * LAYOUTS[layout].size }, () => random() * 2 ** 32));
          const right = unpack(b, layout);
          const exact = unpack(a, layout).map((m, i) =>
            m.map((_, k) =>
              Number(
                [0, 1, 2].reduce((sum, j) => sum + BigInt(m[k - (k % 3) + j]) * BigInt(right[i][3 * j + (k % 3)]), 0n) %
                  2n ** 32n,
              ),
            ),
          );
          const c = await ctx.multiply(a, b, { layout });
          assert.instanceOf(c, Type);
          same(c, pack(exact, layout, Type));
          same(multiplyCpu(a, b, { layout }), c);
        }
      }
    }
  },

  async 'broadcasts one matrix from either side'(t) {
    const ctx = await t.context();
    const [one, many] = [smallIntegers(9, 1), smallIntegers(9 * 250_000, 2)];
    same(await ctx.multiply(one, many), multiplyCpu(one, many));
    same(await ctx.multiply(many, one), multiplyCpu(many, one));
  },

  async 'takes an empty batch'(t) {
    const ctx = await t.context();
    const none = new Float32Array(0);
    same(await ctx.multiply(none, none), []);
    same(await ctx.multiply(counting(1), none), []);
    same(await compute(ctx, mul(ctx.upload(none), ctx.upload(none)), ctx.allocate(0)), []);
  },

  async 'takes views and plain arrays, and leaves its inputs alone'(t) {
    const ctx = await t.context();
    const a = smallIntegers(45, 1);
    const expected = products(a.slice(9), a.slice(0, 36));
    same(await ctx.multiply(a.subarray(9), a.subarray(0, 36)), expected);
    same(await ctx.multiply([...a.subarray(9)], Float64Array.from(a.subarray(0, 36))), expected);
    same(a, smallIntegers(45, 1));
  },

  async 'neither uses nor overwrites padding'(t) {
    const ctx = await t.context();
    for (const layout of ['padded', 'mat4']) {
      const [a, b] = [1, 2].map((seed) => pack(unpack(smallIntegers(9 * 70, seed)), layout, Float32Array, NaN));
      const out = new Float32Array(a.length).fill(777);
      const C = ctx.upload(out, { layout });
      same(
        await compute(ctx, mul(ctx.upload(a, { layout }), ctx.upload(b, { layout })), C),
        products(a, b, layout, 777),
      );
      assert.strictEqual(await ctx.multiply(a, b, { layout, out }), out);
      same(out, products(a, b, layout, 777));
    }
  },

  async 'names what is wrong with its arguments'(t) {
    const ctx = await t.context();
    const f = (length) => new Float32Array(length);
    await refuses(ctx.multiply(f(10), f(9)), 'length', /10 values.*multiple of 9/);
    await refuses(ctx.multiply(f(18), f(27)), 'length', /2 matrices.*3/);
    await refuses(ctx.multiply(f(9), new Int32Array(9)), 'type', /Int32Array.*Float32Array/);
    await refuses(ctx.multiply(new Float64Array(9).fill(0.1), f(9)), 'type', /a\[0\] is 0.1.*Float32Array.from/);
    await refuses(ctx.multiply(f(9), f(9), { out: f(18) }), 'length', /18.*9/);
    await refuses(ctx.multiply(f(9), f(9), { layout: 'column' }), 'option', /'column'.*packed/);
    await refuses(ctx.multiply(f(9), f(9), { layuot: 'padded' }), 'option', /'layuot'/);
    await refuses(ctx.multiply(f(9), f(9), { signal: true }), 'option', /AbortSignal/);
    await refuses(() => ctx.allocate(-1), 'option', /count is -1/);
    await refuses(() => ctx.upload(f(10), { layout: 'padded' }), 'length', /multiple of 12/);
    await refuses(() => ctx.allocate(2).write(f(9)), 'length', /9 numbers.*18/);
    await refuses(createContext({ algorithm: 'strassen' }), 'option', /'strassen'/);
    await refuses(createContext({ device: {} }), 'option', /GPUDevice/);
    await refuses(createContext({ gpu: { requestAdapter: async () => null } }), 'no-adapter', /multiplyCpu/);
  },

  async 'compiles one pipeline for twenty batch sizes'(t) {
    const device = await t.device();
    const seen = meter(device);
    const ctx = await t.context();
    const sizes = Array.from({ length: 20 }, (_, k) => 1 + 41 * k * k);
    for (const count of sizes)
      same(
        await ctx.multiply(smallIntegers(9 * count, 1), pack(Array(count).fill(IDENTITY))),
        smallIntegers(9 * count, 1),
      );
    assert.equal(seen.pipelines, 1);
    for (const count of sizes) await ctx.prepare(mul(ctx.allocate(count), ctx.allocate(count)), ctx.allocate(count));
    assert.equal(seen.pipelines, 1);
  },

  async 'when warm, creates nothing and waits once'(t) {
    const seen = meter(await t.device());
    const ctx = await t.context();
    const a = smallIntegers(9000, 1);
    await ctx.multiply(a, a);
    const before = { ...seen };
    same(await ctx.multiply(a, a), products(a, a));
    assert.deepEqual({ ...seen }, { ...before, waits: before.waits + 1, dispatches: before.dispatches + 1 });
  },

  async 'reports progress up to the total'(t) {
    const ctx = await t.context();
    const a = smallIntegers(9 * 800_000, 1);
    const reports = [];
    await ctx.multiply(a, a, { onProgress: (...report) => reports.push(report) });
    assert.isAbove(reports.length, 2);
    assert.isTrue(reports.every(([done], k) => !k || done > reports[k - 1][0]));
    assert.deepEqual(reports.at(-1), [800_000, 800_000]);
  },

  async 'destroys a device of its own, and never a borrowed one'(t) {
    const owner = await createContext({ gpu: t.gpu });
    same(await owner.multiply(counting(1), pack([IDENTITY])), counting(1));
    owner.destroy();
    owner.destroy();
    assert.equal((await owner.device.lost).reason, 'destroyed');
    await refuses(owner.multiply(counting(1), counting(1)), 'destroyed', /context/);

    (await t.context()).destroy();
    same(await (await t.context()).multiply(counting(1), pack([IDENTITY])), counting(1));
  },

  async 'takes lists of matrices, in multiply, upload and write'(t) {
    const ctx = await t.context();
    const [a, b] = [counting(1), counting(11)];
    same(await ctx.multiply([a, { elements: [...b] }], [b]), [...products(a, b), ...products(b, b)]);
    const A = ctx.upload([a, b]);
    A.write([{ elements: b }, a]);
    same(await A.read(), [...b, ...a]);
    same(
      await ctx
        .upload(
          [
            [1, 2, 3],
            [4, 5, 6],
            [7, 8, 9],
          ],
          { layout: 'vec3' },
        )
        .read(),
      a,
    );
    await refuses(() => ctx.upload(a.buffer), 'type', /new Float32Array\(values\)/);
  },

  async 'takes a small view of a heap over 2 GB'(t) {
    const ctx = await t.context();
    const a = new Float32Array(new WebAssembly.Memory({ initial: 2 ** 15 + 1 }).buffer, 2 ** 31, 9);
    a.set(counting(1));
    same(await ctx.multiply(a, a), products(a, a));
    same(await ctx.upload(a).read(), a);
  },

  async 'submits nothing once idle, and only Firefox is hurried'(t) {
    const ctx = await t.context();
    let empty = 0;
    watch(ctx.device.queue, 'submit', (_, [buffers]) => (empty += Number(!buffers.length)));
    const a = smallIntegers(9 * 200_000, 1);
    await ctx.multiply(a, a);
    const pending = ctx.upload(a).read();
    ctx.destroy();
    await refuses(pending, 'destroyed');
    const seen = empty;
    await new Promise((resolve) => setTimeout(resolve, 50));
    assert.equal(empty, seen);
    assert.equal(seen > 0, /Firefox/.test(globalThis.navigator?.userAgent));
  },
};
