import { assert } from 'chai';
import {
  abs,
  cos,
  exp,
  sin,
  add,
  complex,
  computeCpu,
  determinant,
  div,
  formula,
  generateFunction,
  half,
  length,
  less,
  log,
  min,
  mul,
  multiplyCpu,
  normalize,
  parameter,
  pow,
  select,
  sqrt,
  sub,
  transpose,
  vector,
} from 'rank23';
import { checkClose } from '../../../bench/errors.js';
import { determinantOf, pack, products, smallIntegers, unpack } from '../../support/reference.js';
import { dispatch } from '../../support/wgsl.js';
import { bufferOf, compute, floatsOf, meter, refuses, same } from '../harness.js';

const both = formula({ A: 'matrix', B: 'matrix', k: 'scalar' }, ({ A, B, k }) => ({
  C: mul(k, A, B),
  J: determinant(A),
}));

/** Checks that the GPU and the CPU both give `expected`. */
async function everywhere(ctx, f, inputs, expected, options) {
  same(await ctx.compute(f, inputs, options), expected, 'GPU');
  same(computeCpu(f, inputs, options), expected, 'CPU');
}

export default {
  async 'streams any length, with progress, in place and in bounded memory'(t) {
    const seen = meter(await t.device());
    const ctx = await t.context();
    const [A, B] = [smallIntegers(9 * 700_001, 1), smallIntegers(9, 2)];
    const [expected, determinants] = [
      multiplyCpu(A, B).map((value) => 2 * value),
      unpack(A.subarray(-90)).map(determinantOf),
    ];
    const reports = [];
    const { C, J } = await ctx.compute(
      both,
      { A, B, k: 2 },
      { out: { C: A }, onProgress: (...report) => reports.push(report) },
    );
    assert.strictEqual(C, A);
    same(C, expected);
    same(J.subarray(-10), determinants);
    assert.isAbove(reports.length, 2);
    assert.deepEqual(reports.at(-1), [700_001, 700_001]);
    assert.isAtMost(seen.peakBytes, 128 * 2 ** 20);
    same((await ctx.compute(both, { A: [], B, k: 1 })).C, []);

    const controller = new AbortController();
    const options = { signal: controller.signal, onProgress: () => controller.abort('stop') };
    assert.equal(await ctx.compute(both, { A, B, k: 1 }, options).catch(String), 'stop');
  },

  async 'a number is not compiled in, and overlapping calls keep their own'(t) {
    const seen = meter(await t.device());
    const ctx = await t.context();
    const A = smallIntegers(90, 1);
    const calls = Array.from({ length: 20 }, (_, k) => ctx.compute(both, { A, B: A, k: k % 2 ? k : parameter(k) }));
    for (const [k, { C }] of (await Promise.all(calls)).entries())
      same(
        C,
        products(A, A).map((value) => k * value),
      );
    assert.equal(seen.pipelines, 1);
  },

  async 'takes layouts and types, for all or by name, and more arrays than there are bindings'(t) {
    const ctx = await t.context();
    const m = unpack(smallIntegers(27, 1));
    const twice = formula({ A: 'matrix' }, ({ A }) => add(A, A));
    const doubled = m.map((entries) => entries.map((value) => 2 * value));
    await everywhere(ctx, twice, { A: pack(m, 'padded') }, pack(doubled, 'padded'), { layout: 'padded' });
    await everywhere(ctx, twice, { A: pack(m, 'mat4') }, pack(doubled, 'row-major'), {
      layout: { A: 'mat4' },
      outLayout: 'row-major',
    });
    await everywhere(ctx, twice, { A: [1, 2, 3] }, [2, 0, 0, 0, 4, 0, 0, 0, 6], { layout: 'diagonal' });
    await everywhere(ctx, twice, { A: pack(m) }, pack(doubled), { type: half, outType: half });
    const out = new Float32Array(36).fill(777);
    await everywhere(ctx, twice, { A: pack(m) }, pack(doubled, 'padded', Float32Array, 777), {
      outLayout: 'padded',
      out,
    });

    for (const run of [ctx.compute, computeCpu]) {
      const A = pack(m, 'row-major');
      same(await run(twice, { A }, { layout: { A: 'row-major' }, out: A }), pack(doubled, 'row-major'));
    }

    const byMaterial = formula({ id: 'scalar', x: 'scalar' }, ({ id, x }) => select(x, mul(0.5, x), less(id, 2)));
    await everywhere(ctx, byMaterial, { id: Uint32Array.of(1, 2), x: [3, 3] }, [1.5, 3]);

    const names = Array.from({ length: 20 }, (_, k) => `x${k}`);
    const many = formula(Object.fromEntries(names.map((name) => [name, 'scalar'])), (inputs) =>
      add(...Object.values(inputs)),
    );
    await everywhere(ctx, many, Object.fromEntries(names.map((name, k) => [name, k % 3 ? [k, 1] : k])), [190, 76]);
  },

  async 'outside its domain, each function gives what the manual says'(t) {
    const ctx = await t.context();
    const of = (operation) => formula({ x: 'scalar', y: 'scalar' }, ({ x, y }) => operation(x, y));
    await everywhere(
      ctx,
      of((x) => sqrt(x)),
      { x: [-1, 0], y: 0 },
      [NaN, 0],
    );
    await everywhere(
      ctx,
      of((x) => log(x)),
      { x: [-1, 0], y: 0 },
      [NaN, -Infinity],
    );
    for (const operation of [sqrt, log, exp, sin, cos, abs, pow])
      await everywhere(ctx, of(operation), { x: [NaN], y: 1.5 }, [NaN]);
    await everywhere(ctx, of(exp), { x: [-1000, 1000], y: 0 }, [0, Infinity]);
    checkClose(
      'sin',
      await ctx.compute(of(sin), { x: [100, -1000], y: 0 }),
      [Math.sin(100), Math.sin(-1000)],
      2 ** -10,
    );
    await everywhere(ctx, of(div), { x: [1, -1, 0], y: [0] }, [Infinity, -Infinity, NaN]);
    await everywhere(ctx, of(div), { x: Int32Array.of(7, -7, 7), y: Int32Array.of(2, 2, 0) }, [3, -3, 7]);
    await everywhere(ctx, of(pow), { x: [0, 0, 0, -2], y: [0, 2, -1, 0.5] }, [1, 0, Infinity, NaN]);
    checkClose('pow', await ctx.compute(of(pow), { x: -2, y: [3, 2, 0, -1] }), [-8, 4, 1, -0.5]);
    await everywhere(
      ctx,
      of((x, y) => select(y, sqrt(x), less(0, x))),
      { x: [-1, NaN, 4], y: [5, 6, NaN] },
      [5, 6, 2],
    );
    await everywhere(ctx, of(log), { x: [0, 0, NaN, 0], y: 0 }, [-Infinity, 0, NaN, NaN], { type: complex });
    await everywhere(ctx, of(mul), { x: Uint32Array.of(1), y: -1 }, [2 ** 32 - 1]);
    for (const operation of [min, less, div, (x) => min(x, -1)])
      await refuses(ctx.compute(of(operation), { x: Uint32Array.of(1), y: -1 }), 'type', /-1 is no u32/);
    const unit = formula({ v: 'vector' }, ({ v }) => normalize(v));
    await everywhere(ctx, unit, { v: [0, 0, 0, NaN, 1, 1] }, [0, 0, 0, NaN, NaN, NaN]);
    for (const size of [1e-30, 1e30]) {
      const v = [3 * size, 0, -4 * size];
      checkClose('normalize', await ctx.compute(unit, { v }), [0.6, 0, -0.8]);
      assert.closeTo(
        (
          await ctx.compute(
            formula({ v: 'vector' }, (x) => length(x.v)),
            { v },
          )
        )[0] / size,
        5,
        1e-5,
      );
    }
  },

  async 'mistakes are named'(t) {
    const ctx = await t.context();
    const [A, B] = [new Float32Array(18), new Float32Array(27)];
    for (const run of [ctx.compute, computeCpu]) {
      await refuses(() => run(both, { A, B, k: 1 }), 'length', /A holds 2 matrices and B holds 3/);
      await refuses(() => run(both, { A, B: A }), 'type', /k is missing/);
      await refuses(() => run(both, { A, B: A, k: 1, mu: 1 }), 'option', /'mu'.*A, B, k/);
      await refuses(() => run(both, { A, B: 2, k: 1 }), 'shape', /B is a scalar.*matrix/);
      await refuses(() => run(both, { A, B: A, k: NaN }), 'type', /NaN/);
      await refuses(() => run(both, { A, B: new Int32Array(9), k: 1 }), 'type', /i32.*f32/);
      await refuses(() => run(both, { A, B: ctx.allocate(2), k: 1 }), 'type', /batch.*pass an array/);
      await refuses(() => run(both, { A, B: A, k: 1 }, { layout: 'vec3' }), 'shape', /no array is a vector/);
      await refuses(() => run(both, { A, B: A, k: 1 }, { layout: { a: 'padded' } }), 'option', /'a'/);
      await refuses(
        () => run(both, { A, B: A, k: 1 }, { out: { C: A, J: A.subarray(0, 2) } }),
        'overlap',
        /out.J overlaps out.C/,
      );
      await refuses(() => run(({ X }) => X, { X: A }), 'type', /formula\(inputs, body\)/);
    }
    const U = ctx.allocate(1, { type: complex });
    await refuses(ctx.prepare(min(U, 0), U), 'type', /min has no meaning for complex/);
    const I = ctx.allocate(1, { type: 'i32' });
    await refuses(ctx.prepare(sqrt(I), I), 'type', /sqrt has no meaning for i32/);
    await refuses(ctx.prepare(both({ A: I, B: I, k: 1 }), { D: I }), 'option', /'D'.*C, J/);
    await refuses(ctx.prepare(both({ A: I, B: I, k: 1 }), I), 'type', /record.*C, J/);
  },

  async 'a formula 10,000 steps deep runs, and a far larger one is refused'(t) {
    const ctx = await t.context();
    const deep = (shape, steps) =>
      formula({ x: shape, y: shape }, ({ x, y }) => Array.from({ length: steps }).reduce((sum) => add(sum, y), x));
    await everywhere(ctx, deep('scalar', 10_000), { x: [1, 2], y: [3, 4] }, [30_001, 40_002]);
    await refuses(ctx.compute(deep('matrix', 10_000), { x: Array(9).fill(0), y: Array(9).fill(0) }), 'limit', /50000/);
  },

  async 'generated functions clash with nothing, whatever their inputs are called'(t) {
    const ctx = await t.context();
    const awkward = formula({ select: 'matrix', x0: 'matrix', filter: 'scalar', 'a b': 'scalar' }, (inputs) => ({
      length: mul(inputs.select, inputs.x0, inputs.filter),
      NaN: div(0, 0),
    }));
    const code = `${['f', 'f_product', 'product', 'scheme_f'].map((name) => generateFunction({ name, formula: awkward })).join('')}
      struct Result { x: f32 } fn f_scheme() {} const x1 = 1;
      @group(0) @binding(0) var<storage, read_write> found: array<f32>;
      @compute @workgroup_size(1) fn main() {
        let m = mat3x3f(1, 2, 3, 4, 5, 6, 7, 8, 9);
        found[0] = f(m, m, 2, 0).length[0][0] + f_product(m, m, 1, 0).length[1][1];
      }`;
    const found = bufferOf(ctx.device, new Float32Array(1));
    await dispatch(ctx.device, code, [found], 1);
    same(await floatsOf(ctx.device, found), [141]);
    await refuses(() => generateFunction({ name: 'sqrt', formula: awkward }), 'option', /'sqrt'/);
    await refuses(() => generateFunction({ formula: formula({}, () => ({ loop: 1 })) }), 'option', /'loop'/);
    await refuses(() => generateFunction({ formula: formula({}, () => parameter(1)) }), 'type', /no bindings/);
  },

  async 'a generated function works in a vertex and a fragment shader'(t) {
    const ctx = await t.context();
    const { device } = ctx;
    const place = formula({ M: 'matrix', p: 'vector' }, ({ M, p }) => mul(mul(M, M), sub(p, vector(1, 1, 0))));
    const shade = formula({ M: 'matrix', n: 'vector' }, ({ M, n }) => normalize(mul(transpose(M), n)));
    const code = `${generateFunction({ name: 'place', formula: place })}${generateFunction({ name: 'shade', formula: shade })}
      const TURN = mat3x3f(0, 1, 0, -1, 0, 0, 0, 0, 1);
      @vertex fn vertex(@builtin(vertex_index) k: u32) -> @builtin(position) vec4f {
        return vec4f(place(TURN, vec3f(f32(k & 1) * 4, f32(k >> 1) * 4, 0.5)), 1);
      }
      @fragment fn fragment() -> @location(0) vec4f { return vec4f(shade(TURN, vec3f(-4, 3, 0)), 1); }`;
    const module = device.createShaderModule({ code });
    const format = 'rgba8unorm';
    const pipeline = await device.createRenderPipelineAsync({
      layout: 'auto',
      vertex: { module },
      fragment: { module, targets: [{ format }] },
    });
    const texture = device.createTexture({ size: [1, 1], format, usage: 0x11 });
    const pixel = ctx.allocate(1, { layout: 'scalar', type: 'u32' });
    const encoder = device.createCommandEncoder();
    const pass = encoder.beginRenderPass({
      colorAttachments: [{ view: texture.createView(), loadOp: 'clear', storeOp: 'store' }],
    });
    pass.setPipeline(pipeline);
    pass.draw(3);
    pass.end();
    encoder.copyTextureToBuffer({ texture }, { buffer: pixel.buffer }, [1, 1]);
    device.queue.submit([encoder.finish()]);
    same(new Uint8Array((await compute(ctx, pixel, pixel)).buffer), [153, 204, 0, 255]);
  },
};
