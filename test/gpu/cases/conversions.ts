// Conversions give the same on the GPU as on the CPU, also outside a type's range.
import { assert } from 'chai';
import * as r from 'rank23';

const ARRAYS = { f32: Float32Array, i32: Int32Array, u32: Uint32Array };
const FLOATS = [
  0,
  0.5,
  -0.5,
  2.5,
  -3.99,
  8388607.5,
  2 ** 31,
  -(2 ** 31),
  3e9,
  2 ** 32,
  -1e20,
  Infinity,
  -Infinity,
  NaN,
];
const [MOST_I, LEAST_I, MOST_U] = [2 ** 31 - 128, -(2 ** 31), 2 ** 32 - 256];

// prettier-ignore
const ROWS = [
  [r.i32, 'f32', 'i32', FLOATS, [0, 0, 0, 2, -3, 8388607, MOST_I, LEAST_I, MOST_I, MOST_I, LEAST_I, MOST_I, LEAST_I, 0]],
  [r.u32, 'f32', 'u32', FLOATS, [0, 0, 0, 2, 0, 8388607, 2 ** 31, 0, 3e9, MOST_U, 0, MOST_U, 0, 0]],
  [r.floor, 'f32', 'f32', FLOATS, FLOATS.map((x) => Math.floor(Math.fround(x)))],
  [r.u32, 'i32', 'u32', [-1, 7, LEAST_I], [2 ** 32 - 1, 7, 2 ** 31]],
  [r.i32, 'u32', 'i32', [2 ** 32 - 1, 7, 2 ** 31], [-1, 7, LEAST_I]],
  [r.f32, 'i32', 'f32', [-1, 2 ** 24, LEAST_I], [-1, 2 ** 24, LEAST_I]],
  [r.f32, 'u32', 'f32', [1, 2 ** 31, MOST_U], [1, 2 ** 31, MOST_U]],
];

export default {
  async 'every conversion, at the ends of its range'(t) {
    const ctx = await t.context();
    for (const [operation, type, outType, given, expected] of ROWS) {
      const one = r.formula({ x: 'scalar' }, ({ x }) => operation(x));
      const call = [one, { x: ARRAYS[type].from(given) }, { type, outType }];
      assert.deepEqual([...r.computeCpu(...call)], expected, `${type} to ${outType} on the CPU`);
      assert.deepEqual([...(await ctx.compute(...call))], expected, `${type} to ${outType}`);
    }
  },

  async 'numbers and parameters take the type'(t) {
    const ctx = await t.context();
    const out = ctx.allocate(2, { layout: 'vec3', type: 'u32' });
    const [large, time] = [r.parameter(2 ** 32 - 3), r.parameter(2.75)];
    const three = r.vector(r.add(r.u32(large), r.elementIndex), r.u32(r.f32(time)), r.add(r.u32(2.7), r.u32(10)));
    (await ctx.prepare(three, out)).run();
    assert.deepEqual([...(await out.read())], [2 ** 32 - 3, 2, 12, 2 ** 32 - 2, 2, 12]);
  },

  'a conversion has no slope, and joins only its own type'() {
    const on = (build) => r.computeCpu(r.formula({ x: 'scalar' }, build), { x: [2.5, -1.5] });
    const slope = ({ x }) => r.gradient(r.mul(r.f32(x), r.add(r.floor(x), r.f32(r.i32(x)))), x);
    assert.deepEqual([...on(slope)], [4, -3]);
    assert.throws(() => on(({ x }) => r.add(x, r.u32(x))), /u32.*f32\(x\)/);
    assert.throws(() => on(() => r.f32(r.u32(-1))), /-1 is no u32/);
    assert.throws(() => on(({ x }) => r.f32(r.floor(r.i32(x)))), /floor has no meaning|is used where/);
  },
};
