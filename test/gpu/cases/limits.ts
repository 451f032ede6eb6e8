import { assert } from 'chai';
import { copy, gather, hierarchy, mul, scan } from 'rank23';
import { IDENTITY, pack, runningProducts, TURN_X, TURN_Z } from '../../support/reference.js';
import { compute, meter, refuses, same } from '../harness.js';

/** A[i] = (i + 1)·I, or `factor` times that. */
function ramp(count, layout = 'packed', factor = 1) {
  const [size, step] = layout === 'packed' ? [9, 4] : [12, 5];
  const values = new Float32Array(count * size);
  for (let i = 0; i < count; i++)
    values[i * size] = values[i * size + step] = values[i * size + 2 * step] = factor * (i + 1);
  return values;
}

const TWICE = IDENTITY.map((value) => 2 * value);

function repeated(matrices, count, layout) {
  const period = pack(matrices, layout);
  const values = new Float32Array((count * period.length) / matrices.length);
  for (let at = 0; at < values.length; at += period.length) values.set(period.subarray(0, values.length - at), at);
  return values;
}

async function checkResident(ctx, count, layout) {
  const batches = [
    ctx.upload(ramp(count, layout), { layout }),
    ctx.upload(repeated([TWICE], count, layout), { layout }),
    ctx.allocate(count, { layout }),
  ];
  same(await compute(ctx, mul(batches[0], batches[1]), batches[2]), ramp(count, layout, 2));
  for (const batch of batches) batch.destroy();
}

export default {
  async 'counts around 65,535, on default and compatibility devices'(t) {
    for (const compatibility of [false, true]) {
      const ctx = await t.context({ device: await t.device({ compatibility }) });
      for (const count of [65_535, 65_536, 100_000]) {
        same(await ctx.multiply(ramp(count), repeated([IDENTITY], count)), ramp(count));
        await checkResident(ctx, count, 'padded');
      }
    }
  },

  async 'a resident batch past the binding limit'(t) {
    await checkResident(await t.context(), 3_728_271, 'packed');
    await checkResident(await t.context({ device: await t.device({ compatibility: true }) }), 2_796_203, 'padded');
  },

  async 'a resident batch past the dispatch limit'(t) {
    const ctx = await t.context({ variant: { access: 'direct', workgroupSize: 32 } });
    const values = Float32Array.from({ length: 65_535 * 32 + 1 }, (_, k) => k);
    same(
      await compute(
        ctx,
        copy(ctx.upload(values, { layout: 'scalar' })),
        ctx.allocate(values.length, { layout: 'scalar' }),
      ),
      values,
    );
  },

  async 'multiply past the buffer limit, in bounded GPU memory'(t) {
    const seen = meter(await t.device());
    const ctx = await t.context();
    const count = 7_456_541;
    same(await ctx.multiply(ramp(count), repeated([TWICE], count)), ramp(count, 'packed', 2));
    assert.isAtMost(seen.peakBytes, 128 * 2 ** 20);
    await refuses(() => ctx.allocate(count), 'limit', /maxBufferSize.*multiply/);
  },

  async 'two halves of a buffer that no binding can span'(t) {
    const ctx = await t.context();
    const count = 1_500_001;
    const { buffer } = ctx.upload(ramp(2 * count, 'padded'), { layout: 'padded' });
    const [low, high] = [0, 1].map((k) => ctx.wrap(buffer, { count, layout: 'padded', offset: 48 * count * k }));
    same(await compute(ctx, mul(low, ctx.upload(pack([TWICE]))), high), ramp(count, 'padded', 2));
    const all = ctx.wrap(buffer, { layout: 'padded' });
    const index = ctx.upload(new Uint32Array(1), { layout: 'scalar' });
    await refuses(ctx.prepare(gather(all, index), ctx.allocate(1)), 'limit', /maxStorageBufferBindingSize/);
  },

  async 'a scan and a hierarchy past the binding limit'(t) {
    const ctx = await t.context({ algorithm: 'direct' });
    const [count, layout] = [2_100_006, 'mat4'];
    // X·Z is a third of a turn, so the running products repeat every six.
    const six = [TURN_X, TURN_Z, TURN_X, TURN_Z, TURN_X, TURN_Z];
    const expected = repeated(runningProducts(six), count, layout);
    const [A, out] = [ctx.upload(repeated(six, count, layout), { layout }), ctx.allocate(count, { layout })];
    same(await compute(ctx, hierarchy(A, [-1, 0, 1, 2, 3, 4]), out), expected);
    same(await compute(ctx, scan(A), A), expected);
  },
};
