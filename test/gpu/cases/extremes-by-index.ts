import { argmax, argmin, computeCpu, formula, gather, gradient, maximum, minimum, mul, sum } from 'rank23';
import { casesWithBatches, NONE } from '../../support/batches.js';
import { seeded } from '../../support/reference.js';
import { same } from '../harness.js';

export default casesWithBatches({
  async 'ties go to the first, NaN wins, and an empty target has the identity'({ F, U, together }) {
    const X = F(3, 1, 5, 1, NaN, 2, -7);
    const targets = [0, 0, 1, 0, 3, 3, 1];
    for (const by of [targets, U(...targets)]) {
      const options = { by, count: 4 };
      await together([
        [minimum(X, options), [1, -7, Infinity, NaN]],
        [maximum(X, options), [3, 5, -Infinity, NaN]],
        [argmin(X, options).index, Uint32Array.of(1, 6, NONE, 4)],
        [argmax(X, options).value, [3, 5, -Infinity, NaN]],
        [sum(X, options), [5, -2, 0, NaN]],
      ]);
    }
  },

  async 'what is out of range or not live is left out, and a missing term makes its target invalid'({
    F,
    U,
    I,
    gives,
  }) {
    await gives(maximum(U(4, 8, 6), { by: I(0, -1, 2), count: 2 }), Uint32Array.of(4, 0));
    await gives(minimum(F(4, 3, 2).part({ count: U(2) }), { by: U(0, 0, 0), count: 1 }), [3]);
    await gives(minimum(F(), { by: U(), count: 2 }), [Infinity, Infinity]);
    await gives(argmin(gather(F(5, 6), U(1, 7, 0)), { by: U(0, 1, 1), count: 2 }).index, Uint32Array.of(0, NONE));
  },

  async 'a crowded target, on the GPU and on the CPU'({ ctx }) {
    const random = seeded(7);
    const X = Float32Array.from({ length: 70_000 }, () => Math.floor(5000 * random()));
    const J = Uint32Array.from(X, () => (random() < 0.95 ? 3 : Math.floor(50 * random())));
    const expected = Array(50).fill(NONE);
    X.forEach((x, i) => (expected[J[i]] = x <= X[expected[J[i]]] ? expected[J[i]] : i));
    const best = formula({ X: 'scalar', J: 'scalar' }, (given) => argmax(given.X, { by: given.J, count: 50 }).index);
    for (const found of [computeCpu(best, { X, J }), await ctx.compute(best, { X, J })]) same(found, expected);
  },

  async 'the gradient goes to the term that was chosen'({ F, U, gives }) {
    const X = F(3, 1, 5, 1, 2);
    const least = minimum(mul(X, X), { by: U(0, 0, 1, 0, 9), count: 2 });
    await gives(gradient(sum(mul(F(1, 10), least)), X), [0, 2, 100, 0, 0]);
  },
});
