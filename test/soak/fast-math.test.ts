// Whole jobs under the liberties of Metal's compiler, with clang standing in for it.
import * as r from 'rank23';
import { add, argmax, argmin, gather, gradient, maximum, minimum, mul, sum } from 'rank23';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { MODES } from '../support/fast-math/compiler.js';
import { createClangDevice } from '../support/fast-math/device.js';
import { seeded } from '../support/reference.js';

const U = 2 ** -24;
const NONE = 2 ** 32 - 1;
const F32 = { layout: 'scalar' };
const U32 = { layout: 'scalar', type: 'u32' };

const listOf = (length, at) => Array.from({ length }, (_, k) => at(k));
const totalOf = (values) => values.reduce((x, y) => x + y, 0);

/** The two zeros are equal. */
const unsigned = (values) => Array.from(values, (value) => value + 0);

/** The index of the first NaN, or else of the first extreme. */
function indexOfExtreme(values, extreme) {
  const nan = values.findIndex(Number.isNaN);
  return nan < 0 ? values.indexOf(extreme(...values)) : nan;
}

/** Rows of nine terms. */
const ROWS = [
  [5, 4, 3, 6, NaN, 8, 2, 1, 9],
  [NaN, 1, 2, 3, 4, 5, 6, 7, 8],
  [1, 2, 3, 4, 5, 6, 7, 8, NaN],
  [-Infinity, Infinity, 0, NaN, 1, NaN, 2, NaN, 3],
  [1, Infinity, -Infinity, 2, Infinity, -Infinity, 3, 4, 5],
  listOf(9, () => Infinity),
  listOf(9, () => -Infinity),
  [1, 0, -0, 2, 0, -0, 3, 4, 5],
  [1, -0, 0, 2, -0, 0, 3, 4, 5],
  [-1, -0, 0, -2, -0, 0, -3, -4, -5],
  [-1, 0, -0, -2, 0, -0, -3, -4, -5],
  [3, 7, -2, 7, -2, 7, -2, 0, 7],
  [-1, -1 - 2 * U, -3e38, -2e-38, 2e-38, 3e38, 1 + 2 * U, 1, 0],
  [-3, -2, -1 - 2 * U, -1, -4, -8, -7, -6, -5],
];

describe.each(Object.keys(MODES))('with %s math', (mode) => {
  let device, ctx;
  beforeAll(async () => {
    device = createClangDevice(MODES[mode]);
    ctx = await r.createContext({ device });
  });
  afterAll(() => device?.destroy());

  const floats = (values) => ctx.upload(Float32Array.from(values), F32);
  const integers = (values) => ctx.upload(Uint32Array.from(values), U32);

  /** Runs one job, with an output for each `[expression, count, format]`. */
  async function results(...rows) {
    const outs = rows.map(([, count, format = F32]) => ctx.allocate(count, format));
    const job = await ctx.prepare(
      rows.map(([expression]) => expression),
      outs,
    );
    job.run();
    const found = await Promise.all(outs.map((out) => out.read()));
    job.destroy();
    return found.map(unsigned);
  }

  /** Runs statements once on the array `x`, and gives its first number afterwards. */
  async function runStatements(statements, values) {
    const code = `@group(0) @binding(0) var<storage, read_write> x: array<f32>;
      @compute @workgroup_size(1) fn main() { ${statements} }`;
    const layout = device.createBindGroupLayout({ entries: [{ binding: 0, buffer: { type: 'storage' } }] });
    const pipeline = device.createComputePipeline({
      layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
      compute: { module: device.createShaderModule({ code }) },
    });
    const batch = floats(values);
    const entries = [{ binding: 0, resource: { buffer: batch.buffer, size: 4 * values.length } }];
    const encoder = device.createCommandEncoder();
    const pass = encoder.beginComputePass();
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, device.createBindGroup({ layout, entries }));
    pass.dispatchWorkgroups(1);
    pass.end();
    device.queue.submit([encoder.finish()]);
    return (await batch.read())[0];
  }

  describe('the stand-in', () => {
    test('takes x == x for true, if it may assume that nothing is NaN', async () => {
      expect(await runStatements('x[0] = select(0f, 1f, x[0] == x[0]);', [NaN])).toBe(mode === 'fast' ? 1 : 0);
    });

    test('removes the compensation from a sum', async () => {
      const statements = `var total = 0f; var error = 0f;
        for (var k = 0u; k < arrayLength(&x); k++) {
          let next = total + x[k];
          error += x[k] - (next - total);
          total = next;
        }
        x[0] = error;`;
      // In IEEE arithmetic, the error is the second term.
      expect(await runStatements(statements, [1, U / 4])).toBe(0);
    });

    test('runs the helper functions of trigonometry and remainders', async () => {
      const values = [1.5, 7, -9];
      const X = floats(values);
      const [found] = await results([add(r.sin(X), r.atan2(X, 2), r.remainder(X, 4)), 3]);
      values.forEach((x, k) => expect(found[k]).toBeCloseTo(Math.sin(x) + Math.atan2(x, 2) + (x % 4), 4));
    });

    test('runs products, decompositions, folds and scatters', async () => {
      const random = seeded(1);
      const [a, b] = listOf(2, () => Float32Array.from({ length: 45 }, () => Math.floor(9 * random()) - 4));
      expect(unsigned(await ctx.multiply(a, b))).toEqual(unsigned(r.multiplyCpu(a, b)));

      const A = ctx.upload(a, { layout: 'packed' });
      const { S } = r.svd(A);
      const [squares, wanted] = await results([r.dot(S, S), 5], [r.trace(mul(A, r.transpose(A))), 5]);
      squares.forEach((value, k) => expect(value).toBeCloseTo(wanted[k], 3));

      const target = floats([1, 2, 3, 4]);
      const doubled = r.fold(3, floats([1, 2, 3]), (x) => mul(2, x));
      (await ctx.prepare(doubled, r.scatter(target, integers([3, 0, 3])))).run();
      expect([...(await target.read())]).toEqual([16, 2, 3, 24]);
    });
  });

  describe('extremes', () => {
    /** `reduce(reducer)` has an element for each row. An index counts from the start of the first row. */
    async function expectExtremes(rows, reduce) {
      const [{ length }, count] = [rows[0], rows.length];
      const [least, greatest] = [reduce(argmin), reduce(argmax)];
      const found = await results(
        ...[reduce(minimum), reduce(maximum), least.value, greatest.value].map((value) => [value, count]),
        ...[least.index, greatest.index].map((index) => [index, count, U32]),
      );
      const extremes = [Math.min, Math.max];
      const values = extremes.map((extreme) => unsigned(rows.map((row) => Math.fround(extreme(...row)))));
      const indices = extremes.map((extreme) => rows.map((row, k) => k * length + indexOfExtreme(row, extreme)));
      expect(found).toEqual([...values, ...values, ...indices]);
    }

    test('in a loop, with NaN, infinities, zeros and ties', async () => {
      const X = floats(ROWS.flat());
      const range = [0, 9].map((offset) => integers(listOf(ROWS.length, (k) => 9 * k + offset)));
      await expectExtremes(ROWS, (reducer) => reducer(range, (k) => gather(X, k)));
    });

    test('in an unrolled loop, of terms that are computed', async () => {
      for (const row of ROWS) {
        const X = floats(row.map((value) => value / 2));
        await expectExtremes([row], (reducer) => reducer(9, (k) => mul(2, gather(X, k))));
      }
    });

    test('of segments', async () => {
      const X = floats(ROWS.flat());
      await expectExtremes(ROWS, (reducer) => reducer(X, { length: 9 }));
    });

    test('of a whole batch, through three stages', async () => {
      for (const row of ROWS) {
        const spread = listOf(4500, (k) => row[Math.floor(k / 500)]);
        const X = floats(spread);
        await expectExtremes([spread], (reducer) => reducer(X));
      }
    });

    test('of no terms', async () => {
      const [X, none, zero] = [floats([1, 2]), floats([]), integers([0])];
      for (const reduce of [(reducer) => reducer(zero, (k) => gather(X, k)), (reducer) => reducer(none)]) {
        const found = await results(
          [reduce(minimum), 1],
          [reduce(maximum), 1],
          [reduce(argmin).index, 1, U32],
          [reduce(argmax).index, 1, U32],
        );
        expect(found).toEqual([[Infinity], [-Infinity], [NONE], [NONE]]);
      }
    });

    test('give their gradient to the first of equals', async () => {
      const X = floats([3, -2, 7, -2, 7]);
      expect(await results([gradient(add(minimum(X), mul(2, maximum(X))), X), 5])).toEqual([[0, 1, 2, 0, 0]]);
    });
  });

  describe('sums with terms that are not finite', () => {
    const rows = [
      [1, 2, Infinity, 3, 4, 5],
      [1, 2, 3, 4, 5, -Infinity],
      [Infinity, 2, 3, 4, -Infinity, 5],
      [1, NaN, 2, 3, 4, 5],
      [1, 2, 3, 4, 5, 6],
    ];
    const totals = rows.map(totalOf);
    const targets = listOf(30, (k) => Math.floor(k / 6));

    test('in a loop', async () => {
      const X = floats(rows.flat());
      expect(await results([sum(6, (k) => gather(X, add(mul(6, r.elementIndex), k))), 5])).toEqual([totals]);
    });

    test('of segments, and of a whole batch', async () => {
      expect(await results([sum(floats(rows.flat()), { length: 6 }), 5])).toEqual([totals]);
      for (const row of rows) {
        const terms = listOf(5000, (k) => (k % 900 ? 1 : row[k / 900]));
        expect(await results([sum(floats(terms)), 1])).toEqual([[totalOf(terms)]]);
      }
    });

    test('that overflow', async () => {
      expect(await results([sum(floats([3e38, 3e38, -3e38, -3e38]), { length: 2 }), 2])).toEqual([
        [Infinity, -Infinity],
      ]);
    });

    test('in a scatter-add by lists', async () => {
      for (const by of [Uint32Array.from(targets), integers(targets)])
        expect(await results([sum(floats(rows.flat()), { by, count: 5 }), 5])).toEqual([totals]);
    });

    test('in a scatter-add by atomics', async () => {
      const [X, weights, by] = [floats([1, 1, 1, 1, 1]), floats(rows.flat()), integers(targets)];
      const first = integers(listOf(10, (k) => 3 * k));
      const energy = sum(sum([first, add(first, 3)], (k) => mul(gather(weights, k), gather(X, gather(by, k)))));
      expect(await results([gradient(energy, X), 5])).toEqual([totals]);
    });
  });

  describe('the error of a sum is within 16 u of the sum of its terms’ sizes', () => {
    const errorOf = (found, terms) => Math.abs(found - totalOf(terms)) / totalOf(terms.map(Math.abs)) / U;

    /** Equal terms round the same way again and again, and terms just under u vanish beside a 1. */
    function hardRows(length) {
      const random = seeded(length);
      return [
        ...listOf(20, () => Array(length).fill(1 + random())),
        listOf(length, (k) => (k ? 0.24 * U : 1)),
        listOf(length, (k) => (k ? 0.99 * U : 1)),
        listOf(length, () => (random() - 0.5) * 2 ** (20 * random())),
      ].map((row) => row.map(Math.fround));
    }

    async function expectBound(length, sumOf) {
      const rows = hardRows(length);
      const [found] = await results([sumOf(floats(rows.flat()), rows.length), rows.length]);
      expect(Math.max(...rows.map((row, k) => errorOf(found[k], row)))).toBeLessThanOrEqual(16);
    }

    test.for([64, 256, 20_000])('for segments of %i', (length) => expectBound(length, (X) => sum(X, { length })));

    test.for([255, 256, 3000])('for a scatter-add of %i to each target', (length) =>
      expectBound(length, (X, count) =>
        sum(X, { by: integers(listOf(X.count, (k) => Math.floor(k / length))), count }),
      ),
    );

    test('for a whole batch', async () => {
      for (const row of hardRows(4096)) {
        const [[found]] = await results([sum(floats(row)), 1]);
        expect(errorOf(found, row)).toBeLessThanOrEqual(16);
      }
    });
  });

  test('exp and pow keep a NaN', async () => {
    const X = floats([NaN, 0]);
    expect(await results([r.exp(X), 2], [r.pow(floats([1, 2]), X), 2], [r.pow(floats([0, 0]), X), 2])).toEqual([
      [NaN, 1],
      [NaN, 1],
      [NaN, 1],
    ]);
  });

  describe('a gather out of range invalidates just the result that its term belongs to', () => {
    // Three segments of four terms. The second has an index that is out of range.
    const INDICES = [3, 1, 2, 1, 0, 99, 2, 3, 2, 3, 3, 2];
    const SEGMENTS = { length: 4 };
    const terms = (upload = floats) => gather(upload([10, 20, 30, 40]), integers(INDICES));

    test('in a minimum', async () => {
      expect(await results([minimum(terms(), SEGMENTS), 3], [minimum(terms()), 1])).toEqual([[20, NaN, 30], [NaN]]);
    });

    test('in an argmin', async () => {
      const { index, value } = argmin(terms(), SEGMENTS);
      expect(await results([index, 3, U32], [value, 3])).toEqual([
        [1, NONE, 8],
        [20, NaN, 30],
      ]);
    });

    test('in an f32 sum', async () => {
      expect(await results([sum(terms(), SEGMENTS), 3], [sum(terms()), 1])).toEqual([[110, NaN, 140], [NaN]]);
    });

    test('in a u32 sum', async () => {
      expect(await results([sum(terms(integers), SEGMENTS), 3, U32], [sum(terms(integers)), 1, U32])).toEqual([
        [110, NONE, 140],
        [NONE],
      ]);
    });

    test('in a sum of segment sums', async () => {
      const [ofFloats, ofIntegers] = [floats, integers].map((upload) =>
        sum(sum(terms(upload), { length: 2 }), { length: 2 }),
      );
      expect(await results([ofFloats, 3], [ofIntegers, 3, U32])).toEqual([
        [110, NaN, 140],
        [110, NONE, 140],
      ]);
    });

    test('in a scatter-add', async () => {
      const options = { by: integers(listOf(12, (k) => k % 3)), count: 3 };
      expect(await results([sum(terms(), options), 3], [sum(terms(integers), options), 3, U32])).toEqual([
        [130, 110, NaN],
        [130, 110, NONE],
      ]);
    });

    test('in a gradient', async () => {
      const X = floats([1, 2, 3]);
      const energy = sum(mul(gather(X, integers(listOf(12, (k) => k % 3))), terms()));
      expect(await results([gradient(energy, X), 3])).toEqual([[130, 110, NaN]]);
    });

    test('in a loop, whose element is left as it was', async () => {
      const [X, J] = [floats([10, 20, 30, 40]), integers(INDICES)];
      const least = minimum(4, (k) => gather(X, gather(J, add(mul(4, r.elementIndex), k))));
      const out = floats([-1, -1, -1]);
      (await ctx.prepare(least, out)).run();
      expect([...(await out.read())]).toEqual([20, -1, 30]);
    });
  });

  describe('a loop past 2²² iterations is invalid', () => {
    const counts = () => integers([3, 4, 2 ** 22 + 1, 2]);

    test('in its element', async () => {
      const ends = counts();
      expect(await results([sum(ends, (k) => r.f32(k)), 4], [sum(ends, (k) => k), 4, U32])).toEqual([
        [3, 6, NaN, 1],
        [3, 6, NONE, 1],
      ]);
    });

    test('in a reduction across the batch', async () => {
      const [ends, pairs] = [counts(), { length: 2 }];
      const [ofFloats, ofIntegers] = [sum(ends, (k) => r.f32(k)), sum(ends, (k) => k)];
      expect(await results([minimum(ofFloats, pairs), 2], [sum(ofIntegers, pairs), 2, U32])).toEqual([
        [3, NaN],
        [9, NONE],
      ]);
    });
  });
});
