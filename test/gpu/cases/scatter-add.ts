import { assert } from 'chai';
import { add, complex, computeCpu, dot, f32, formula, gather, generateFunction, gradient, i32, identity } from 'rank23';
import { indices, maximum, minimum, mul, outer, remainder, select, stopGradient, sub, sum, u32, vector } from 'rank23';
import { checkClose } from '../../../bench/errors.js';
import { casesWithBatches, NONE, SCALAR } from '../../support/batches.js';
import { asHardware } from '../../support/hardware.js';
import { seeded } from '../../support/reference.js';
import { compute, meter, refuses, same } from '../harness.js';

const WAYS = [{}, { resolution: 2 ** -10 }];

/** Each element adds its value to the three targets from its own on. */
const spread = (X, J, count, options) => sum(3, () => X, { by: (k) => add(J, k), count, ...options });

const spreading = (count, options) => formula({ X: 'scalar', J: 'scalar' }, ({ X, J }) => spread(X, J, count, options));

/** What the GPU and the CPU give for the values of one target. */
async function totalsOf(ctx, values, options) {
  const given = { X: Float32Array.from(values), J: new Uint32Array(values.length) };
  return [(await ctx.compute(spreading(1, options), given))[0], computeCpu(spreading(1, options), given)[0]];
}

export default casesWithBatches({
  async 'each iteration adds to its own target, and one out of range is left out'({ F, U, I, gives }) {
    const [X, J] = [F(1, 10, 100), I(-1, 1, 3)];
    for (const way of WAYS) {
      const options = { by: (k) => add(J, i32(k)), count: 5, ...way };
      await gives(
        sum(3, (k) => mul(X, f32(add(k, 1))), options),
        [2, 13, 20, 130, 200],
      );
      await gives(
        sum([U(0, 1, 2), 2], () => X, options),
        [1, 0, 10, 0, 0],
      );
      await gives(
        sum(2, () => X, { ...options, by: [4, 0, 4] }),
        [20, 0, 0, 0, 202],
      );
      await gives(spread(X.part({ count: U(2) }), U(0, 0, 0), 2, way), [11, 11]);
      await gives(spread(F(), U(), 2, way), [0, 0]);
      await gives(spread(X, U(0, 0, 0), 1, way), [111]);
      await gives(spread(X, U(0, 0, 0), 0, way), []);
      await gives(spread(X, U(0, 1, 1), 3, way), [1, 11, 11], { count: U(2) });
    }
  },

  async 'terms of every shape and type'({ ctx, F, U, I, gives }) {
    const J = U(0, 1);
    await gives(spread(1, J, 4), Uint32Array.of(1, 2, 2, 1));
    await gives(spread(U(NONE, 3), J, 4), Uint32Array.of(NONE, 2, 2, 3));
    await gives(f32(spread(I(-5, 3), J, 4)), [-5, -2, -2, 3]);
    for (const way of WAYS) {
      const v = vector(F(1, 2), 0, -3);
      const matrices = await compute(ctx, spread(add(outer(v, v), identity), J, 2, way), ctx.allocate(2));
      same(matrices, [2, 0, -3, 0, 1, 0, -3, 0, 10, 7, 0, -9, 0, 2, 0, -9, 0, 20]);
      const Z = ctx.upload([1, 2, 3, -4], { ...SCALAR, type: complex });
      same(await compute(ctx, spread(Z, J, 2, way), ctx.allocate(2, { ...SCALAR, type: complex })), [1, 2, 4, -2]);
    }
  },

  async 'with a resolution, sums share one pass, store no terms, and start anew in each run'({ ctx, F }) {
    const X = ctx.upload(new Float32Array(10_000).fill(0.5), SCALAR);
    const options = { by: (k) => remainder(add(indices(X.count), k), 2), count: 2, resolution: 2 ** -20 };
    const outs = [F(9, 9), ctx.allocate(2, { layout: 'vec3' })];
    const seen = meter(ctx.device);
    const job = await ctx.prepare([sum(28, () => X, options), sum(28, () => vector(X, 1, -2), options)], outs);
    assert.isBelow(seen.peakBytes, 2000);
    job.run();
    assert.equal(seen.dispatches, 4, 'to clear, add, convert and store');
    assert.lengthOf(job.wgsl.match(/for \(;/g), 1);
    job.run();
    same(await outs[0].read(), [70_000, 70_000]);
    same(await outs[1].read(), [70_000, 140_000, -280_000, 70_000, 140_000, -280_000]);
  },

  async 'each term is rounded to the resolution'({ ctx, F, gives }) {
    same(await totalsOf(ctx, [0.3, 0.3, -0.1, 0.125, 0.375], { resolution: 0.25 }), [1, 1]);
    await gives(sum(F(14, 14, 26), { by: [0, 0, 1], count: 2, resolution: 10 }), [20, 30]);
  },

  async 'a sum past 32 bits is right, and a term past them makes its target invalid'({ ctx, F, U, gives }) {
    const [large, options] = [2 ** 31 - 128, { resolution: 1 }];
    for (const sign of [1, -1]) {
      same(await totalsOf(ctx, Array(4096).fill(sign * large), options), Array(2).fill(sign * 4096 * large));
    }
    same(await totalsOf(ctx, [...Array(500).fill(large), 3, ...Array(500).fill(-large)], options), [3, 3]);
    for (const bad of [2 ** 31, -3e38, Infinity, NaN]) {
      const sums = sum(F(1, bad, 2), { by: U(0, 1, 1), count: 3, ...options });
      await gives(sums, [1, NaN, 0]);
      await gives(u32(sums), Uint32Array.of(1, NONE, 0));
      same(await totalsOf(ctx, [1, bad], options), [NaN, NaN]);
    }
  },

  async 'without a resolution, each target is right at its own scale'({ ctx }) {
    const random = seeded(3);
    const J = Uint32Array.from({ length: 30_000 }, () => 3 * Math.floor(68 * random()));
    const X = Float32Array.from(J, (j) => (random() - 0.4) * 10 ** (j / 3 - 32 - 5 * random()));
    const f = spreading(204);
    const [exact, sizes] = [X, X.map(Math.abs)].map((values) => computeCpu(f, { X: Float64Array.from(values), J }));
    const found = await ctx.compute(f, { X, J });
    found.forEach((value, j) => assert.closeTo(value, exact[j], 3 * 2 ** -24 * sizes[j], `target ${j}`));
    same(await (await asHardware(ctx)).compute(f, { X, J }), found, 'with the shader for hardware');
    same(await ctx.compute(f, { X: X.toReversed(), J: J.toReversed() }), found, 'in another order');
    same(await totalsOf(ctx, [2 ** 40, 1, -(2 ** 40)]), [1, 1]);
    same(await totalsOf(ctx, [3e38, 3e38, -3e38]), Array(2).fill(Math.fround(3e38)));
    for (const values of [
      [1, Infinity],
      [-Infinity, 1, -Infinity],
      [Infinity, -Infinity],
      [NaN, 1],
      [3e38, 3e38],
    ])
      same(await totalsOf(ctx, values), Array(2).fill(Math.fround(values.reduce((x, y) => x + y))));
  },

  async 'a term with no value spoils its target, and a corrupt range spoils all of its own sum'({ F, U, together }) {
    const [X, J] = [F(1, 2), U(0, 1, 9)];
    for (const way of WAYS) {
      const options = { by: (k) => add(U(0, 0, 2), k), count: 4, ...way };
      await together([
        [sum(1, () => gather(X, J), options), [3, 0, NaN, 0]],
        [sum(1, () => F(1, 2, 3), { ...options, by: gather(U(3, 1), J) }), [0, 2, 0, 1]],
        [sum(U(1, NONE, 1), () => 1, options), [NaN, NaN, NaN, NaN]],
        [sum(gather(U(1, 1), J), () => 1, options), [NaN, NaN, NaN, NaN]],
      ]);
    }
  },

  async 'gradients of the first and second order'({ ctx, F, U, I, gives }) {
    const [X, J, W] = [F(1, 2, 3), U(0, 1, 7), F(1, 10, 100, 1000)];
    for (const way of WAYS) {
      const grid = sum(2, (k) => mul(X, f32(add(k, 1))), { by: (k) => add(J, k), count: 4, ...way });
      await gives(gradient(sum(mul(W, grid)), X), [21, 210, 0]);
      const slope = gradient(sum(mul(grid, grid)), X);
      await gives(slope, [18, 24, 0]);
      await gives(gradient(sum(mul(slope, stopGradient(F(1, 0, 5)))), X), [10, 4, 0]);
      const corrupt = sum(U(1, NONE, 1), () => X, { by: J, count: 4, ...way });
      await gives(gradient(sum(select(W, corrupt, F(0, 0, 0, 0))), X), [0, 0, 0]);
      const partly = gather(sum(X, { by: 1, count: 2, ...way }), U(1, 2));
      await gives(gradient(minimum(partly), X), [NaN, NaN, NaN]);
      const unread = sum([I(0, 1, -1), 2], (k) => gather(X, k));
      await gives(gradient(sum(gather(mul(2, unread), U(1))), X), [0, 2, 0]);
      const past = gradient(sum(sum(U(4, 4, 4), (k) => gather(X, k), { by: 1, count: 2, ...way })), X);
      await gives(gradient(sum(past, { by: U(1, 1, 1), count: 1 }), X), [0, 0, 0]);
      const gathered = sum(2, (k) => gather(W, add(U(0, 1), k)), { by: (k) => k, count: 2, ...way });
      await gives(gradient(sum(mul(F(2, 3), gathered)), W), [2, 5, 3, 0]);
    }
    const energy = formula({ P: 'vector', J: 'scalar' }, ({ P, J: at }) => {
      const grid = sum(2, (k) => mul(dot(P, P), sub(P, f32(k))), { by: (k) => add(at, k), count: 3 });
      return gradient(sum(dot(grid, grid)), P);
    });
    const given = { P: Float32Array.of(0.1, 0.7, -0.3, 1.5, 0.2, 0.4), J: Uint32Array.of(0, 1) };
    checkClose('the gradient', await ctx.compute(energy, given), computeCpu(energy, given));
  },

  async 'what cannot work is refused by name'({ F, U }) {
    const [X, J] = [F(1, 2), U(0, 1)];
    for (const resolution of [0, -1, NaN, 1e-40, '1'])
      await refuses(() => spread(X, J, 2, { resolution }), 'range', /resolution is .*2⁻¹⁰⁰ to 2¹⁰⁰/);
    await refuses(() => spread(J, J, 2, { resolution: 1 }), 'type', /resolution.*u32/);
    await refuses(() => spread(X, J), 'option', /count.*undefined/);
    await refuses(() => spread(X, J, 2, { length: 2 }), 'option', /'length'.*by, count, resolution/);
    await refuses(() => spread(X, U(1, 2, 3), 2), 'length', /2.*3/);
    await refuses(() => sum(X, { resolution: 1 }), 'option', /Pass by/);
    await refuses(() => sum(2, () => X, { by: () => X, count: 2 }), 'type', /by is f32/);
    await refuses(() => sum(2, () => 1, { by: (k) => k, count: 2 }), 'type', /no count/);
    await refuses(() => sum(2, (k) => spread(X, add(J, k), 2)), 'shape', /loop's counter/);
    await refuses(() => maximum(2, () => X, { by: (k) => k, count: 2 }), 'option', /Only sum.*indices/);
    await refuses(() => generateFunction({ formula: spreading(2) }), 'type', /./);
  },
});
