// Formulas that are long or deep: they compile in proportion to their size, and past a limit they throw.
import { assert } from 'chai';
import { add, computeCpu, f32, fold, formula, gradient, mul, pow, sum } from 'rank23';
import { checkClose } from '../../../bench/errors.js';
import { GROWING } from '../../../bench/growth.js';
import { passObservers } from '../../../src/passes/index.js';
import { compute, refuses, same } from '../harness.js';

const SCALAR = { layout: 'scalar' };
const INPUTS = { X: Float32Array.of(1, 2, 3, 4), J: Uint32Array.of(3, 2, 1, 0) };

/** The instructions that go through the passes while `action` runs. */
async function instructionsCompiled(action) {
  let total = 0;
  const observe = (_, { instructions }) => (total += instructions.length);
  passObservers.add(observe);
  try {
    await action();
  } finally {
    passObservers.delete(observe);
  }
  return total;
}

const growing = GROWING.map(({ name, size, build }) => [
  `${name}, at two sizes`,
  async (t) => {
    const ctx = await t.context();
    const ofSize = (n) => formula({ X: 'scalar', J: 'scalar' }, ({ X, J }) => build(n, X, J));
    // The smallest sizes have less than their share of stages, so the proportion is taken between larger ones.
    const work = [];
    for (const n of [5 * size, 10 * size]) work.push(await instructionsCompiled(() => computeCpu(ofSize(n), INPUTS)));
    assert.isAtMost(work[1], 2.5 * work[0]);
    const large = ofSize(10 * size);
    checkClose(name, await ctx.compute(large, INPUTS), computeCpu(large, INPUTS));
  },
]);

/** It takes x to y, y to z and z to x. */
const CYCLE = [0, 1, 0, 0, 0, 1, 1, 0, 0];
const IDENTITY = [1, 0, 0, 0, 1, 0, 0, 0, 1];

const nestedSums = (depth, x) => (depth ? sum(1, (k) => nestedSums(depth - 1, add(x, f32(k), 1))) : x);

export default {
  ...Object.fromEntries(growing),

  async 'a chain of 150 or 250 products runs, on a software adapter too'(t) {
    const ctx = await t.context();
    const power = (count) => formula({ A: 'matrix' }, ({ A }) => mul(...Array(count).fill(A)));
    const A = ctx.upload([...CYCLE, ...IDENTITY]);
    same(await ctx.compute(power(150), { A: [...CYCLE, ...IDENTITY] }), [...IDENTITY, ...IDENTITY]);
    same(await compute(ctx, power(250)({ A }), A), [...CYCLE, ...IDENTITY]);
  },

  async 'a loop that would crash a software adapter throws there, and the context lives on'(t) {
    const ctx = await t.context();
    const power = (count) => formula({ A: 'matrix' }, ({ A }) => fold(2, A, (B) => mul(B, ...Array(count).fill(A))));
    if (ctx.adapter.software)
      await refuses(ctx.compute(power(400), { A: CYCLE }), 'limit', /\d+ values .* takes 32768 .* shorter/);
    same(await ctx.compute(power(3), { A: CYCLE }), CYCLE);
  },

  async 'a formula with a gradient is compiled once for many calls'() {
    const slope = formula({ X: 'scalar' }, ({ X }) => gradient(sum(pow(add(X, 0.375), 2)), X));
    const call = () => same(computeCpu(slope, { X: [1, 2] }), [2.75, 4.75]);
    assert.isAbove(await instructionsCompiled(call), 0);
    assert.equal(await instructionsCompiled(call), 0);
  },

  async 'loops nest as deep as WGSL allows, and deeper ones throw'(t) {
    const ctx = await t.context();
    const X = ctx.upload([1, 2], SCALAR);
    same(await compute(ctx, nestedSums(62, X), ctx.allocate(2, SCALAR)), [63, 64]);
    await refuses(ctx.prepare(nestedSums(70, X), X), 'limit', /nested over \d+ deep/);
    await refuses(() => nestedSums(5000, X), 'limit', /nested over 256 deep/);
  },

  async 'too many targets or too many sums throw limit'(t) {
    const ctx = await t.context();
    const X = ctx.upload([1, 2], SCALAR);
    const out = ctx.allocate(1, SCALAR);
    await refuses(ctx.prepare(sum(sum(X, { by: [0, 1], count: 2e8 })), out), 'limit', /maxBufferSize/);
    await refuses(() => sum(X, { by: [0, 1], count: 2 ** 32 }), 'limit', /count.* is 4294967296/);
    let chain = X;
    for (let k = 0; k <= 10_000; k++) chain = add(X, sum(chain));
    await refuses(ctx.prepare(chain, X), 'limit', /the limit is 10000/);
  },
};
