// The page side of numerics.test.ts: the sweeps that are too wide for the conformance suite.
import { assert } from 'chai';
import * as r from 'rank23';
import { runCase, same } from '../gpu/harness.js';
import { checkOverScales, SCALED_FUNCTIONS } from '../support/scales.js';
import { FUNCTIONS, machinesOf, plane, MATRIX_FUNCTIONS, worstOverPlane } from '../support/spectra.js';

const overThePlane = (name) => async (t) => {
  for (const [k, [what, f]] of Object.entries(FUNCTIONS).entries()) {
    for (const machine of machinesOf(await t.context({ guard: k % 2 === 0 }))) {
      const spectra = plane(machine, machine.Type === Float32Array ? 2 : 1);
      const worst = await worstOverPlane(machine, MATRIX_FUNCTIONS[name](f), spectra, k % 3 === 2 ? 1e-4 : 1);
      assert.isAtMost(worst.ratio, 1, `${what}: ${JSON.stringify(worst)}`);
    }
  }
};

export const CASES = {
  async 'every function and its gradient, with every scale drawn apart'(t) {
    const ctx = await t.context();
    for (const name of Object.keys(SCALED_FUNCTIONS)) await checkOverScales(ctx, name, 500);
  },

  'every function of eigenvalues, over the plane': overThePlane('eigen'),
  'every function of singular values, over the plane': overThePlane('svd'),

  // Of the formulas tried, this kind spills the largest share of its values.
  async 'a formula on either side of the limit of a software adapter compiles and runs'(t) {
    const ctx = await t.context();
    const clamped = (rounds) =>
      r.formula({ A: 'matrix', B: 'matrix' }, ({ A, B }) =>
        Array.from({ length: rounds }).reduce((M, _, k) => r.clamp(M, B, rounds - k), A),
      );
    const arrays = { A: Array(9).fill(1e6), B: Array(9).fill(0) };
    // The first is nearly the longest that is one shader, and the second is cut in two.
    for (const rounds of [450, 610]) same(await ctx.compute(clamped(rounds), arrays), Array(9).fill(1));
  },
};

export const run = (name) =>
  runCase(CASES[name], navigator.gpu).then(
    () => null,
    (error) => `${error}`,
  );
