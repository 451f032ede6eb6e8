import { assert } from 'chai';
import {
  add,
  complex,
  createContext,
  determinant,
  generateFunction,
  generateShader,
  mul,
  multiplyCpu,
  transpose,
} from 'rank23';
import { randomFloats } from '../../../bench/families.js';
import { onGpu, race } from '../../../bench/measure.js';
import { FOUR_LAYOUTS, LAYOUTS, seeded, smallIntegers } from '../../support/reference.js';
import { dispatch } from '../../support/wgsl.js';
import { bufferOf, compute, floatsOf, meter, refuses, same } from '../harness.js';

const SHADERS = import.meta.glob('../../../shaders/*.wgsl', { query: '?raw', import: 'default', eager: true });

const pipelineOf = (device, code) =>
  device.createComputePipelineAsync({
    layout: 'auto',
    compute: { module: device.createShaderModule({ code }), entryPoint: 'main' },
  });

export default {
  async 'every variant gives the same bits, and stays inside its output'(t) {
    const count = 771;
    const expected = {};
    for (const access of ['direct', 'tiled']) {
      for (const workgroupSize of [32, 64, 128, 256]) {
        const ctx = await t.context({ variant: { access, workgroupSize } });
        for (const layout of workgroupSize === 128
          ? FOUR_LAYOUTS
          : workgroupSize === 256
            ? ['packed']
            : ['packed', 'padded']) {
          const length = count * LAYOUTS[layout].size;
          const [A, B] = [1, 2].map((seed) => ctx.upload(randomFloats(length, seed), { layout }));
          const buffer = bufferOf(ctx.device, new Float32Array(length + 12).fill(777));
          const job = await ctx.prepare(mul(A, B), ctx.wrap(buffer, { layout, count, offset: 16 }));
          assert.equal(job.wgsl.includes('var<workgroup>'), access === 'tiled');
          job.run();
          const found = await floatsOf(ctx.device, buffer);
          same(found, (expected[layout] ??= found), `${layout} ${access} ${workgroupSize}`);
          same([...found.subarray(0, 4), ...found.subarray(-8)], Array(12).fill(777));
        }
      }
    }
  },

  async 'tiles serve streams, integers, complex numbers and several outputs'(t) {
    const [tiled, direct] = await Promise.all(
      ['tiled', 'direct'].map((access) => t.context({ variant: { access, workgroupSize: 32 } })),
    );
    for (const [count, Type] of [
      [1, Float32Array],
      [240_001, Float32Array],
      [67, Int32Array],
    ]) {
      const a = smallIntegers(9 * count, 1, Type);
      same(await tiled.multiply(a, a), multiplyCpu(a, a));
    }
    const results = [];
    for (const ctx of [tiled, direct]) {
      const U = ctx.upload(smallIntegers(18 * 99, 1), { type: complex });
      const outs = ['packed', 'row-major', 'scalar'].map((layout) => ctx.allocate(99, { layout, type: complex }));
      (await ctx.prepare([mul(U, U), mul(U, U, U), determinant(U)], outs)).run();
      results.push((await Promise.all(outs.map((out) => out.read()))).flatMap((values) => [...values]));
    }
    same(...results);
    await refuses(t.context({ variant: { access: 'tiled', workgroupSize: 100 } }), 'option', /100/);
  },

  async 'operands that overflow the tile, share its parts or are updated in place give the same bits'(t) {
    const results = [];
    for (const access of ['tiled', 'direct']) {
      const ctx = await t.context({ variant: { access, workgroupSize: 128 } });
      const count = 131;
      const [A, B, C, D, F] = [1, 2, 3, 4, 5].map((seed) => ctx.upload(smallIntegers(9 * count, seed)));
      const [turned, product] = [ctx.allocate(count), ctx.allocate(count)];
      // It starts off the alignment of a vec4, and has a word on either side.
      const buffer = bufferOf(ctx.device, new Float32Array(9 * count + 2).fill(777));
      const inner = ctx.wrap(buffer, { count, offset: 4 });
      const job = await ctx.prepare([transpose(A), mul(B, C), add(D, A), add(F, B, C, D)], [turned, product, inner, F]);
      if (access === 'tiled') {
        assert.include(job.wgsl, `tile: array<f32, ${3 * 9 * 128}>`);
        assert.lengthOf(job.wgsl.match(/workgroupBarrier/g), 2);
      }
      job.run();
      const parts = await Promise.all([turned.read(), product.read(), F.read(), floatsOf(ctx.device, buffer)]);
      same([parts[3][0], parts[3].at(-1)], [777, 777]);
      results.push(parts.flatMap((values) => [...values]));
    }
    same(...results);
  },

  async 'tune keeps a winner, and its profile is accepted again'(t) {
    const timestamps = (await t.gpu.requestAdapter()).features.has('timestamp-query');
    for (const requiredFeatures of timestamps ? [[], ['timestamp-query']] : [[]]) {
      const device = await t.device({ requiredFeatures });
      const seen = meter(device);
      const ctx = await t.context({ device, guard: false });
      const a = randomFloats(9000, 1);
      const usual = (await createContext({ device })).tuning.variant;
      const before = await ctx.multiply(a, a);
      const held = seen.live.size;
      const profile = JSON.parse(JSON.stringify(await ctx.tune()));
      assert.equal(seen.live.size, held);
      if (!requiredFeatures.length) assert.equal(profile.clock, 'wall');
      for (const { nanoseconds } of profile.timings) assert.isTrue(nanoseconds > 0 && nanoseconds < Infinity);
      const winner = profile.timings.find(
        ({ access, workgroupSize }) =>
          access === profile.variant.access && workgroupSize === profile.variant.workgroupSize,
      );
      const holder = profile.timings.find(
        ({ access, workgroupSize }) => access === usual.access && workgroupSize === usual.workgroupSize,
      );
      assert.isAtMost(winner.nanoseconds, holder.nanoseconds);
      assert.deepEqual(ctx.tuning, { variant: profile.variant, source: 'tune' });
      same(await ctx.multiply(a, a), before);
      assert.deepEqual((await t.context({ device, guard: false, profile })).tuning, {
        variant: profile.variant,
        source: 'profile',
      });
    }
  },

  async 'tune survives a clock that ticks every 16 ms'(t) {
    const ctx = await t.context();
    const now = performance.now.bind(performance);
    Object.defineProperty(performance, 'now', { value: () => Math.floor(now() / 16) * 16, configurable: true });
    try {
      for (const { nanoseconds } of (await ctx.tune()).timings)
        assert.isTrue(nanoseconds > 0.1 && nanoseconds < Infinity, `${nanoseconds}`);
    } finally {
      Object.defineProperty(performance, 'now', { value: now, configurable: true });
    }
  },

  async 'tune keeps the default when its clock gives only noise'(t) {
    const ctx = await createContext({ device: await t.device() });
    const usual = ctx.tuning.variant;
    // Like a read that ends on a timer: 100 ms, give or take, whatever the work.
    const random = seeded(1);
    let time = 0;
    const now = performance.now.bind(performance);
    Object.defineProperty(performance, 'now', { value: () => (time += 95 + 10 * random()), configurable: true });
    try {
      for (let k = 0; k < 3; k++) assert.deepEqual((await ctx.tune()).variant, usual);
    } finally {
      Object.defineProperty(performance, 'now', { value: now, configurable: true });
    }
  },

  async 'only NVIDIA gets a tile by default, and not where one lane would zero it'(t) {
    const device = await t.device();
    for (const [vendor, access] of [
      ['nvidia', 'tiled'],
      ['amd', 'direct'],
      ['intel', 'direct'],
      ['apple', 'direct'],
      // NVIDIA, as Deno names it.
      ['4318', 'direct'],
      ['', 'direct'],
    ]) {
      Object.defineProperty(device, 'adapterInfo', { value: { vendor }, configurable: true });
      assert.deepEqual((await createContext({ device })).tuning.variant, { access, workgroupSize: 128 }, vendor);
    }
  },

  async 'a version 1 profile is read, and a stale or foreign one is set aside with a reason'(t) {
    const plain = await t.context({ variant: undefined });
    const variant = { access: 'tiled', workgroupSize: 64 };
    const stored = {
      version: 1,
      adapter: plain.adapter.name,
      product: '23 multiplications, 59 additions, guarded',
      variant,
      timings: [],
      clock: 'wall',
    };
    const tuned = await t.context({ profile: stored });
    assert.match(
      (await tuned.prepare(mul(tuned.allocate(9), tuned.allocate(9)), tuned.allocate(9))).wgsl,
      /var<workgroup>[^]*workgroup_size\(64\)/,
    );
    const flawed = [
      [{ ...stored, version: 2 }, /version is 2/],
      [{ ...stored, adapter: 'another' }, /adapter is 'another'/],
      [{ ...stored, product: '27 multiplications, 18 additions' }, /product/],
      [{ ...stored, variant: { access: 'tiled', workgroupSize: 4096 } }, /4096/],
      [{ ...stored, variant: null }, /variant/],
      ['{}', /version/],
    ];
    for (const [profile, reason] of flawed) {
      const { setAside, ...rest } = (await t.context({ profile })).tuning;
      assert.match(setAside, reason);
      assert.deepEqual(rest, plain.tuning);
    }
  },

  async 'timing a batch of one gives a finite, positive rate'(t) {
    const ctx = await t.context();
    const A = ctx.allocate(1);
    const [{ samples }] = await race([onGpu('one', ctx.device, [await ctx.prepare(mul(A, A), A)])], { rounds: 3 });
    assert.lengthOf(samples, 3);
    for (const ms of samples) assert.isTrue(ms > 0 && ms < Infinity);
  },

  async 'every file in shaders/ compiles'(t) {
    const device = await t.device({ compatibility: true });
    assert.isAbove(Object.keys(SHADERS).length, 10);
    for (const code of Object.values(SHADERS)) {
      const call = code.includes('multiply3x3') ? 'multiply3x3(m, m)' : `${code.match(/fn (\w+)/)[1]}(m)`;
      const caller = `@compute @workgroup_size(1) fn main() { var m = mat3x3f(); _ = ${call}; }`;
      assert.exists(await pipelineOf(device, code.includes('@compute') ? code : code + caller));
    }
  },

  async 'generated WGSL runs without the host API'(t) {
    const ctx = await t.context();
    const { device } = ctx;
    const functions = `${generateFunction({ name: 'first' })}${generateFunction({ name: 'second', guard: false })}${generateFunction({ name: 'whole', type: 'i32' })}
      @group(0) @binding(0) var<storage> a: array<mat3x3f>;
      @group(0) @binding(1) var<storage> b: array<mat3x3f>;
      @group(0) @binding(2) var<storage, read_write> c: array<mat3x3f>;
      @compute @workgroup_size(128) fn main(@builtin(global_invocation_id) id: vec3u) {
        if (id.x < arrayLength(&c)) { c[id.x] = 2 * first(a[id.x], b[id.x]) - second(a[id.x], b[id.x]); }
      }`;
    const layout = 'padded';
    const [A, B] = [1, 2].map((seed) => ctx.upload(smallIntegers(12 * 200, seed), { layout }));
    for (const code of [generateShader({ layout }), generateShader({ layout, access: 'tiled' }), functions]) {
      const C = ctx.allocate(200, { layout });
      const buffers = [
        A.buffer,
        B.buffer,
        C.buffer,
        ...(code.includes('params') ? [bufferOf(device, Uint32Array.of(200), 64 | 8)] : []),
      ];
      await dispatch(device, code, buffers, 2);
      same(await C.read(), await compute(ctx, mul(A, B), ctx.allocate(200, { layout })));
    }
  },
};
