import { add, elementIndex, gather, half, mul, scan, scatter, sub, sum, vector } from 'rank23';
import { seeded } from '../../support/reference.js';
import { refuses, same } from '../harness.js';

const SCALAR = { layout: 'scalar' };
const counting = (length) => Float32Array.from({ length }, (_, k) => k);

export default {
  async 'every read comes before any write, and the later of two wins whole'(t) {
    const ctx = await t.context();
    const [n, random] = [3000, seeded(1)];
    const X = ctx.upload(counting(300), { layout: 'vec3' });
    const [from, to] = [0, 1].map(() => ctx.allocate(n, { ...SCALAR, type: 'u32' }));
    const job = await ctx.prepare(add(gather(X, from), 1), scatter(X, to));
    let state = counting(300);
    for (const reach of [100, 3, 120]) {
      const [sources, targets] = [0, 1].map(() => Uint32Array.from({ length: n }, () => reach * random()));
      from.write(sources);
      to.write(targets);
      job.run();
      const next = state.slice();
      targets.forEach(
        (j, i) =>
          j < 100 &&
          sources[i] < 100 &&
          next.set(
            state.subarray(3 * sources[i], 3 * sources[i] + 3).map((x) => x + 1),
            3 * j,
          ),
      );
      same(await X.read(), (state = next));
    }
  },

  async 'several scatters, a plain output, a sum and a count share a job'(t) {
    const ctx = await t.context();
    const X = ctx.upload(counting(6), SCALAR);
    const [a, b] = [
      [0, 1, 2],
      [1, 4, 5],
    ];
    const [done, count] = [ctx.allocate(3, SCALAR), ctx.upload(Uint32Array.of(3), SCALAR)];
    const gap = sub(gather(X, b), gather(X, a));
    const job = await ctx.prepare([add(gap, 10), add(gap, 20), add(done, 1)], [scatter(X, a), scatter(X, b), done], {
      count,
    });
    job.run();
    same(await X.read(), [11, 13, 13, 3, 23, 23]);
    count.write([1]);
    job.run();
    same(await X.read(), [12, 22, 13, 3, 23, 23]);
    same(await done.read(), [2, 1, 1]);

    (await ctx.prepare({ all: sum(X), doubled: mul(2, done) }, { all: scatter(X, 3), doubled: done })).run();
    same(await X.read(), [12, 22, 13, 96, 23, 23]);
    same(await done.read(), [4, 2, 2]);
  },

  async 'it keeps padding and the other half of a word'(t) {
    const ctx = await t.context();
    const x = ctx.upload([7, 8], SCALAR);
    const [padded, halves] = [
      ctx.upload(counting(12), { layout: 'vec3-padded' }),
      ctx.upload(counting(9), { layout: 'vec3', type: half }),
    ];
    const at = sub(2, mul(2, elementIndex));
    (await ctx.prepare([vector(x, x, 1), vector(x, 2, x)], [scatter(padded, at), scatter(halves, at)])).run();
    same(await padded.read(), [8, 8, 1, 3, 4, 5, 6, 7, 7, 7, 1, 11]);
    same(await halves.read(), [8, 2, 8, 3, 4, 5, 7, 2, 7]);
  },

  async 'what would race or cannot be meant is refused'(t) {
    const ctx = await t.context();
    const [X, M] = [ctx.allocate(4, SCALAR), ctx.allocate(4)];
    await refuses(() => scatter(X, [4]), 'range', /is 4.*count is 4/);
    await refuses(() => scatter(mul(2, X), [0]), 'type', /target of scatter/);
    await refuses(ctx.prepare(X, scatter(X, [0, 1])), 'length', /4.*2/);
    await refuses(ctx.prepare([X, X], [scatter(X, elementIndex), X]), 'overlap');
    await refuses(ctx.prepare(M, scatter(X, elementIndex)), 'shape', /matrix.*scalar/);
    await refuses(ctx.prepare(scatter(X, elementIndex), X), 'type', /scatter is an output/);
    await refuses(ctx.prepare(scan(M), scatter(M, elementIndex)), 'type', /batch/);
  },
};
