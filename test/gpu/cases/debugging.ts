import { assert } from 'chai';
import { add, complex, div, equal, fold, gather, i32, identity, isFinite, less, mul, polar, quaternion } from 'rank23';
import { select, sum, svd, transform, vector } from 'rank23';
import { casesWithBatches, NONE, SCALAR } from '../../support/batches.js';
import { meter, refuses, same } from '../harness.js';

export default casesWithBatches({
  async 'ctx.read gives every shape and type, and frees what it made'({ ctx, F, U }) {
    const [X, J, Z] = [F(1, 2), U(3, 4), ctx.upload([1, 2], { ...SCALAR, type: complex })];
    await ctx.read(X);
    const seen = meter(ctx.device);
    same(await ctx.read(vector(X, 0, sum(X))), [1, 0, 3, 2, 0, 3]);
    same(await ctx.read(identity), [1, 0, 0, 0, 1, 0, 0, 0, 1]);
    same(await ctx.read(quaternion(1, 2, 3, 4)), [1, 2, 3, 4]);
    same(await ctx.read(transform(identity, vector(5, 6, 7))), [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 5, 6, 7, 1]);
    assert.deepEqual(await ctx.read(add(J, 1)), Uint32Array.of(4, 5));
    assert.deepEqual(await ctx.read(less(X, 2)), Float32Array.of(1, 0));
    same(await ctx.read(mul(Z, Z)), [-3, 4]);
    assert.isEmpty(seen.live);
    same(await ctx.read(add(F(), 1)), []);
    await refuses(ctx.read(svd(identity)), 'type', /U, S, V/);
  },

  async 'ctx.read marks the elements that have no value'({ ctx, F, U }) {
    same(await ctx.read(gather(F(1, 2), U(1, 2))), [2, NaN]);
    same(await ctx.read(gather(U(1, 2), U(1, 2))), [2, NONE]);
    same(await ctx.read(i32(F(1, 2).part({ count: U(1) }))), [1, -(2 ** 31)]);
  },

  async 'isFinite is 0 for whatever is no number, and always has a value'({ ctx, F, U, gives }) {
    const X = F(1, NaN, Infinity, -Infinity, -3e38);
    await gives(isFinite(X), [1, 0, 0, 0, 1]);
    await gives(sum(isFinite(X)), Uint32Array.of(2));
    await gives(isFinite(div(1, F(0, 2))), [0, 1]);
    await gives(isFinite(ctx.upload([1, NaN, 1, 2], { ...SCALAR, type: complex })), [0, 1]);
    for (const partial of [gather(F(5, 6), U(7, 1)), sum(U(NONE, 2), () => F(3, 3))])
      await gives(select(-1, partial, isFinite(partial)), [-1, 6]);
    await gives(isFinite(gather(U(1), U(0, 1))), [1, 0]);
    await gives(
      sum(3, (k) => isFinite(gather(F(1, NaN), k))),
      [1],
    );
  },

  async 'equal compares exactly, in the type of its operands'({ F, U, gives }) {
    await gives(equal(F(1, 0, NaN, 2), F(1, -0, NaN, 3)), [1, 1, 0, 0]);
    await gives(mul(F(2, 2), equal(U(2 ** 24, 2 ** 24 + 1), 2 ** 24 + 1)), [0, 2]);
  },

  async 'a job lists its dispatches and its scratch memory'({ ctx }) {
    const [X, out] = [ctx.allocate(10_000, SCALAR), ctx.allocate(10_000, SCALAR)];
    const plain = await ctx.prepare(add(X, 1), out);
    assert.deepEqual(plain.dispatches, [
      { wgsl: plain.wgsl, workgroups: Math.ceil(10_000 / ctx.tuning.variant.workgroupSize) },
    ]);
    assert.equal(plain.scratchBytes, 0);
    const seen = meter(ctx.device);
    const job = await ctx.prepare(div(X, sum(X)), out);
    job.run();
    assert.lengthOf(job.dispatches, seen.dispatches);
    const storage = [...seen.live].filter(({ usage }) => usage & 128);
    assert.isAbove(job.scratchBytes, 0);
    assert.equal(
      job.scratchBytes,
      storage.reduce((bytes, { size }) => bytes + size, 0),
    );
  },

  async 'the shader names the larger functions, also in a loop'({ ctx }) {
    const A = ctx.allocate(4);
    const { wgsl } = await ctx.prepare(
      fold(3, svd(A).U, (R) => add(polar(R).R, A)),
      A,
    );
    assert.match(wgsl, /\/\/ svd\n[^]*\/\/ end of svd\n[^]*for \([^]*\/\/ polar\n[^]*\/\/ end of polar\n/);
    assert.notInclude(wgsl, '// add');
  },
});
