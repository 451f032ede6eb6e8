// Gradients through decompositions of rods and sheets, and through chains of decompositions.
import { assert } from 'chai';
import * as r from 'rank23';
import { chainGradient, operationsOf, plasticSteps } from '../../../bench/chain.js';
import { checkClose } from '../../../bench/errors.js';
import { diagonalOf, withValues } from '../../../bench/hard.js';
import { IDENTITY, seeded } from '../../support/reference.js';
import { FUNCTIONS, machinesOf, plane, MATRIX_FUNCTIONS, worstOverPlane } from '../../support/spectra.js';

const ROWS = { layout: 'row-major' };
const ofMatrix = (operation) => r.formula({ A: 'matrix' }, ({ A }) => operation(A));

export default {
  async 'small values that differ are not taken for equal'(t) {
    const [gpu, cpu] = machinesOf(await t.context());
    for (const [{ run, Type }, name, values, expected, tolerance] of [
      [gpu, 'eigen', [1, 1e-4, 3e-4], 2746.5, 1e-3],
      [gpu, 'eigen', [1, 1e-6, 1e-4], 23_258, 3e-2],
      [cpu, 'eigen', [1, 1e-9, 1e-8], 1.279e8, 2e-4],
      [gpu, 'svd', [1, 2e-4, 2e-5], -37_552, 1e-4],
      [gpu, 'polar', [1, 2.5e-5, 2.5e-5], 20_000, 1e-5],
    ]) {
      const slope = ofMatrix((A) => r.gradient(r.entry(MATRIX_FUNCTIONS[name](FUNCTIONS.log).of(A), 1, 2), A));
      const found = await run(slope, { A: Type.from(diagonalOf(values)) }, ROWS);
      checkClose(`${name} at ${values}`, [found[5]], [expected], tolerance);
    }
  },

  async 'over the plane of the two smaller values, the error is what their rounding forces'(t) {
    for (const machine of machinesOf(await t.context())) {
      for (const [name, operation] of Object.entries(MATRIX_FUNCTIONS)) {
        const worst = await worstOverPlane(machine, operation(FUNCTIONS.log), plane(machine, 1));
        assert.isAtMost(worst.ratio, 1, `${name}: ${JSON.stringify(worst)}`);
      }
    }
  },

  async 'at values that vanish or are opposite, and inside a loop, a function of them has its gradient'(t) {
    const random = seeded(1);
    const spectra = [1, 1e-2, 1e-5, 1e-9, 0].flatMap((x) =>
      [0, 1, ...[0, 1e-7, 1e-5, 1e-3, 0.1].map((gap) => gap - 1)].map((ratio) => [1, x, x * ratio]),
    );
    const A = [...spectra, [0, 0, 0]].flatMap((S) => [
      diagonalOf(S),
      withValues(random, S, true),
      withValues(random, S),
    ]);
    const arrays = { A: Float64Array.from(A.flat()), W: Float64Array.from(A.flat(), () => 2 * random() - 1) };
    const odd = { operation: (x) => r.add(x, r.pow(x, 3)) };
    const slopes = (ofSvd, ofEigen) =>
      r.formula({ A: 'matrix', W: 'matrix' }, (x) => {
        const overTurns = r.sum(2, (k) => r.dot(x.W, ofSvd(r.mul(r.add(r.f32(k), 0.5), x.A))));
        return { svd: r.gradient(overTurns, x.A), eigen: r.gradient(r.dot(x.W, ofEigen(x.A)), x.A) };
      });
    const cubic = (M) => r.add(M, r.mul(M, r.transpose(M), M));
    const expected = r.computeCpu(
      slopes(cubic, (M) => cubic(r.mul(0.5, r.add(M, r.transpose(M))))),
      arrays,
    );
    for (const { run, Type, unit } of machinesOf(await t.context())) {
      const given = { A: Type.from(arrays.A), W: Type.from(arrays.W) };
      const found = await run(slopes(MATRIX_FUNCTIONS.svd(odd).of, MATRIX_FUNCTIONS.eigen(odd).of), given);
      for (const name of ['svd', 'eigen']) checkClose(name, found[name], expected[name], 64 * unit ** (2 / 3));
    }
  },

  async 'a vector of a rod or a sheet has its own gradient, however small the gap'(t) {
    const slope = ofMatrix((A) => {
      const least = r.column(r.eigen(A).vectors, 0);
      return r.gradient(r.mul(r.entry(least, 1), r.entry(least, 2)), A);
    });
    const spectra = [0.5, 1e-2, 1e-4].flatMap((x) => [0.99, 0.5, 1e-3].map((ratio) => [1, x, x * ratio]));
    for (const { run, Type, unit } of machinesOf(await t.context())) {
      const found = await run(slope, { A: Type.from(spectra.flatMap(diagonalOf)) }, ROWS);
      spectra.forEach(([, x, y], i) => assert.closeTo(found[9 * i + 5] * 2 * (y - x), 1, (8 * unit) / (x - y)));
    }
  },

  async 'the gradient through a chain grows in proportion, and is right at ties'(t) {
    const [one, eight] = [1, 8].map((steps) => operationsOf(r.generateFunction({ formula: chainGradient(steps) })));
    assert.isAtMost(eight, 12 * one);

    const random = seeded(1);
    const spectra = [
      [1, 1, 1],
      [1.3, 0.95, 0.95],
      [1.4, 1.2, 0.97],
      [1.05, 0.98, 0.5],
    ];
    const F = [IDENTITY, ...spectra.map((values) => withValues(random, values))];
    const W = IDENTITY.map(() => 2 * random() - 1);
    const moved = F.flatMap((m) => m.flatMap((value, k) => [1e-6, -1e-6].flatMap((h) => m.with(k, value + h))));
    const [gpu, cpu] = machinesOf(await t.context());
    for (const [{ run, Type }, steps, tolerance] of [
      [cpu, 8, 1e-7],
      [gpu, 4, 1e-4],
    ]) {
      const loss = r.formula({ F: 'matrix', W: 'matrix' }, (x) => r.dot(x.W, plasticSteps(x.F, steps)));
      const losses = r.computeCpu(loss, { F: Float64Array.from(moved), W: Float64Array.from(W) }, ROWS);
      const expected = F.flat().map((_, k) => (losses[2 * k] - losses[2 * k + 1]) / 2e-6);
      const found = await run(chainGradient(steps), { F: Type.from(F.flat()), W: Type.from(W) }, ROWS);
      checkClose(`${steps} steps`, found, expected, tolerance);
    }
  },
};
