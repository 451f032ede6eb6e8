// What is the same on every GPU, on this one.
import { assert } from 'chai';
import * as r from 'rank23';
import { checkClose } from '../../../bench/errors.js';
import { CHECKS } from '../../../bench/promises.js';
import { IDENTITY } from '../../support/reference.js';
import { same } from '../harness.js';

const U = 2 ** -24;
const ofScalar = (operation) => r.formula({ x: 'scalar' }, ({ x }) => operation(x));

const keeps = (check) => async (t) => {
  for (const { promise, worst, bound } of await check((await t.context()).compute, 4096))
    assert.isAtMost(worst, bound, promise);
};

export default {
  'trigonometry keeps its bounds at every size, and on the axes': keeps(CHECKS.angles),
  'rotation vectors keep their bound, to and from matrices': keeps(CHECKS.rotations),
  'remainders are exact': keeps(CHECKS.remainders),
  'conversions and halves round as on the CPU': keeps(CHECKS.conversions),

  async 'normalised types round to nearest even, beside every boundary'(t) {
    const ctx = await t.context();
    for (const [type, top, least] of [
      [r.unorm8, 255, 0],
      [r.snorm8, 127, -1],
      [r.unorm16, 65_535, 0],
      [r.snorm16, 32_767, -1],
    ]) {
      const boundaries = Array.from({ length: top }, (_, k) => (k + 0.5) / top);
      const near = boundaries.flatMap((x) => [x * (1 - 2 * U), x, x * (1 + 2 * U), -x]);
      const values = Float32Array.from([...near, 0, -0, 1e-40, 1, -1, 7, -7, Infinity, -Infinity, NaN]);
      const out = ctx.allocate(values.length, { layout: 'scalar', type });
      (await ctx.prepare(ctx.upload(values, { layout: 'scalar' }), out)).run();
      // The products are exact in f64, and the only tie is at ±1/2, whose even neighbour is further from zero.
      const nearest = (x) => Math.sign(x) * Math.round(Math.abs(x) * top) || 0;
      const exact = Array.from(values, (x) => nearest(Math.min(Math.max(x, least), 1)));
      same(await out.read(), exact, type.name);
      same(await ctx.upload([least / 2, 0.5], { layout: 'scalar', type }).read(), [least / 2, 0.5].map(nearest));
    }
  },

  async 'a clock as an angle, a tiny angle, and a cosine past 1'(t) {
    for (const run of [(await t.context()).compute, r.computeCpu]) {
      const [day, tiny] = await run(ofScalar(r.sin), { x: [86_400, 1e-30] });
      assert.closeTo(day, -0.0811, 5e-5);
      assert.equal(tiny, Math.fround(1e-30));
      same(await run(ofScalar(r.acos), { x: [1.0000001, -1.001, 1.01] }), [0, Math.fround(Math.PI), NaN]);
    }
  },

  async 'complex functions are right on the axes, at large angles and near zero'(t) {
    const { compute } = await t.context();
    const operations = r.formula({ x: 'scalar' }, ({ x }) => ({ log: r.log(x), exp: r.exp(x), sin: r.sin(x) }));
    const found = await compute(operations, { x: [0, 1, -1, 0, 0, 86_400, 0, 1e-6] }, { type: r.complex });
    checkClose('log', found.log.subarray(0, 4), [0, Math.PI / 2, 0, Math.PI], 8 * U);
    checkClose('exp', found.exp.subarray(4, 6), [Math.cos(86_400), Math.sin(86_400)], 16 * U);
    assert.closeTo(found.sin[7] / 1e-6, 1, 8 * U);
  },

  async 'atan2 has a gradient at any scale, and both have second derivatives'(t) {
    const { compute } = await t.context();
    const slopes = r.formula({ x: 'scalar', y: 'scalar' }, ({ x, y }) => {
      const [byX, ofArc] = [r.gradient(r.atan2(y, x), x), r.gradient(r.acos(x), x)];
      return { byX, mixed: r.gradient(byX, y), ofArc, curved: r.gradient(ofArc, x) };
    });
    const { byX, mixed, ofArc, curved } = await compute(slopes, { x: [0.6, 3e25, 3e-25], y: [0.8, 4e25, 4e-25] });
    checkClose('scaled', [byX[0], byX[1] * 5e25, byX[2] * 5e-25], [-0.8, -0.8, -0.8]);
    checkClose('at 0.6', [mixed[0], ofArc[0], curved[0]], [0.28, -1.25, -0.6 / 0.512]);
  },

  async 'halves that are turned in place keep their length'(t) {
    const ctx = await t.context();
    const R = ctx.upload([IDENTITY, IDENTITY, IDENTITY], { type: r.half });
    const job = await ctx.prepare(r.mul(r.rotation(r.vector(0, 0, Math.PI / 180)), R), R);
    for (let frame = 0; frame < 600; frame++) job.run();
    const found = await R.read();
    for (const at of [0, 9, 18]) assert.closeTo(Math.hypot(found[at], found[at + 1]), 1, 0.01);
  },
};
