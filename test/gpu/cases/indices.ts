import { add, computeCpu, f32, formula, gather, indices, mul, scatter, sum } from 'rank23';
import { casesWithBatches } from '../../support/batches.js';
import { refuses, same } from '../harness.js';

export default casesWithBatches({
  async 'it has a count of its own'({ F, run, together }) {
    await together([
      [sum(indices(5000)), Uint32Array.of((5000 * 4999) / 2)],
      [sum(f32(indices(6)), { length: 2 }), [1, 5, 9]],
      [gather(mul(2, indices(4)), [3, 0]), Uint32Array.of(6, 0)],
      [sum(indices(0)), Uint32Array.of(0)],
    ]);
    const target = F(9, 9, 9, 9);
    await run(7, scatter(target, add(indices(2), 1)));
    same(await target.read(), [9, 7, 7, 9]);
  },

  'one element is broadcast, as a batch of one is': ({ F, gives }) => gives(add(F(1, 2), f32(indices(1))), [1, 2]),

  async 'it gives its count to a result over arrays'({ ctx }) {
    const firsts = formula({ X: 'scalar' }, ({ X }) => gather(X, indices(2)));
    for (const found of [computeCpu(firsts, { X: [5, 6, 7] }), await ctx.compute(firsts, { X: [5, 6, 7] })])
      same(found, [5, 6]);
  },

  async 'a wrong count throws'({ ctx, F }) {
    await refuses(() => indices(-1), 'option', /count of indices is -1/);
    await refuses(() => indices(2 ** 32), 'limit', /4294967294/);
    await refuses(ctx.prepare(add(F(1, 2), f32(indices(3))), F(9, 9)), 'length', /2 elements.*3 elements/);
  },
});
