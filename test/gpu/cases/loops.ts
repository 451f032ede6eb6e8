// Loops within an element.
import { assert } from 'chai';
import {
  add,
  argmax,
  argmin,
  complex,
  computeCpu,
  dot,
  entry,
  f32,
  fold,
  formula,
  gather,
  generateFunction,
  gradient,
  i32,
  jacobian,
  less,
  maximum,
  minimum,
  mul,
  parameter,
  select,
  sqrt,
  sum,
  u32,
  vector,
} from 'rank23';
import { drawElement, LOOP_INPUTS, LOOP_TYPES, randomLoops } from '../../support/loops.js';
import { slope } from '../../support/stages.js';
import { seeded, transposed } from '../../support/reference.js';
import { dispatch } from '../../support/wgsl.js';
import { bufferOf, compute, floatsOf, refuses, same } from '../harness.js';

const SCALAR = { layout: 'scalar' };
const U32 = { ...SCALAR, type: 'u32' };
const NONE = 2 ** 32 - 1;
const COUNT = 16;
const TYPES = { u32: Uint32Array, i32: Int32Array };

function arraysOf(elements, Floats) {
  const valuesOf = (name) => elements.flatMap((element) => (name === 'A' ? transposed(element.A) : element[name]));
  return Object.fromEntries(
    Object.keys(LOOP_INPUTS).map((name) => [name, (TYPES[LOOP_TYPES[name]] ?? Floats).from(valuesOf(name))]),
  );
}

/** A formula with one scalar result, called from a shader of the tests' own. */
async function inFunction(device, tested, arrays) {
  const code = `${generateFunction({ name: 'f', formula: tested, type: LOOP_TYPES })}
    ${Object.keys(arrays)
      .map((name, k) => `@group(0) @binding(${k}) var<storage> ${name}s: array<${LOOP_TYPES[name] ?? 'f32'}>;`)
      .join('\n')}
    @group(0) @binding(6) var<storage, read_write> found: array<f32>;
    @compute @workgroup_size(1) fn main(@builtin(global_invocation_id) id: vec3u) {
      let i = id.x;
      found[i] = f(xs[i], ys[i], mat3x3f(${Array.from({ length: 9 }, (_, k) => `As[9 * i + ${k}]`)}), lows[i], highs[i], signeds[i]);
    }`;
  const buffers = [...Object.values(arrays), new Float32Array(COUNT)].map((values) => bufferOf(device, values));
  await dispatch(device, code, buffers, COUNT);
  return floatsOf(device, buffers.at(-1));
}

/** `derive` turns the tree's formula into the one that is tested, and `expect` its reference likewise. */
export async function checkLoops(
  t,
  seed,
  { onGpu, tolerance = 1e-12, derive = (e) => e, expect = (f) => f(0, 0), ...options },
) {
  const random = seeded(Math.imul(seed, 2654435761));
  const table = seed % 2 ? Array.from({ length: 8 }, () => Math.fround(random())) : undefined;
  const tree = randomLoops(random, { ...options, table });
  const elements = Array.from({ length: COUNT }, () => drawElement(random));
  const expected = elements.map((element) =>
    expect((dx, dy) => tree.evaluate({ ...element, x: element.x + dx, y: element.y + dy })),
  );
  const check = (place, found, slack) =>
    expected.forEach((value, i) =>
      assert.closeTo(found[i], value, slack * (1 + Math.abs(value)), `${place}, seed ${seed}, element ${i}`),
    );
  const tested = formula({ ...LOOP_INPUTS, ...(table && { T: 'scalar' }) }, (inputs) =>
    derive(tree.build(inputs), inputs),
  );
  const more = table && { T: table };
  check('computeCpu', computeCpu(tested, { ...arraysOf(elements, Float64Array), ...more }), tolerance);
  if (!onGpu) return;
  const ctx = await t.context([{}, { algorithm: 'direct' }][(seed >> 1) % 2]);
  const arrays = arraysOf(elements, Float32Array);
  // With a table, this is a job.
  check('compute', await ctx.compute(tested, { ...arrays, ...more }), 2e-4);
  if (!table) check('a function', await inFunction(ctx.device, tested, arrays), 2e-4);
  ctx.destroy();
}

const ORDERS = {
  values: {},
  gradients: {
    smooth: true,
    tolerance: 1e-7,
    derive: (e, { x }) => gradient(e, x),
    expect: (f) => slope((h) => f(h, 0), 1e-6),
  },
  'second derivatives': {
    twice: true,
    tolerance: 1e-5,
    derive: (e, { x, y }) => gradient(gradient(e, x), y),
    expect: (f) => slope((h) => slope((g) => f(g, h))),
  },
};

export default {
  ...Object.fromEntries(
    Object.entries(ORDERS).map(([name, options], k) => [
      `random nested loops: ${name}`,
      async (t) => {
        for (let seed = 1; seed <= 40; seed++)
          await checkLoops(t, 100 * k + seed, { ...options, onGpu: seed <= [6, 3, 2][k] });
      },
    ]),
  ),

  async 'nothing, ties and NaN'(t) {
    const ctx = await t.context();
    const f = formula({ T: 'scalar', from: 'scalar', to: 'scalar' }, ({ T, from, to }) => {
      const each = (operation) => operation([from, to], (k) => gather(T, k));
      const whole = minimum([from, to], (k) => i32(k));
      return {
        sum: each(sum),
        least: each(minimum),
        most: each(maximum),
        first: each(argmin).index,
        last: each(argmax).index,
        whole,
      };
    });
    const arrays = {
      T: [2, 1, 1, 2, NaN, NaN, Infinity, Infinity],
      from: Uint32Array.of(0, 3, 5, 2, 6),
      to: Uint32Array.of(4, 3, 2, 7, 8),
    };
    for (const found of [await ctx.compute(f, arrays), computeCpu(f, arrays)]) {
      same(found.sum, [6, 0, 0, NaN, Infinity]);
      same(found.least, [1, Infinity, Infinity, NaN, Infinity]);
      same(found.most, [2, -Infinity, -Infinity, NaN, Infinity]);
      same(found.first, [1, NONE, NONE, 4, 6]);
      same(found.last, [0, NONE, NONE, 4, 6]);
      same(found.whole, [0, 2 ** 31 - 1, 2 ** 31 - 1, 2, 6]);
    }
  },

  async 'a bound may be a parameter, and a state any mixture of types'(t) {
    const ctx = await t.context();
    const iterations = parameter(2);
    const format = { ...SCALAR, type: complex };
    const z = ctx.upload([0, 1, 1, 1], format);
    const last = fold(iterations, { power: 1, total: 0, steps: i32(-5) }, ({ power, total, steps }, k) => ({
      power: mul(power, z),
      total: add(total, k),
      steps: add(steps, 2),
    }));
    const outs = [format, format, U32, { ...SCALAR, type: 'i32' }].map((options) => ctx.allocate(2, options));
    const job = await ctx.prepare([last.power, sum(iterations, (k) => mul(z, f32(k))), last.total, last.steps], outs);
    for (const [value, ...expected] of [
      [2, [-1, 0, 0, 2], [0, 1, 1, 1], [1, 1], [-1, -1]],
      [0, [1, 0, 1, 0], [0, 0, 0, 0], [0, 0], [-5, -5]],
      [4, [1, 0, -4, 0], [0, 6, 6, 6], [6, 6], [3, 3]],
    ]) {
      iterations.value = value;
      job.run();
      for (const [k, out] of outs.entries()) same(await out.read(), expected[k]);
    }
    iterations.value = -1;
    await refuses(() => job.run(), 'type', /-1 is no u32/);
  },

  async 'a long loop is whole or invalid, and a corrupt bound returns at once'(t) {
    const ctx = await t.context();
    const counting = formula({ n: 'scalar' }, ({ n }) => ({
      float: add(
        1,
        sum(n, () => 1),
      ),
      whole: maximum(n, (k) => k),
    }));
    for (const n of [60_000, 200_000, 2 ** 22]) {
      const { float, whole } = await ctx.compute(counting, { n: Uint32Array.of(n) });
      // One driver ends its loops early. On all others, the result must be there.
      const mayBeCut = n > 65_535 && !/swiftshader/.test(ctx.adapter.name) && ctx.adapter.software;
      same([...float, ...whole], mayBeCut && whole[0] === NONE ? [NaN, NONE] : [n + 1, n - 1]);
    }
    const nested = formula({ n: 'scalar', from: 'scalar' }, ({ n, from }) =>
      less(
        0,
        sum([from, 2], () => sum(n, () => sum(n, () => 1))),
      ),
    );
    for (const run of [ctx.compute, computeCpu]) {
      const { float, whole } = await run(counting, { n: Uint32Array.of(3, 2 ** 22 + 1, NONE, 0) });
      same([...float, ...whole], [4, NaN, NaN, 1, 2, NONE, NONE, 0]);
      same(await run(nested, { n: 2, from: Int32Array.of(0, -1) }), [1, NaN]);
      same(await run(nested, { n: 2 ** 22 - 4, from: 0 }), [NaN]);
    }
    await refuses(() => sum(2 ** 22 + 1, (k) => k), 'limit', /4194305.*4194304/);
    await refuses(
      ctx.prepare(
        sum(3000, (i) => sum(3000, (j) => mul(i, j))),
        ctx.allocate(1, U32),
      ),
      'limit',
      /9003000.*4194304/,
    );
  },

  async 'a known range takes each iteration once and in order, whatever is left over from groups of four'(t) {
    const ctx = await t.context();
    const digits = ctx.upload(Uint32Array.of(0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9), SCALAR);
    const ends = [1, 2, 5, 6, 7, 10, 11];
    const outs = ends.map(() => ctx.allocate(1, U32));
    const numbers = ends.map((end) => fold([2, end], 0, (number, k) => add(mul(10, number), gather(digits, k))));
    (await ctx.prepare(numbers, outs)).run();
    const found = await Promise.all(outs.map(async (out) => (await out.read())[0]));
    same(found, [0, 0, 123, 1234, 12_345, 12_345_678, 123_456_789]);
  },

  async 'an index out of range at any iteration leaves the element as it was'(t) {
    const ctx = await t.context();
    const [T, list, n] = [[1, 2, 4], Uint32Array.of(2, 0, 7), Uint32Array.of(0, 2, 3, 4)].map((values) =>
      ctx.upload(values, SCALAR),
    );
    const run = (body) => compute(ctx, sum(n, body), ctx.upload([9, 9, 9, 9], SCALAR));
    same(await run((k) => gather(T, k)), [0, 3, 7, 9]);
    same(await run((k) => gather(T, gather(list, k))), [0, 5, 9, 9]);
    same(await run(() => gather(T, 5)), [0, 9, 9, 9]);
    same(await run((k) => gather(T, gather(list, k, { otherwise: 1 }), { otherwise: 10 })), [0, 5, 15, 17]);
    same(await run((k) => select(0, gather(T, gather(list, k)), less(k, 2))), [0, 5, 5, 5]);
  },

  async 'a gradient inside a loop is that iteration’s own, and an iteration that is not taken passes nothing on'(t) {
    const ctx = await t.context();
    const f = formula({ x: 'scalar', n: 'scalar' }, ({ x, n }) => ({
      newton: fold(6, 1, (y) => add(y, mul(-0.25, gradient(mul(add(y, mul(-1, x)), add(y, mul(-1, x))), y)))),
      each: maximum(3, (k) => gradient(mul(x, x, f32(k)), x)),
      guarded: gradient(
        sum(n, (k) => select(0, mul(sqrt(x), f32(k)), less(0, x))),
        x,
      ),
      empty: gradient(
        sum(n, (k) => mul(sqrt(x), f32(k))),
        x,
      ),
    }));
    const arrays = { x: [1, 0, 0], n: Uint32Array.of(3, 3, 0) };
    for (const found of [await ctx.compute(f, arrays), computeCpu(f, arrays)]) {
      same(found.newton, [1, 1 / 64, 1 / 64]);
      same(found.each, [4, 0, 0]);
      same(found.guarded, [1.5, 0, 0]);
      same(found.empty, [1.5, Infinity, 0]);
    }
  },

  async 'jacobian has a row for each entry, and gives a Hessian'(t) {
    const ctx = await t.context();
    const f = formula({ p: 'vector' }, ({ p }) => {
      const [x, y, z] = [0, 1, 2].map((k) => entry(p, k));
      const energy = sum(3, (k) => mul(f32(k), x, y, dot(p, p)));
      return { J: jacobian(vector(mul(x, y), z, 5), p), H: jacobian(gradient(energy, p), p) };
    });
    for (const run of [ctx.compute, computeCpu]) {
      const { J, H } = await run(f, { p: [1, 2, 3] }, { outLayout: 'row-major' });
      same(J, [2, 1, 0, 0, 0, 1, 0, 0, 0]);
      same(H, [36, 72, 36, 72, 36, 18, 36, 18, 12]);
    }
    const p = ctx.allocate(2, { layout: 'vec3' });
    await refuses(() => jacobian(dot(p, p), p), 'shape', /gradient/);
    await refuses(() => jacobian(vector(1, 2, 3), p), 'shape', /jacobian.*not built from x/);
    await refuses(() => jacobian(gather(p, 0), p), 'shape', /jacobian.*gather/);
  },

  async 'what is no loop is refused'(t) {
    const ctx = await t.context();
    const x = ctx.allocate(2, SCALAR);
    await refuses(() => sum(-1, () => x), 'range', /-1.*u32/);
    await refuses(() => sum([0, 1.5], () => x), 'range', /1\.5/);
    await refuses(() => sum([0, 1, 2], () => x), 'type', /array of 3.*\[from, to\]/);
    await refuses(() => sum([0, 2], x), 'type', /function of the counter/);
    await refuses(() => sum(x, () => x), 'type', /f32.*u32\(x\)/);
    await refuses(() => sum(2, () => {}), 'type', /body of sum gives is undefined/);
    await refuses(() => fold(2, { x }, (state) => ({ y: state.x })), 'shape', /\{ y \}.*\{ x \}/);
    await refuses(() => fold(2, x, (y) => vector(y, y, y)), 'shape', /vector.*scalar/);
    await refuses(
      ctx.prepare(
        fold(2, x, (y) => u32(y)),
        x,
      ),
      'type',
      /u32/,
    );
    await refuses(
      ctx.prepare(
        gradient(
          fold(2, x, (y) => mul(y, y)),
          x,
        ),
        x,
      ),
      'shape',
      /fold/,
    );
    let counter;
    await refuses(
      ctx.prepare(
        add(
          sum(2, (k) => (counter = f32(k))),
          counter,
        ),
        x,
      ),
      'shape',
      /outside that loop/,
    );
  },
};
