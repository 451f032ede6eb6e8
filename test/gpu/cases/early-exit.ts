// fold with while.
import { assert } from 'chai';
import {
  abs,
  add,
  computeCpu,
  div,
  elementIndex,
  fold,
  formula,
  gather,
  generateFunction,
  less,
  mul,
  remainder,
  select,
  sub,
  sum,
  u32,
} from 'rank23';
import { casesWithBatches, NONE } from '../../support/batches.js';
import { refuses, same } from '../harness.js';

const collatz = formula({ n: 'scalar' }, ({ n }) => {
  const step = ({ x, steps }) => ({ x: select(div(x, 2), add(mul(3, x), 1), remainder(x, 2)), steps: add(steps, 1) });
  return fold(100, { x: n, steps: u32(0) }, step, { while: ({ x }) => less(1, x) }).steps;
});

export default casesWithBatches({
  async 'each element ends by itself, at once, or at the end of the range'({ ctx }) {
    const inputs = { n: Uint32Array.of(1, 2, 6, 7, 27) };
    for (const found of [computeCpu(collatz, inputs), await ctx.compute(collatz, inputs)])
      same(found, [0, 1, 8, 16, 100]);
    assert.match(generateFunction({ name: 'collatz', formula: collatz, type: 'u32' }), /< 100u && x\d+ != 0u/);
  },

  async 'a state that starts as a constant has its type in the condition'({ F, U, gives }) {
    await gives(
      fold(9, 0, (x) => add(x, U(2, 3)), { while: (x) => less(div(x, 4), 1) }),
      Uint32Array.of(4, 6),
    );
    await gives(
      fold(9, 1, (x) => div(x, F(2, 4)), { while: (x) => less(0.1, abs(x)) }),
      [0.0625, 0.0625],
    );
  },

  async 'an iteration or a test that is never reached cannot make the element missing'({ U, gives }) {
    const parent = U(NONE, 0, 1, 50);
    const up = (i) => gather(parent, i);
    const isInner = (i) => less(up(i), NONE);
    await gives(fold(10, elementIndex, up, { while: isInner }), Uint32Array.of(0, 0, 0, 9));
    await gives(
      fold(1, U(2, 3), (i) => add(up(i), 100), { while: isInner }),
      Uint32Array.of(101, 150),
    );
    await gives(fold(0, U(77), up, { while: isInner }), Uint32Array.of(77));
    await gives(
      fold(10, U(0, 0), (total, k) => add(total, gather(U(1, 2, 3), k)), { while: (total) => less(total, U(6, 7)) }),
      Uint32Array.of(6, 9),
    );
  },

  async 'the iterations that are saved do not count towards the limit'({ U, gives }) {
    const countTo = (end) => fold(2 ** 21, u32(0), (x) => add(x, 1), { while: (x) => less(x, end) });
    await gives(
      sum(10, (k) => countTo(add(k, U(0, 1)))),
      Uint32Array.of(45, 55),
    );
    await gives(
      fold(U(5, 2 ** 23), U(4, 4), (x) => sub(x, 1), { while: (x) => x }),
      Uint32Array.of(0, NONE),
    );
  },

  async 'a wrong while throws'({ F }) {
    const run = (options) => () => fold(3, F(1), (x) => x, options);
    await refuses(run({ while: true }), 'type', /while is true\. Pass a function/);
    await refuses(run({ until: (x) => x }), 'option', /'until'.*while/);
    await refuses(run({ while: () => true }), 'type', /What while gives is true/);
  },
});
