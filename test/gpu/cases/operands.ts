import { assert } from 'chai';
import { add, copy, gather, half, mul, scale, transpose } from 'rank23';
import { IDENTITY, pack, product, products, smallIntegers, transposed, unpack } from '../../support/reference.js';
import { bufferOf, compute, floatsOf, refuses, same, USAGE } from '../harness.js';

const indicesOf = (ctx, values) => ctx.upload(Uint32Array.from(values), { layout: 'scalar' });

export default {
  async 'a view that starts at byte 36'(t) {
    const ctx = await t.context();
    const a = smallIntegers(9 * 11, 1);
    const A = ctx.wrap(bufferOf(ctx.device, a), { offset: 36 });
    assert.equal(A.count, 10);
    same(await compute(ctx, mul(A, A), ctx.allocate(10)), products(a.subarray(9), a.subarray(9)));
  },

  async 'a field of an 80-byte particle, in place'(t) {
    const ctx = await t.context();
    const [particles, b] = [smallIntegers(20 * 300, 1), smallIntegers(12 * 300, 2)];
    const buffer = bufferOf(ctx.device, particles);
    const F = ctx.wrap(buffer, { count: 300, layout: 'padded', offset: 32, stride: 80 });
    (await ctx.prepare(mul(F, ctx.upload(b, { layout: 'padded' })), F)).run();
    unpack(b, 'padded').forEach((right, i) => {
      const field = particles.subarray(20 * i + 8, 20 * i + 20);
      product(unpack(field, 'padded')[0], right).forEach(
        (value, k) => (field[4 * (k % 3) + Math.floor(k / 3)] = value),
      );
    });
    same(await floatsOf(ctx.device, buffer), particles);
  },

  async 'an output that is an input, or the other half of its buffer'(t) {
    const ctx = await t.context();
    const [a, b] = [1, 2].map((seed) => smallIntegers(9 * 333, seed));
    for (const k of [0, 1]) {
      const batches = [ctx.upload(a), ctx.upload(b)];
      same(await compute(ctx, mul(...batches), batches[k]), products(a, b));
    }
    const buffer = bufferOf(ctx.device, Float32Array.of(...a, ...b));
    const [low, high] = [0, 1].map((k) => ctx.wrap(buffer, { count: 333, offset: k * a.byteLength }));
    (await ctx.prepare(mul(low, high), high)).run();
    same(await floatsOf(ctx.device, buffer), [...a, ...products(a, b)]);
  },

  async 'an unsafe overlap is refused'(t) {
    const ctx = await t.context();
    const { buffer } = ctx.allocate(20);
    const at = (offset, options) => ctx.wrap(buffer, { count: 10, offset, ...options });
    await refuses(ctx.prepare(mul(at(0), at(0)), at(36)), 'overlap', /offset 36.*overlaps.*offset 0/);
    await refuses(ctx.prepare(copy(at(0)), at(4)), 'overlap');
    await refuses(ctx.prepare(copy(at(0)), at(0, { layout: 'padded' })), 'overlap');
    await refuses(ctx.prepare(mul(at(0), at(72, { count: 1 })), at(0)), 'overlap');
    await refuses(ctx.prepare(gather(at(0), indicesOf(ctx, Array(10).fill(0))), at(0)), 'overlap');
    await refuses(ctx.prepare([copy(at(360)), transpose(at(360))], [at(0), at(0)]), 'overlap');
  },

  async 'a scalar in the padding of the output'(t) {
    const ctx = await t.context();
    const values = smallIntegers(12 * 40, 1);
    const M = ctx.upload(values, { layout: 'padded' });
    const weight = M.part({ layout: 'scalar', offset: 12 });
    same(
      await compute(ctx, scale(weight, M), M),
      values.map((value, k) => (k % 4 === 3 ? value : value * values[k - (k % 12) + 3])),
    );
  },

  async 'our buffers take a label and extra usage flags'(t) {
    const INDIRECT = 0x100;
    const { buffer } = (await t.context()).allocate(1, { label: 'mine', usage: INDIRECT });
    assert.deepEqual([buffer.label, buffer.usage], ['mine', USAGE.ALL | 0x20 | INDIRECT]);
  },

  async 'faults of a wrapped buffer are named'(t) {
    const ctx = await t.context();
    const make = (usage) => ctx.device.createBuffer({ size: 360, usage, label: 'mine' });
    await refuses(() => ctx.wrap(make(USAGE.COPY_DST)), 'usage', /'mine'.*STORAGE/);
    await refuses(ctx.wrap(make(USAGE.STORAGE)).read(), 'usage', /COPY_SRC/);
    await refuses(() => ctx.wrap(make(USAGE.STORAGE)).write(new Float32Array(90)), 'usage', /COPY_DST/);
    await refuses(() => ctx.wrap(make(USAGE.ALL), { count: 10, offset: 4 }), 'range', /364.*360/);
    await refuses(() => ctx.wrap(make(USAGE.ALL), { stride: 32 }), 'option', /stride is 32.*36/);
    await refuses(() => ctx.wrap(make(USAGE.ALL), { offset: 2 }), 'option', /multiple of 4/);
    await refuses(() => ctx.wrap(new Float32Array(9)), 'type', /upload/);
  },

  async 'too many buffers are named, and as many fields of one buffer work'(t) {
    const ctx = await t.context();
    const many = ctx.device.limits.maxStorageBuffersPerShaderStage;
    const apart = Array.from({ length: many }, () => ctx.allocate(2));
    await refuses(
      ctx.prepare(add(...apart), ctx.allocate(2)),
      'limit',
      new RegExp(`${many + 1} buffers.*maxStorageBuffersPerShaderStage`),
    );
    const { buffer } = ctx.upload(pack(Array(24).fill(IDENTITY)));
    const fields = Array.from({ length: 12 }, (_, k) => ctx.wrap(buffer, { offset: 36 * k, stride: 36 * 12 }));
    same(
      await compute(ctx, add(...fields), ctx.allocate(2)),
      pack([IDENTITY, IDENTITY]).map((value) => 12 * value),
    );
  },

  async 'read and write of a field leave the other fields alone'(t) {
    const ctx = await t.context();
    const all = smallIntegers(20 * 30, 1);
    const buffer = bufferOf(ctx.device, all);
    const [field, fresh] = [ctx.wrap(buffer, { offset: 20, stride: 80 }), smallIntegers(9 * 30, 2)];
    field.write(fresh);
    for (let i = 0; i < 30; i++) all.set(fresh.subarray(9 * i, 9 * i + 9), 20 * i + 5);
    same(await floatsOf(ctx.device, buffer), all);
    same(await field.read(), fresh);
    field.destroy();
    same(await floatsOf(ctx.device, buffer), all, 'a wrapped buffer outlives its batch');
  },

  async 'parts are inputs, indices and outputs, and leave the rest alone'(t) {
    const ctx = await t.context();
    const X = ctx.upload([1, 2, 3, 10, 4, 5, 6, 20, 7, 8, 9, 30], { layout: 'vec3-padded' });
    const w = X.part({ layout: 'scalar', offset: 12 });
    const corners = ctx.upload(Uint32Array.of(0, 2, 0, 0, 1, 0, 1, 1), { layout: 'xyzw' });
    const T = ctx.upload(Array(32).fill(7), { layout: 'affine' });
    const moved = scale(w.part({ offset: 16 }), gather(X, corners.part({ layout: 'scalar', offset: 4 })));
    same(await compute(ctx, moved, T.part({ layout: 'vec3', offset: 48 })), [140, 160, 180, 30, 60, 90]);
    same(await T.read(), [...Array(12).fill(7), 140, 160, 180, 7, ...Array(12).fill(7), 30, 60, 90, 7]);
    w.part({ count: 2 }).write([-1, -2]);
    same(await X.read(), [1, 2, 3, -1, 4, 5, 6, -2, 7, 8, 9, 30]);
    same(await w.part({ type: 'u32', count: 1 }).read(), [0xbf800000]);
    await refuses(ctx.prepare(copy(w.part({ count: 2 })), w.part({ offset: 16 })), 'overlap');
  },

  async 'parts of halves, of planes and of nothing'(t) {
    const ctx = await t.context();
    const halves = ctx.upload([1, 2, 3], { layout: 'scalar', type: half });
    halves.part({ count: 1 }).write([9]);
    same(await halves.read(), [9, 2, 3]);
    same(await halves.part({ offset: 2 }).read(), [2, 3]);
    const values = Array.from({ length: 27 }, (_, k) => k);
    const planes = ctx.upload(values, { layout: 'planar' });
    same(await planes.part({ offset: 4, count: 1 }).read(), [1, 4, 7, 10, 13, 16, 19, 22, 25]);
    same(await planes.part({ layout: 'scalar', offset: 96, count: 3 }).read(), [24, 25, 26]);
    const none = ctx.allocate(0, { layout: 'affine' }).part({ layout: 'vec3', offset: 48 });
    same(await compute(ctx, copy(none), none), []);
  },

  async 'a part stays within its batch'(t) {
    const ctx = await t.context();
    const some = ctx.allocate(10, { layout: 'scalar' }).part({ offset: 8, count: 3 });
    assert.include(some.part({ offset: 4 }), { offset: 12, count: 2, stride: 4, layout: 'scalar' });
    await refuses(() => some.part({ count: 4 }), 'range', /4 elements.*byte 24.*limit is 20/);
    await refuses(() => some.part({ offset: 16 }), 'range');
    await refuses(() => some.part({ offset: -4 }), 'option', /offset is -4/);
    await refuses(() => some.part({ offset: 1 }), 'option', /multiple of 4/);
    await refuses(() => some.part({ layout: 'vec3' }), 'option', /stride is 4.*12/);
    await refuses(() => some.part({ first: 1 }), 'option', /'first'/);
    await refuses(() => ctx.allocate(0).part({ count: 1 }), 'range');
  },

  async 'a part shares the lifetime and the failures of its batch'(t) {
    const ctx = await t.context();
    const whole = ctx.upload([1, 2, 3], { layout: 'vec3' });
    const [x, y, z] = [0, 4, 8].map((offset) => whole.part({ layout: 'scalar', offset }));
    const source = ctx.wrap(bufferOf(ctx.device, Float32Array.of(5)), { layout: 'scalar' });
    const job = await ctx.prepare(source, x);
    source.buffer.destroy();
    job.run();
    y.write([4]);
    for (const batch of [whole, x, y]) await refuses(batch.read(), 'gpu');
    whole.write([6, 7, 8]);
    z.destroy();
    await refuses(z.read(), 'destroyed');
    same(await y.read(), [7]);
    whole.destroy();
    for (const use of [() => job.run(), () => y.read(), () => y.write([1]), () => whole.part({})]) {
      await refuses(use, 'destroyed');
    }
  },

  async 'planar batches, with and without gaps'(t) {
    const ctx = await t.context();
    const a = smallIntegers(9 * 7, 1);
    const planes = a.map((_, k) => a[9 * (k % 7) + Math.floor(k / 7)]);
    same(await compute(ctx, copy(ctx.upload(a)), ctx.allocate(7, { layout: 'planar' })), planes);
    const spread = ctx.wrap(ctx.allocate(100).buffer, { layout: 'planar', count: 7, offset: 8, planeStride: 256 });
    spread.write(planes);
    same(await spread.read(), planes);
    same(await compute(ctx, spread, ctx.allocate(7)), a);
  },

  async 'gather follows indices, and skips an element whose index is bad'(t) {
    const ctx = await t.context();
    const bones = unpack(smallIntegers(27, 1));
    const sevens = Array(9).fill(777);
    const out = ctx.upload(pack(Array(5).fill(sevens)));
    const indices = indicesOf(ctx, [2, 3, 0, 0xffffffff, 2]);
    const expected = pack([transposed(bones[2]), sevens, transposed(bones[0]), sevens, transposed(bones[2])]);
    same(await compute(ctx, transpose(gather(ctx.upload(pack(bones)), indices)), out), expected);
    same(await compute(ctx, gather(ctx.allocate(0), indices), out), expected);
    await refuses(() => gather(out, ctx.allocate(5, { layout: 'scalar' })), 'type', /u32/);
  },

  async 'a count on the GPU limits the work, and is itself limited by the output'(t) {
    const ctx = await t.context();
    const a = smallIntegers(9 * 600, 1);
    const header = indicesOf(ctx, [9, 0, 9]);
    const out = ctx.allocate(600);
    const job = await ctx.prepare(copy(ctx.upload(a)), out, {
      count: ctx.wrap(header.buffer, { layout: 'scalar', type: 'u32', offset: 4, count: 1 }),
    });
    for (const live of [0, 257, 1e9]) {
      header.write([9, live, 9]);
      job.run();
      same(
        await out.read(),
        a.map((value, k) => (k < 9 * live ? value : 0)),
      );
    }
  },

  async 'indices and counts that share a buffer with floats are bound as integers'(t) {
    const ctx = await t.context();
    const words = new Uint32Array(21);
    new Float32Array(words.buffer).set(smallIntegers(18, 1));
    words.set([1, 0, 2], 18);
    const buffer = bufferOf(ctx.device, words);
    const whole = (offset, count) => ctx.wrap(buffer, { layout: 'scalar', type: 'u32', offset, count });
    const out = ctx.allocate(2);
    const job = await ctx.prepare(gather(ctx.wrap(buffer, { count: 2 }), whole(72, 2)), out, { count: whole(80, 1) });
    assert.notMatch(job.wgsl, /bitcast<u32>|array<f32>/);
    job.run();
    same(await out.read(), [...smallIntegers(18, 1).subarray(9), ...smallIntegers(9, 1)]);
  },
};
