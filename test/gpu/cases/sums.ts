// Sums and extremes across a batch, in runs and by index.
import { assert } from 'chai';
import * as r from 'rank23';
import {
  add,
  argmax,
  argmin,
  complex,
  computeCpu,
  div,
  elementIndex,
  formula,
  gather,
  generateFunction,
  half,
  less,
  maximum,
  minimum,
  mul,
  outer,
  parameter,
  sub,
  sum,
} from 'rank23';
import { seeded } from '../../support/reference.js';
import { compute, meter, refuses, same } from '../harness.js';

const U = 2 ** -24;
const NONE = 2 ** 32 - 1;
const SCALAR = { layout: 'scalar' };
const LAYOUTS = { scalar: 1, vec3: 3, xyzw: 4, packed: 9, 'affine-rows': 12 };

const whole = (length, seed, Type = Float32Array) => {
  const random = seeded(seed);
  return Type.from({ length }, () => Math.floor(17 * random()) - (Type === Uint32Array ? 0 : 8));
};
const indicesUpTo = (length, targets, seed) => {
  const random = seeded(seed);
  return Uint32Array.from({ length }, () => targets * random());
};

/** Element j combines those for which `groupOf` gives j. */
function grouped(values, size, groups, groupOf, combine = (x, y) => x + y, empty = 0) {
  const results = Array(groups * size).fill(empty);
  values.forEach((value, k) => {
    const at = groupOf(Math.floor(k / size)) * size + (k % size);
    if (at < results.length) results[at] = combine(results[at], value);
  });
  return results;
}

/** Runs one job with an output for each expression: `[expression, count, options]`. */
async function all(ctx, rows, options) {
  const outs = rows.map(([, count, format = SCALAR]) => ctx.allocate(count, format));
  const job = await ctx.prepare(
    rows.map(([expression]) => expression),
    outs,
    options,
  );
  job.run();
  const results = await Promise.all(outs.map((out) => out.read()));
  job.destroy();
  return results;
}

export default {
  async 'every shape and type, whole and in runs'(t) {
    const ctx = await t.context();
    const cases = [
      ['scalar', 'i32', Int32Array, 4200, 2100],
      ['vec3', 'f32', Float32Array, 37 * 5, 37],
      ['xyzw', 'u32', Uint32Array, 130, 65],
      ['packed', 'f32', Float32Array, 70, 1],
      ['affine-rows', half, Float32Array, 9, 3],
    ];
    for (const [layout, type, Type, count, length] of cases) {
      const [size, values] = [LAYOUTS[layout], whole(count * LAYOUTS[layout], count, Type)];
      const x = ctx.upload(values, { layout, type });
      const format = { layout, type };
      const runOf = (i) => Math.floor(i / length);
      const found = await all(ctx, [
        [sum(x), 1, format],
        [sum(x, { length }), count / length, format],
        [minimum(x, { length }), count / length, format],
        [maximum(x), 1, format],
      ]);
      same(
        found[0],
        grouped(values, size, 1, () => 0),
        `sum of ${layout}`,
      );
      same(found[1], grouped(values, size, count / length, runOf), `runs of ${layout}`);
      same(found[2], grouped(values, size, count / length, runOf, Math.min, Infinity), `minimum of ${layout}`);
      same(
        found[3],
        grouped(values, size, 1, () => 0, Math.max, -Infinity),
        `maximum of ${layout}`,
      );
    }
    const format = { layout: 'vec3', type: complex };
    const values = whole(600, 3);
    const z = ctx.upload(values, format);
    const by = indicesUpTo(100, 3, 4);
    const [total, each] = await all(ctx, [
      [sum(z), 1, format],
      [sum(z, { by, count: 3 }), 3, format],
    ]);
    same(
      total,
      grouped(values, 6, 1, () => 0),
    );
    same(
      each,
      grouped(values, 6, 3, (i) => by[i]),
    );
    await refuses(() => minimum(z), 'type', /minimum.*complex/);
  },

  async 'every count round the edges of the tree, with one set of shaders'(t) {
    const ctx = await t.context();
    const seen = meter(ctx.device);
    for (const count of [2, 3, 4, 5, 63, 64, 65, 255, 4095, 4096, 4097, 8191 + 64, 64 * 4096 + 1]) {
      const values = whole(count, count);
      same(
        await compute(ctx, sum(ctx.upload(values, SCALAR)), ctx.allocate(1, SCALAR)),
        grouped(values, 1, 1, () => 0),
        `${count}`,
      );
    }
    assert.isAtMost(seen.pipelines, 10);
  },

  async 'a search takes the first of equals, and says what nothing and NaN give'(t) {
    const ctx = await t.context();
    const U32 = { ...SCALAR, type: 'u32' };
    const search = async (values, options) => {
      const x = ctx.upload(Float32Array.from(values), SCALAR);
      const count = options ? values.length / options.length : 1;
      const [low, high] = [argmin(x, options), argmax(x, options)];
      const found = await all(ctx, [
        [low.index, count, U32],
        [low.value, count],
        [high.index, count, U32],
        [high.value, count],
        [sum(x, options), count],
      ]);
      return found.map((array) => [...array]);
    };
    const ties = Array.from({ length: 9000 }, (_, k) =>
      [130, 4099, 4160, 8999].includes(k) ? -1 : [127, 128, 5000].includes(k) ? 3 : 0,
    );
    assert.deepEqual(await search(ties), [[130], [-1], [127], [3], [5]]);
    assert.deepEqual(await search([]), [[NONE], [Infinity], [NONE], [-Infinity], [0]]);
    assert.deepEqual(
      await search([1, 2, NaN, 0, NaN, Infinity, Infinity, Infinity, Infinity, Infinity, 4, 3, 3, 9, 9], { length: 5 }),
      [
        [2, 5, 11],
        [NaN, Infinity, 3],
        [2, 5, 13],
        [NaN, Infinity, 9],
        [NaN, Infinity, 28],
      ],
    );
  },

  async 'a sum goes on into other functions, and into gather'(t) {
    const ctx = await t.context();
    const n = 500;
    const [p, cells] = [whole(3 * n, 1), indicesUpTo(n, 7, 2)];
    const P = ctx.upload(p, { layout: 'vec3' });
    const turn = r.rotation(r.vector(0.3, -0.2, 0.9));
    const Q = add(mul(turn, P), r.vector(100, 200, 300));
    const centred = (x) => sub(x, div(sum(x), n));
    const seen = meter(ctx.device);
    const R = await compute(ctx, sub(r.polar(sum(outer(centred(Q), centred(P)))).R, turn), ctx.allocate(1));
    assert.isBelow(Math.max(...R.map(Math.abs)), 1e-5);
    assert.equal(seen.dispatches, 5, 'two for both centroids, two for the covariance, and one for the rotation');

    const by = ctx.upload(cells, SCALAR);
    const means = div(sum(P, { by, count: 7 }), sum(1, { by, count: 7 }));
    const [found, farthest, histogram] = await all(ctx, [
      [gather(means, by), n, { layout: 'vec3' }],
      [gather(P, argmax(r.dot(P, r.vector(1, 32, 1024))).index), 1, { layout: 'vec3' }],
      [sum(1, { by, count: 7 }), 7, { ...SCALAR, type: 'u32' }],
    ]);
    const [totals, sizes] = [grouped(p, 3, 7, (i) => cells[i]), grouped(Array(n).fill(1), 1, 7, (i) => cells[i])];
    same(histogram, sizes);
    found.forEach((value, k) =>
      assert.closeTo(value, totals[3 * cells[Math.floor(k / 3)] + (k % 3)] / sizes[cells[Math.floor(k / 3)]], 1e-6),
    );
    const ranks = Array.from({ length: n }, (_, i) => p[3 * i] + 32 * p[3 * i + 1] + 1024 * p[3 * i + 2]);
    same(farthest, p.subarray(3 * ranks.indexOf(Math.max(...ranks))).subarray(0, 3));
  },

  async 'by index: empty and crowded targets, and indices that change on the GPU'(t) {
    const ctx = await t.context();
    const [n, targets] = [70_000, 300];
    const values = whole(3 * n, 5);
    const x = ctx.upload(values, { layout: 'vec3' });
    const spread = indicesUpTo(n, 250, 6);
    const sets = [
      spread,
      spread.map((j, i) => (i % 40 ? 7 : j)),
      spread.map((j) => j % 3),
      spread.map((j, i) => (i % 2 ? NONE - j : j)),
      spread,
    ];
    const [by, out] = [ctx.allocate(n, { ...SCALAR, type: 'u32' }), ctx.allocate(targets, { layout: 'vec3' })];
    const job = await ctx.prepare(sum(x, { by: add(by, 1), count: targets }), out);
    for (const indices of sets) {
      by.write(indices);
      for (let runs = 0; runs < 2; runs++) {
        job.run();
        same(
          await out.read(),
          grouped(values, 3, targets, (i) => (indices[i] + 1) >>> 0),
        );
      }
    }
    for (const indices of sets.slice(0, 2))
      same(
        await compute(ctx, sum(x, { by: indices, count: targets }), out),
        grouped(values, 3, targets, (i) => indices[i]),
      );
    same(await compute(ctx, sum(x.part({ count: 0 }), { by: [], count: targets }), out), Array(3 * targets).fill(0));
    same(await compute(ctx, sum(x, { by, count: 0 }), out.part({ count: 0 })), []);
  },

  async 'a count on the GPU limits what is summed'(t) {
    const ctx = await t.context();
    const [values, cells] = [whole(200, 7), indicesUpTo(200, 4, 8)];
    const x = ctx.upload(
      values.map((value, k) => (k < 150 ? value : NaN)),
      SCALAR,
    );
    const count = ctx.allocate(1, { ...SCALAR, type: 'u32' });
    const outs = [1, 4, 4, 200, 200].map((size) => ctx.upload(Array(size).fill(99), SCALAR));
    const job = await ctx.prepare(
      [
        sum(x),
        maximum(x, { length: 50 }),
        sum(x, { by: cells, count: 4 }),
        sub(x, sum(x)),
        r.gradient(sum(mul(x, x)), x),
      ],
      outs,
      { count },
    );
    for (const live of [0, 70, 150]) {
      count.write([live]);
      job.run();
      const some = values.subarray(0, live);
      const [total] = grouped(some, 1, 1, () => 0);
      const rest = Array(200 - live).fill(99);
      const expected = [
        [total],
        grouped(some, 1, 4, (i) => Math.floor(i / 50), Math.max, -Infinity),
        grouped(some, 1, 4, (i) => cells[i]),
        [...some.map((v) => v - total), ...rest],
        [...some.map((v) => 2 * v), ...rest],
      ];
      for (const [k, out] of outs.entries()) same(await out.read(), expected[k], `output ${k} of ${live}`);
    }
    await refuses(ctx.prepare(add(sum(x), sum(outs[1])), outs[0], { count }), 'option', /200.*4.*select/);
  },

  async 'long terms, few or many, under a count that falls'(t) {
    const ctx = await t.context();
    const count = ctx.allocate(1, { ...SCALAR, type: 'u32' });
    const out = ctx.allocate(1, { layout: 'vec3' });
    for (const n of [5000, 40_000]) {
      const values = whole(3 * n, 7);
      const x = ctx.upload(values, { layout: 'vec3' });
      const term = Array.from({ length: 30 }).reduce((soFar) => sub(add(soFar, x), x), x);
      const job = await ctx.prepare(sum(term), out, { count });
      for (const first of [n, 4100, 3]) {
        count.write([first]);
        job.run();
        same(
          await out.read(),
          grouped(values.slice(0, 3 * first), 3, 1, () => 0),
        );
      }
    }
  },

  async 'a term with no value spoils its sum'(t) {
    const ctx = await t.context();
    const index = ctx.upload(Uint32Array.of(0, 1, 1, 9), SCALAR);
    const [floats, integers] = [Float32Array, Int32Array].map((Type) => ctx.upload(Type.of(5, 7), SCALAR));
    const I32 = { ...SCALAR, type: 'i32' };
    const found = await all(ctx, [
      [sum(gather(floats, index), { length: 2 }), 2],
      [minimum(gather(floats, index), { length: 2 }), 2],
      [sum(gather(floats, index, { otherwise: 1 }), { length: 2 }), 2],
      [sum(gather(integers, index), { length: 2 }), 2, I32],
      [
        sum(
          sum(add(index, 1), (k) => gather(floats, k)),
          { by: [0, 0, 0, 1], count: 2 },
        ),
        2,
      ],
    ]);
    assert.deepEqual(
      found.map((array) => [...array]),
      [
        [12, NaN],
        [5, NaN],
        [12, 8],
        [12, -(2 ** 31)],
        [29, NaN],
      ],
    );
  },

  async 'the bits are the same under every variant, and the error is within 16 u'(t) {
    const n = 2 ** 18;
    const random = seeded(9);
    const cells = indicesUpTo(n, 4000, 10);
    const sets = [
      Float32Array.from({ length: n }, () => random() * 10 ** (4 * random())),
      new Float32Array(n).fill(0.1),
      new Float32Array(n).fill(0.99 * U).fill(1, 0, 1),
    ];
    const found = [];
    for (const variant of [
      { access: 'direct', workgroupSize: 64 },
      { access: 'direct', workgroupSize: 128 },
      { access: 'tiled', workgroupSize: 32 },
    ]) {
      const ctx = await t.context({ variant });
      const x = ctx.allocate(n, SCALAR);
      const outs = [1, 1, 4000].map((count) => ctx.allocate(count, SCALAR));
      const job = await ctx.prepare(
        [sum(x), sum(x, { by: new Uint32Array(n), count: 1 }), sum(x, { by: ctx.upload(cells, SCALAR), count: 4000 })],
        outs,
      );
      const ofVariant = [];
      for (const values of sets) {
        x.write(values);
        job.run();
        const [[tree], [crowded], each] = await Promise.all(outs.map((out) => out.read()));
        const exact = values.reduce((p, q) => p + q, 0);
        for (const result of [tree, crowded]) assert.closeTo(result, exact, 16 * U * exact);
        ofVariant.push(tree, crowded, ...each);
      }
      found.push(ofVariant);
    }
    for (const other of found.slice(1)) same(other, found[0]);
  },

  async 'batches past one binding'(t) {
    const device = await t.device();
    // Only the planner reads the limit, so a small one stands for a large batch.
    const limits = Object.fromEntries(
      Object.keys(Object.getPrototypeOf(device.limits)).map((name) => [name, device.limits[name]]),
    );
    Object.defineProperty(device, 'limits', { value: { ...limits, maxStorageBufferBindingSize: 2 ** 16 } });
    const ctx = await t.context({ device });
    const n = 30_000;
    const [values, cells] = [whole(3 * n, 11), indicesUpTo(n, 6, 12)];
    const format = { layout: 'vec3' };
    const x = ctx.upload(values, format);
    const by = ctx.upload(cells, SCALAR);
    const found = await all(ctx, [
      [sum(x), 1, format],
      [sum(x, { length: 10 }), n / 10, format],
      [sum(x, { by, count: 5 }), 5, format],
      [sum(by, { by, count: 5 }), 5, { ...SCALAR, type: 'u32' }],
    ]);
    same(
      found[0],
      grouped(values, 3, 1, () => 0),
    );
    same(
      found[1],
      grouped(values, 3, n / 10, (i) => Math.floor(i / 10)),
    );
    same(
      found[2],
      grouped(values, 3, 5, (i) => cells[i]),
    );
    same(
      found[3],
      grouped(cells, 1, 5, (i) => cells[i]),
    );

    const random = seeded(13);
    const hard = Float32Array.from(
      { length: n },
      (_, i) => (random() - 0.5) * 10 ** ([-30, 0, 30, 0, 0, 0][cells[i]] + 6 * random()),
    );
    [Infinity, -Infinity, NaN].forEach((value, k) => (hard[cells.indexOf(3 + k)] = value));
    const sums = await compute(ctx, sum(ctx.upload(hard, SCALAR), { by, count: 7 }), ctx.allocate(7, SCALAR));
    const exact = grouped(hard, 1, 7, (i) => cells[i]);
    for (const j of [0, 1, 2]) assert.closeTo(sums[j], exact[j], 3 * U * Math.abs(exact[j]));
    same(sums.subarray(3), exact.slice(3));
  },

  async 'a stage may read more batches than the device can bind'(t) {
    const ctx = await t.context();
    const many = ctx.device.limits.maxStorageBuffersPerShaderStage + 3;
    // Each lies deep in a buffer of its own, with gaps.
    const batches = Array.from({ length: many }, (_, k) =>
      ctx.upload(whole(200 + 3 * k, k + 1), SCALAR).part({ offset: 4 * (70 + k), stride: 8, count: 50 }),
    );
    const out = ctx.allocate(1, SCALAR);
    const job = await ctx.prepare(sum(add(...batches.map((batch, k) => mul(k + 1, batch)))), out);
    for (const change of [0, 1]) {
      batches[change].write(whole(50, 20 + change));
      job.run();
      const values = await Promise.all(batches.map((batch) => batch.read()));
      same(await out.read(), [values.reduce((total, array, k) => total + (k + 1) * array.reduce((x, y) => x + y), 0)]);
    }
  },

  async 'encode waits for nothing, and destroy frees the stated memory'(t) {
    const ctx = await t.context();
    const n = 64 * 64 * 3;
    const [x, by] = [ctx.allocate(n, { layout: 'vec3' }), ctx.allocate(n, { ...SCALAR, type: 'u32' })];
    const stated = [
      [sum(x), 1, 12 * (n / 64 + 3 + 1)],
      [sum(x, { by, count: 100 }), 100, (12 + 16) * n + (12 + 8) * 100 + 12 * (n / 63)],
    ];
    const seen = meter(ctx.device);
    for (const [expression, count, bytes] of stated) {
      const out = ctx.allocate(count, { layout: 'vec3' });
      const before = new Set(seen.live);
      const job = await ctx.prepare(expression, out);
      const scratch = [...seen.live].filter((buffer) => !before.has(buffer) && buffer.usage & 128);
      assert.closeTo(
        scratch.reduce((total, { size }) => total + size, 0),
        bytes,
        16 * scratch.length,
      );
      const counts = [seen.waits, seen.buffers, seen.groups];
      const encoder = ctx.device.createCommandEncoder();
      job.encode(encoder);
      assert.deepEqual([seen.waits, seen.buffers, seen.groups], counts);
      ctx.device.queue.submit([encoder.finish()]);
      job.destroy();
      assert.equal(seen.live.size, before.size);
    }
  },

  async 'compute and computeCpu take sums and gathers'(t) {
    const ctx = await t.context();
    const f = formula({ X: 'vector', j: 'scalar', w: 'scalar' }, ({ X, j, w }) => ({
      total: sum(X),
      picked: mul(w, gather(X, j)),
      next: gather(X, add(elementIndex, j), { otherwise: -1 }),
      binned: sum(w, { by: j, count: X.count }),
      near: argmin(X.count, (k) => r.length(sub(gather(X, k), w))).index,
      inside: sum(less(w, 2.5)),
    }));
    const arrays = {
      X: Float32Array.of(1, 1, 1, 3, 3, 4),
      j: Uint32Array.of(1, 0, 1, 5),
      w: Float32Array.of(1, 2, 3, 4),
    };
    const shown = [];
    for (const found of [
      await ctx.compute(f, arrays, { onProgress: (...done) => shown.push(done) }),
      computeCpu(f, arrays),
    ]) {
      same(found.total, [4, 4, 5]);
      same(found.picked, [3, 3, 4, 2, 2, 2, 9, 9, 12, NaN, NaN, NaN]);
      same(found.next, [3, 3, 4, 3, 3, 4, -1, -1, -1, -1, -1, -1]);
      same(found.binned, [2, 4]);
      same(found.near, [0, 0, 1, 1]);
      same(found.inside, [2]);
    }
    assert.deepEqual(shown, [[4, 4]]);

    const reversed = formula({ x: 'scalar' }, ({ x }) => sub(gather(x, sub(x.count - 1, elementIndex)), sum(x)));
    for (const run of [ctx.compute, computeCpu]) {
      const x = Float32Array.of(1, 2, 4);
      await run(reversed, { x }, { out: x });
      same(x, [-3, -5, -6]);
    }
    same(
      computeCpu(
        formula({ x: 'scalar' }, ({ x }) => sum(x)),
        { x: Float64Array.of(1, 2 ** -40) },
      ),
      [1 + 2 ** -40],
    );
    await ctx
      .compute(f, arrays, { signal: AbortSignal.abort('stop') })
      .then(assert.fail, (reason) => assert.equal(reason, 'stop'));
  },

  async 'what cannot work is refused by name'(t) {
    const ctx = await t.context();
    const [x, other, out] = [6, 4, 1].map((count) => ctx.allocate(count, SCALAR));
    const asFunction = (body) => () => generateFunction({ formula: formula({ v: 'scalar' }, body) });
    await refuses(
      asFunction(({ v }) => sum(v)),
      'type',
      /sum.*job/,
    );
    await refuses(
      asFunction(({ v }) => gather(v, 0)),
      'type',
      /gather.*job/,
    );
    await refuses(
      asFunction(({ v }) => add(v, sum(x))),
      'type',
      /sum.*job/,
    );
    await refuses(() => sum(parameter(1)), 'type', /no count/);
    await refuses(() => sum(add(x, other)), 'length', /6.*4/);
    await refuses(() => sum(x, { length: 4 }), 'length', /6.*segments of 4/);
    await refuses(() => sum(x, { by: [0, 1, 2, 3, 4, 7], count: 6 }), 'range', /by\[5\] is 7.*6/);
    await refuses(() => sum(x, { by: x, count: 6 }), 'type', /by is f32.*i32\(x\)/);
    await refuses(() => sum(x, { by: [0] }), 'option', /count.*undefined/);
    await refuses(() => sum(x, { count: 3 }), 'option', /by/);
    await refuses(() => argmin(r.vector(x, x, x)), 'shape', /vector.*scalar/);
    await refuses(ctx.prepare(sum(x, { length: 2 }), other), 'length', /3.*4/);
    await refuses(() => sum(3, (k) => sum(mul(x, less(k, 1)))), 'shape', /counter.*sum across/);
    for (const turn of [(state) => div(state, sum(state)), (state) => gather(state, 0)])
      await refuses(() => r.fold(2, x, turn), 'shape', /state.*one iteration as a job/);
    await refuses(() => r.maximum(x, 0), 'option', /also given 0.*use max for two/);
    await refuses(() => sum(x, x), 'option', /also given a scalar.*use add for two/);
    await refuses(() => argmin(x, 1), 'option', /also given 1.*length/);
    await refuses(() => r.min(x), 'type', /minimum/);
    await refuses(() => gather(x, [0, 6]), 'range', /indices\[1\] is 6.*count is 6.*otherwise/);
    await refuses(() => gather(x, [0, -1]), 'range', /indices\[1\] is -1/);
    await refuses(ctx.prepare(gather(x, [5, 4, 3, 2, 1, 0]), x), 'overlap', /source of a gather.*scatter/);
    await refuses(ctx.prepare(x, out), 'length', /sum/);
  },
};
