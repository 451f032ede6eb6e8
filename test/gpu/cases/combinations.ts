// Small programs in which features meet: gradients, formulas, gathers, reductions, live counts and missing values.
import { assert } from 'chai';
import { acos, add, argmin, computeCpu, div, elementIndex, f32, fold, formula, gather, gradient, i32 } from 'rank23';
import { less, log, maximum, minimum, mul, pow, scatter, select, sqrt, sum, u32 } from 'rank23';
import { abs, dot, floor, remainder, transform } from 'rank23';
import { casesWithBatches, NONE } from '../../support/batches.js';
import { refuses, same } from '../harness.js';

/** Three elements, of which the second has a loop that starts below zero. */
const withInvalidMiddle = ({ F, I }) => sum([I(0, -1, 0), I(2, 1, 1)], () => F(1));

export default casesWithBatches({
  'the CPU tells a gather at elementIndex from one at an array'() {
    const inputs = { X: Float32Array.of(10, 20, 30), J: Uint32Array.of(2, 0, 0) };
    const gathered = (index) =>
      computeCpu(
        formula({ X: 'scalar', J: 'scalar' }, ({ X, J }) => gather(X, index(J))),
        inputs,
      );
    same(
      gathered(() => elementIndex),
      [10, 20, 30],
    );
    same(
      gathered((J) => J),
      [30, 10, 10],
    );
  },

  async 'the gradient of 0/x is no number at zero'({ F, gives }) {
    const x = F(0, 2);
    await gives(gradient(div(0, x), x), [NaN, 0]);
    await gives(div(0, 0), [NaN]);
  },

  async '0/0 is no number where the zero is found late, behind the variable of a gradient'({ F, gives }) {
    const [x, y] = [F(1, 1), F(0, 2)];
    const zero = gradient(floor(x), x);
    await gives(div(gradient(mul(zero, zero), zero), y), [NaN, 0]);
    await gives(gradient(mul(div(zero, y), div(zero, y)), zero), [NaN, 0]);
    await gives(gradient(div(zero, add(y, 2)), zero), [0.5, 0.25]);
  },

  async 'a gather whose index has no value adds nothing to a gradient, and makes the energy invalid'({ F, U, gives }) {
    const X = F(1, 2);
    const energy = sum(gather(X, gather(U(1, 1), U(0, 7))));
    await gives(gradient(energy, X), [0, 1]);
    await gives(energy, [NaN]);
  },

  async 'a gradient finds its variable through a formula'({ F, gives }) {
    const energy = formula({ X: 'scalar' }, ({ X }) => sum(gather(X, [1, 1, 3])));
    const X = F(1, 2, 3, 4);
    await gives(gradient(energy({ X }), X), [0, 2, 0, 1]);
  },

  async 'a gradient finds its variable through an earlier gradient'({ F, gives }) {
    const y = F(1, 2);
    const h = mul(2, y);
    await gives(gradient(add(gradient(pow(h, 3), y), mul(2, h)), h), [26, 50]);
  },

  async 'outside its domain, a function has no finite gradient'({ ctx }) {
    for (const [apply, values] of [
      [log, [0, -1, NaN]],
      [acos, [NaN]],
    ]) {
      const slope = formula({ x: 'scalar' }, ({ x }) => gradient(apply(x), x));
      const x = Float32Array.from(values);
      for (const found of [computeCpu(slope, { x }), await ctx.compute(slope, { x })])
        assert.deepEqual(
          [...found].map(Number.isFinite),
          values.map(() => false),
        );
    }
  },

  async 'an invalid element is scattered to its own index'(given) {
    const { F, run } = given;
    const [whole, around] = [F(7, 7, 7, 7, 7, 7), F(7, 7, 7, 7, 7, 7)];
    await run(withInvalidMiddle(given), scatter(whole, [0, 1, 2]));
    same(await whole.read(), [2, NaN, 1, 7, 7, 7]);
    await run(withInvalidMiddle(given), scatter(around.part({ offset: 4, count: 3 }), [0, 1, 2]));
    same(await around.read(), [7, 2, NaN, 1, 7, 7]);
  },

  'an invalid term spoils its own target of a scatter-add': (given) =>
    given.gives(sum(withInvalidMiddle(given), { by: given.U(0, 0, 1), count: 2 }), [NaN, 1]),

  'a loop past the limit spoils no other output': ({ F, U, together }) =>
    together([
      [sum(F(1, 2, 3)), [6]],
      [sum(sum(U(1, 2 ** 23, 1), (k) => f32(k))), [NaN]],
    ]),

  'a sum of an invalid sum is invalid': ({ U, gives }) =>
    gives(sum(sum(gather(U(5, 6), U(0, 1, 7, 1)), { length: 2 })), Uint32Array.of(NONE)),

  'a fold from a missing state is missing': ({ F, U, gives }) =>
    gives(
      fold(U(0, 0), gather(F(1, 2), U(0, 7)), (state) => add(state, 1)),
      [1, 9],
    ),

  async 'a gather out of range in a loop makes the gradient NaN'({ F, U, gives }) {
    const X = F(1, 2);
    await gives(gradient(sum(sum(U(2, 3), (k) => pow(gather(X, k), 2))), X), [NaN, NaN]);
  },

  async 'a cast does not change what it is given'({ F, gives }) {
    const percent = mul(div(sum(less(F(1, 2, 3, 4, 5), 3.5)), 4), 100);
    await gives(percent, [75]);
    await gives(u32(percent), Uint32Array.of(75));
    await gives(u32(mul(div(sum(less(F(1, 2, 3, 4, 5), 3.5)), 5), 100)), Uint32Array.of(60));
  },

  async 'the option count does not limit results that happen to be as many'({ F, U, together }) {
    const X = F(1, 2, 4);
    for (const count of [3, 4]) {
      await together(
        [
          [sum(add(X, sum(X))), [9]],
          [sum(sum(X, { by: U(2, 0, 1), count })), [3]],
        ],
        { count: U(2) },
      );
    }
  },

  async 'the option count limits a sum that reads a gradient'({ F, U, gives }) {
    const X = F(1, 2, 3, 4);
    await gives(sum(add(F(0, 0, 100, 100), gradient(sum(gather(X, U(1, 0, 0, 0))), X))), [2], { count: U(2) });
  },

  async 'a stage finds all that it reads under the option count'({ F, U, gives }) {
    const x = gather(F(), U(1, 1));
    await gives(mul(gradient(maximum(mul(x, x)), x), gradient(sum(mul(x, x)), x)), [NaN, 9], { count: U(1) });
  },

  'a stage finds a sum that its plan took for unread'() {
    const second = formula({ M: 'matrix', v: 'vector' }, ({ M, v }) => {
      const image = mul(
        sum(
          transform(
            M,
            sum(elementIndex, (k) => gather(v, k)),
          ),
        ),
        v,
      );
      const first = gradient(sum(dot(image, v)), M);
      return gradient(sum(dot(first, first)), image);
    });
    same(computeCpu(second, { M: Array(9).fill(1), v: [1, 1, 1] }), [0, 0, 0]);
  },

  async 'a job that writes its count reads it first'({ F, U, run }) {
    for (const order of [(list) => list, (list) => list.toReversed()]) {
      const [count, out] = [U(2), F(9, 9, 9)];
      await run(order([add(count, 1), mul(2, F(1, 2, 3))]), order([count, out]), { count });
      same(await out.read(), [2, 4, 9]);
      same(await count.read(), [3]);
    }
  },

  async 'a live count belongs to its batch, and not to others of that length'({ F, U, together, gives }) {
    const counter = U(2);
    const [live, other] = [F(1, 2, 4).part({ count: counter }), F(10, 20, 40)];
    await together([
      [sum(live), [3]],
      [sum(other), [70]],
      [add(live, other), [11, 22, 9]],
      [mul(2, other), [20, 40, 80]],
      [gather(live, [2, 1, 0, 0], { otherwise: -1 }), [-1, 2, 1, 1]],
    ]);
    await gives(gradient(sum(pow(live, 2)), live), [2, 4, 9]);
    counter.write([7]);
    await gives(sum(live), [7]);
  },

  async 'one segment is no broadcast'({ F, gives }) {
    const X = F(1, 2, 3);
    await gives(gradient(maximum(sum(X, { length: 3 })), X), [1, 1, 1]);
  },

  async 'a count of 0 leaves out a single term'({ F, U, gives }) {
    await gives(sum(F(5)), [0], { count: U(0) });
    await gives(sum(F(5).part({ count: U(0) })), [0]);
  },

  async 'what nothing reads contributes exactly zero'({ F, I, gives }) {
    const X = F(0, 4);
    await gives(gradient(sum(gather(sqrt(X), [1])), X), [0, 0.25]);
    await gives(
      gradient(
        sum(
          gather(
            maximum([I(0, -1), 1], () => X),
            [0, 0],
          ),
        ),
        X,
      ),
      [2, 0],
    );
  },

  'zero over zero is NaN': ({ F, gives }) => gives(div(0, F(0, 2)), [NaN, 0]),

  async 'an extreme or an integer sum of a missing term is invalid'({ F, U, gives }) {
    await gives(minimum(gather(F(5, 6), U(0, 7))), [NaN]);
    await gives(sum(gather(U(5, 6), U(0, 7))), Uint32Array.of(NONE));
    await gives(argmin(gather(F(5, 6), U(0, 7))).index, Uint32Array.of(NONE));
  },

  'a fold walks along links': ({ U, gives }) =>
    gives(
      fold(2, elementIndex, (i) => gather(U(0, 0, 1, 2), i)),
      Uint32Array.of(0, 0, 0, 1),
    ),

  async 'a count of elements is both a divisor and an integer'({ F, together }) {
    const X = F(1, 2, 5);
    const n = sum(less(X, 3));
    await together([
      [div(X, n), [0.5, 1, 2.5]],
      [u32(n), Uint32Array.of(2)],
    ]);
  },

  async 'a gradient passes a scatter-add of constants'({ F, U, gives }) {
    const [p, X] = [F(2), F(1, 2, 3)];
    await gives(gradient(sum(add(mul(p, X), sum(1, { by: U(0, 0, 2), count: 3 }))), p), [6]);
  },

  async 'outputs may have different counts'({ ctx, F, together }) {
    await together([
      [mul(2, F(1, 2)), [2, 4]],
      [add(F(1, 2, 3), 1), [2, 3, 4]],
    ]);
    const both = formula({ X: 'scalar', J: 'scalar' }, ({ X, J }) => ({ picked: gather(X, J), doubled: mul(2, X) }));
    const { picked, doubled } = await ctx.compute(both, { X: [1, 2, 3], J: Uint32Array.of(2, 0) });
    same(picked, [3, 1]);
    same(doubled, [2, 4, 6]);
  },

  async 'a gradient may be written into its variable'({ F, U, run }) {
    const X = F(1, 2, 4);
    await run(gradient(sum(mul(X, gather(X, U(1, 2, 0)))), X), X);
    same(await X.read(), [6, 5, 3]);
  },

  'a batch of one gives elementIndex its count': ({ F, gives }) => gives(sum(add(F(5), f32(elementIndex))), [5]),

  async 'the gradient by an index is zero'({ F, gives }) {
    const x = F(1, 0);
    await gives(gradient(gather(F(5, 6), u32(x)), x), [0, 0]);
    await gives(gradient(sum(gather(F(5, 6), u32(x))), x), [0, 0]);
  },

  async 'the gradient by an empty batch that a loop gathers from is empty'({ F, gives }) {
    const X = F();
    await gives(
      gradient(
        sum(
          mul(
            X,
            maximum(1, (k) => gather(X, k)),
          ),
        ),
        X,
      ),
      [],
    );
  },

  async 'the second derivatives of a remainder are exactly zero, and NaN where it has no value'({ F, together }) {
    const [X, Y] = [F(4, 5, 7, 1, Infinity), F(0.75, 0.3, -1.1, 0, 2)];
    const [byX, byY] = [X, Y].map((variable) => gradient(remainder(X, Y), variable));
    await together([
      [byX, [1, 1, 1, NaN, NaN]],
      [byY, [-5, -16, 6, NaN, NaN]],
      ...[byX, byY].flatMap((first) => [X, Y].map((variable) => [gradient(first, variable), [0, 0, 0, NaN, NaN]])),
    ]);
  },

  async 'Infinity is a number'({ F, U, gives }) {
    await gives(select(Infinity, F(1, 2), U(1, 0)), [1, Infinity]);
    await gives(
      fold(U(0, 1), Infinity, () => F(3, 4)),
      [Infinity, 4],
    );
    await gives(gather(F(1, 2), U(1, 5), { otherwise: -Infinity }), [2, -Infinity]);
  },

  async 'a constant that turns out to be zero, over zero, is NaN'({ F, gives }) {
    await gives(div(log(abs(1)), F(0, 2)), [NaN, 0]);
  },

  async 'a gather that takes otherwise leaves the gradient of the scalar valid'({ F, gives }) {
    const X = F(3);
    const taken = gather(X, 1, { otherwise: sum(X) });
    await gives(gradient(mul(taken, taken), X), [6]);
  },

  async 'the advice for float indices keeps −1 out of range'({ F, gives }) {
    const [X, J] = [F(10, 20), F(1, -1, 0, -1)];
    await refuses(() => gather(X, J), 'type', /convert it with i32\(x\)/);
    await gives(gather(X, i32(J), { otherwise: 0 }), [20, 0, 10, 0]);
    await refuses(() => sum(J, { by: [1, -1, 0, -1], count: 2 }), 'range', /as a batch of i32/);
  },

  async 'the advice for a gradient through a fold does not go in a circle'({ ctx, F }) {
    const X = F(1, 2);
    const through = gradient(
      fold(3, X, (x) => mul(x, x)),
      X,
    );
    await refuses(ctx.prepare(through, F(9, 9)), 'shape', /For many, keep each state in a batch/);
    let long = X;
    for (let k = 0; k < 30_000; k++) long = add(mul(long, X), 1);
    await refuses(ctx.prepare(long, F(9, 9)), 'limit', /^(?!.*fold).*prepare one round/);
  },

  async 'the advice for a BigInt array and for a number as count names the remedy'({ ctx, F }) {
    await refuses(() => gather(F(1, 2), BigInt64Array.of(1n)), 'type', /BigInt/);
    await refuses(ctx.prepare(F(1, 2, 3), F(9, 9, 9), { count: 2 }), 'type', /count is 2.*part\(\{ count: 2 \}\)/);
  },
});
