import { assert } from 'chai';
import { multiplyCpu } from 'rank23';
import { readScheme, reduceScheme } from 'rank23/schemes';
import { checkClose, worstError } from '../../../bench/errors.js';
import { randomFloats, sample } from '../../../bench/families.js';
import { withRig } from '../../../bench/rig.js';
import table3 from '../../fixtures/table3.txt?raw';
import table1 from '../../fixtures/table1.txt?raw';
import { checkPromise } from '../../support/promise.js';
import { smallIntegers } from '../../support/reference.js';
import { refuses, same } from '../harness.js';

const layout = 'row-major';

export default {
  async 'keeps the promise on every family, where the bare scheme does not'(t) {
    const found = await withRig(await t.device(), (rig) => checkPromise(rig, 65_536, 2026));
    assert.isAbove(found['affine-screen'].bare.entrywise, 1e6);
    assert.isAtMost(found.uniform.direct.entrywise, 3);
    assert.isAbove(found.uniform.guarded.normwise, found.uniform.direct.normwise, 'the scheme really runs');
  },

  async 'keeps 2D transforms intact'(t) {
    const { a, b } = sample('affine-screen', 1000, 3);
    const [c, exact] = [await (await t.context()).multiply(a, b, { layout }), multiplyCpu(a, b, { layout })];
    for (let at = 0; at < c.length; at += 9) {
      for (const k of [0, 1, 3, 4]) assert.closeTo(c[at + k], exact[at + k], 1e-6);
      same(c.subarray(at + 6, at + 9), [0, 0, 1]);
    }
  },

  async 'keeps the promise at every scale, and is finite where the direct product is'(t) {
    const [guarded, direct] = [await t.context(), await t.context({ algorithm: 'direct' })];
    for (const [x, y] of [
      [1e19, 1e19],
      [3e38, 0.3],
      [3e38, 1e-30],
      [1e10, 1e9],
      [1e-4, 1e-4],
      [1e-15, 1e-12],
    ]) {
      const [a, b] = [x, y].map((size, k) => randomFloats(9 * 4096, k + 1).map((value) => value * size));
      const { normwise, entrywise } = worstError(a, b, await guarded.multiply(a, b, { layout }));
      assert.isAtMost(normwise, 64, `${x} × ${y}`);
      assert.isAtMost(entrywise, 2 ** 14, `${x} × ${y}`);
    }
    const [a, b] = [1, 2].map((seed) => randomFloats(9 * 900, seed));
    for (let i = 0; i < 900; i++) (i % 2 ? a : b)[9 * i + (i % 9)] = [NaN, Infinity, -Infinity, 3e38][i % 4];
    const [found, plain] = [await guarded.multiply(a, b), await direct.multiply(a, b)];
    plain.forEach((value, k) => assert.isTrue(!Number.isFinite(value) || Number.isFinite(found[k]), `value ${k}`));
  },

  async 'runs a reduced scheme as the algorithm, under the same promise'(t) {
    const { scheme: algorithm } = reduceScheme(readScheme(table3));
    const rig = {
      guarded: await t.context({ algorithm }),
      bare: await t.context({ algorithm, guard: false }),
      direct: await t.context({ algorithm: 'direct' }),
    };
    await checkPromise(rig, 8192, 1);
    const a = smallIntegers(900, 1, Uint32Array);
    same(await rig.guarded.multiply(a, a), multiplyCpu(a, a));
  },

  async 'keeps the error bounds even for a program that cancels badly'(t) {
    const algorithm = readScheme(table1.replace('M0 = A1*B4', 'fn = A1+1000*A2\nu32 = -(1000*A2-fn)\nM0 = u32*B4'));
    const { a, b } = sample('uniform', 4096);
    const [guarded, bare] = [await t.context({ algorithm }), await t.context({ algorithm, guard: false })];
    assert.isAbove(worstError(a, b, await bare.multiply(a, b, { layout })).normwise, 64);
    assert.isAtMost(worstError(a, b, await guarded.multiply(a, b, { layout })).normwise, 64);
    const whole = smallIntegers(90, 1, Uint32Array);
    same(await bare.multiply(whole, whole), multiplyCpu(whole, whole));
  },

  async 'runs fractions in f32 and refuses them for integers'(t) {
    const ctx = await t.context({
      guard: false,
      algorithm: readScheme(table1.replace('M0 = A1*B4', 'M0 = (A1/3)*(3*B4)')),
    });
    const a = randomFloats(90, 1);
    checkClose('fractions', await ctx.multiply(a, a), multiplyCpu(a, a));
    await refuses(ctx.multiply(new Int32Array(9), new Int32Array(9)), 'type', /fractions.*i32/);
  },
};
