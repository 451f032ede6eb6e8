// The choices for hardware give the bits of those for software, in fewer dispatches.
import { assert } from 'chai';
import { add, argmin, complex, div, dot, gather, half, maximum, mul, outer, parameter, scan, sub, sum } from 'rank23';
import { createContext, total } from 'rank23';
import { prepareMatmul } from 'rank23/large';
import { overriding } from '../../../bench/overriding.js';
import { randomFloats } from '../../../bench/families.js';
import { checkLarge } from '../../../bench/large.js';
import { SCALAR } from '../../support/batches.js';
import { asHardware } from '../../support/hardware.js';
import { compute, meter, same } from '../harness.js';

const VECTOR = { layout: 'vec3' };

const asSoftware = ({ device }) =>
  createContext({ device: overriding(device, { adapterInfo: { vendor: 'google', isFallbackAdapter: true } }) });

/** `jobOf` gives the arguments of `prepare`. This gives the dispatches that hardware makes. */
function comparing(contexts) {
  const seen = meter(contexts.real.device);
  return async (what, jobOf) => {
    const results = [];
    for (const ctx of [contexts.software, contexts.hardware]) {
      const [work, out] = jobOf(ctx);
      const job = await ctx.prepare(work, out);
      seen.dispatches = 0;
      job.run();
      results.push(await Promise.all([out].flat().map((batch) => batch.read())));
    }
    results[0].forEach((expected, k) => same(results[1][k], expected, what));
    return seen.dispatches;
  };
}

async function open(t, limits = {}) {
  const real = await t.context();
  const limited = { device: overriding(real.device, { limits: overriding(real.device.limits, limits) }) };
  return comparing({ real, software: await asSoftware(limited), hardware: await asHardware(limited) });
}

const points = (ctx, count) => ctx.upload(randomFloats(3 * count, count), VECTOR);

export default {
  async 'a whole sum or extreme is one dispatch up to 4,096 values, and then two'(t) {
    const compare = await open(t);
    for (const count of [2, 5, 64, 257, 4096, 4097, 70_000, 300 * 4096 + 1]) {
      const dispatches = await compare(`${count} values`, (ctx) => {
        const P = points(ctx, count);
        return [div(sum(P), count), ctx.allocate(1, VECTOR)];
      });
      assert.equal(dispatches, count > 4096 ? 2 : 1, `${count} values`);
    }
    await compare('several reducers', (ctx) => {
      const P = points(ctx, 9000);
      const outs = [ctx.allocate(1), ctx.allocate(1, VECTOR), ctx.allocate(1, { ...SCALAR, type: 'u32' })];
      return [[sum(outer(P, P)), maximum(P), argmin(dot(P, P)).index], outs];
    });
  },

  async 'segments of every kind of length, with and without a live count'(t) {
    const compare = await open(t);
    for (const length of [3, 6, 64, 130, 700, 4200]) {
      for (const live of [undefined, 20 * length + 2]) {
        await compare(`segments of ${length}`, (ctx) => {
          const count = live && ctx.upload(Uint32Array.of(live), SCALAR);
          return [sum(points(ctx, 37 * length).part({ count }), { length }), ctx.allocate(37, VECTOR)];
        });
      }
    }
  },

  async 'sums of halves, of complex numbers, and of more than workgroup memory holds'(t) {
    const compare = await open(t);
    for (const type of [half, complex]) {
      await compare(type.name, (ctx) => [
        sum(ctx.upload(randomFloats(18 * 500, 1), { type })),
        ctx.allocate(1, { type }),
      ]);
    }
    await compare('72 numbers', (ctx) => {
      const A = ctx.upload(randomFloats(9 * 500, 1));
      const sums = Array.from({ length: 8 }, (_, k) => sum(mul(k + 1, A)));
      return [add(...sums), ctx.allocate(1)];
    });
  },

  async 'small stages share a dispatch, with their own parameters and helpers'(t) {
    const compare = await open(t);
    const dispatches = await compare('a chain', (ctx) => {
      const A = ctx.upload(randomFloats(9 * 20, 1));
      const centred = sub(A, mul(parameter(0.05), sum(mul(A, A))));
      return [mul(centred, mul(parameter(0.5), sum(centred))), A];
    });
    assert.equal(dispatches, 1);
  },

  async 'a sum and a scan of more than one binding'(t) {
    const compare = await open(t, { maxStorageBufferBindingSize: 2 ** 17 });
    await compare('a sum', (ctx) => [sum(points(ctx, 50_000)), ctx.allocate(1, VECTOR)]);
    await compare('segments', (ctx) => [sum(points(ctx, 50_000), { length: 10 }), ctx.allocate(5000, VECTOR)]);
    await compare('a scan', (ctx) => [scan(ctx.upload(randomFloats(9 * 9000, 1)), { length: 18 }), ctx.allocate(9000)]);
  },

  async 'scans and totals through a tile'(t) {
    const compare = await open(t);
    const rotations = (count) => randomFloats(4 * count, 2);
    for (const length of [1, 3, 16, 17, 300]) {
      const factors = (ctx) => ctx.upload(rotations(70 * length), { layout: 'quaternion' });
      await compare(`a scan of ${length}`, (ctx) => [
        scan(factors(ctx), { length, side: 'left' }),
        ctx.allocate(70 * length),
      ]);
      await compare(`a total of ${length}`, (ctx) => [total(factors(ctx), { length, side: 'left' }), ctx.allocate(70)]);
    }
    for (const options of [{ type: complex }, { type: half }, { layout: 'affine-rows' }]) {
      await compare('in place', (ctx) => {
        const batch = ctx.upload(randomFloats(36 * 200, 3), options);
        return [scan(batch, { length: 20 }), batch];
      });
    }
  },

  async 'a long search is split into dispatches, whether its range is a number or is on the GPU'(t) {
    const ctx = await t.context();
    const [P, Q] = [ctx.allocate(2 ** 17, SCALAR), ctx.allocate(2 ** 17, SCALAR)];
    const count = ctx.upload(Uint32Array.of(3), SCALAR);
    const seen = meter(ctx.device);
    const search = (range) => sum(range, (k) => add(gather(Q, k), P, 1));
    for (const range of [Q.count, count, parameter(3)]) {
      seen.dispatches = 0;
      (await ctx.prepare(search(range), P)).encode(ctx.device.createCommandEncoder());
      assert.equal(seen.dispatches, 8);
    }
    same(await compute(ctx, search(count), P), new Float32Array(P.count).fill(3));
  },

  async 'a large product goes on from the sums of an earlier dispatch'(t) {
    const ctx = await asHardware(await t.context());
    const sizes = { m: 512, k: 4100, n: 512 };
    const [a, b] = [1, 2].map((seed) => randomFloats(512 * 4100, seed));
    const C = ctx.allocate(512 * 512, SCALAR);
    const job = await prepareMatmul(ctx, ctx.upload(a, SCALAR), ctx.upload(b, SCALAR), C, { ...sizes, levels: 0 });
    assert.lengthOf(job.wgsl.match(/direct product of blocks/g), 2);
    job.run();
    checkLarge('the product', a, b, await C.read(), sizes);
  },
};
