import { assert } from 'chai';
import { add, checkUnique, elementIndex, gather, gradient, half, less, mul, scatter, select, sum, u32 } from 'rank23';
import { casesWithBatches, NONE, SCALAR } from '../../support/batches.js';
import { meter, refuses, same } from '../harness.js';

const UNIQUE = { unique: true };

export default casesWithBatches({
  async 'a scatter with unique is one dispatch, which leaves out what has no place or no value'({ ctx, F, U, run }) {
    const [X, done] = [F(0, 1, 2, 3, 4, 5, 6, 7), F(9, 9, 9, 9)];
    const [a, b] = [U(0, 2, 4, 6), U(1, NONE, 5, 7)];
    const gap = add(gather(X, a), gather(F(10, 20, 30), U(0, 1, 7, 2)));
    const job = [[gap, mul(2, gap), gap], [scatter(X, a, UNIQUE), scatter(X, b, UNIQUE), done], { count: U(3) }];
    await checkUnique(ctx, ...job);
    const seen = meter(ctx.device);
    await run(...job);
    assert.include(seen, { dispatches: 1 });
    same(await X.read(), [10, 20, 22, 3, 4, 5, 6, 7]);
    same(await done.read(), [10, 22, 9, 9]);
  },

  async 'halves that share a word, and two outputs with one index'({ ctx, U, run }) {
    const X = ctx.upload([0, 1, 2, 3], { ...SCALAR, type: half });
    const at = U(3, 0, 1);
    await run([7, add(gather(X, at), 10)], [scatter(X, at, UNIQUE), scatter(X, at, UNIQUE)]);
    same(await X.read(), [10, 11, 2, 13]);
  },

  async 'a job that cannot write in place still reads everything first'({ F, U, run }) {
    const [X, copy] = [F(1, 2, 3), F(0, 0, 0)];
    await run([add(X.part({ count: 1 }), F(10, 20)), X], [scatter(X, U(0, 2), UNIQUE), copy]);
    same([...(await X.read()), ...(await copy.read())], [11, 2, 21, 1, 2, 3]);
    await run(add(gather(X.part({ offset: 4 }), U(1, 0)), 1), scatter(X, U(1, 2), UNIQUE));
    same(await X.read(), [11, 22, 3]);
  },

  async 'a scatter with unique into a live count of another output leaves that output the old count'({ F, U, run }) {
    const filled = (value) => Array(300).fill(value);
    const [live, copy] = [U(300), F(...filled(9))];
    await run([U(...filled(1)), F(...filled(5)).part({ count: live })], [scatter(live, elementIndex, UNIQUE), copy]);
    same(await live.read(), [1]);
    same(await copy.read(), filled(5));
  },

  async 'a scatter with unique into the count of its job leaves a gradient the old count'({ F, U, run }) {
    const filled = (value) => Array(300).fill(value);
    const [count, X, forces] = [U(300), F(...filled(5)), F(...filled(9))];
    const slope = gradient(sum(add(X, gather(X, elementIndex))), X);
    await run([u32(slope), slope], [scatter(count, elementIndex, UNIQUE), forces], { count });
    same(await count.read(), [2]);
    same(await forces.read(), filled(2));
  },

  async 'arrays that break the promise throw'({ F, run }) {
    const X = F(1, 2, 3);
    await refuses(run(F(4, 5), scatter(X, [2, 2], UNIQUE)), 'overlap', /element 1 writes index 2, which element 0/);
    await refuses(
      run(gather(X, [1, 2]), scatter(X, [0, 1], UNIQUE)),
      'overlap',
      /element 0 reads index 1, which element 1/,
    );
    await refuses(() => scatter(X, [0], { unique: 1 }), 'option', /unique is 1/);
    await refuses(() => scatter(X, [0], { add: true }), 'option', /'add'.*unique/);
    assert.lengthOf([[0], [1]].map(scatter.bind(null, X)), 2);
  },

  async 'checkUnique finds each kind of conflict, and writes nothing'({ ctx, F, U }) {
    const X = F(1, 2, 3, 4);
    const to = (...at) => scatter(X, U(...at), UNIQUE);
    const breaks = (work, out, pattern) => refuses(checkUnique(ctx, work, out), 'overlap', pattern);
    await breaks([1, 2], [to(0, 1), to(2, 0)], /element 1 writes index 0, which element 0 writes/);
    await breaks(gather(X, U(3, 0)), to(0, 1), /element 1 reads/);
    await breaks(X, to(0, 1, 3, 2), /element 2 reads index 2, which element 3/);
    const inLoop = (ends) => sum([U(0, 2), ends], (k) => gather(X, k));
    await breaks(inLoop(U(3, 4)), to(0, 2), /element 0 reads/);
    await checkUnique(ctx, inLoop(U(2, 4)), to(0, 2));
    await checkUnique(ctx, add(sum(X), gather(X, U(3, 9), { otherwise: 0 })), to(0, 1));
    await checkUnique(ctx, select(0, gather(X, U(1, 1)), less(0, F(0, 1))), to(0, 1));
    await checkUnique(ctx, F(1, 2, 3), to(0, 1, 1), { count: U(2) });
    await refuses(checkUnique(ctx, 1, scatter(X, [0])), 'option', /No output is a scatter with unique/);
    same(await X.read(), [1, 2, 3, 4]);
  },
});
