import { assert } from 'chai';
import { EigenvalueDecomposition, inverse as inverseByPeer, Matrix, SingularValueDecomposition } from 'ml-matrix';
import {
  cofactor,
  complex,
  computeCpu,
  determinant,
  eigen,
  formula,
  generateFunction,
  inverse,
  polar,
  solve,
  svd,
} from 'rank23';
import { checkClose } from '../../../bench/errors.js';
import { sample } from '../../../bench/families.js';
import {
  conditionedSample,
  diagonalOf,
  elementOf,
  factorErrors,
  HARD_NAMES,
  hardSample,
  polarErrors,
  relativeError,
  withValues,
} from '../../../bench/hard.js';
import {
  IDENTITY,
  apply,
  determinantOf,
  inverseOf,
  seeded,
  smallIntegers,
  transposed,
} from '../../support/reference.js';
import { refuses, same } from '../harness.js';

const ROWS = { layout: 'row-major' };
const U = 2 ** -24;
const of = (operation) => formula({ A: 'matrix' }, ({ A }) => operation(A));
const asPeer = (m, scale = 1) =>
  Matrix.from1DArray(
    3,
    3,
    m.map((value) => value / scale),
  );

/** Runs `check(run, Type, unit)` for the GPU in f32 and for the CPU in f64. */
async function onBoth(t, check) {
  await check((await t.context()).compute, Float32Array, U);
  // The f64 check has rounding of its own.
  await check(computeCpu, Float64Array, 2 ** -52);
}

function checkErrors({ reconstruction, orthogonality }, what) {
  assert.isAtMost(reconstruction, 32, what);
  assert.isAtMost(orthogonality, 32, what);
}

export default {
  'svd and polar hold on every hard family, and agree with ml-matrix': (t) =>
    onBoth(t, async (run, Type, unit) => {
      for (const family of HARD_NAMES) {
        const A = Type.from(hardSample(family, 1400));
        const [found, { R, P }] = [await run(of(svd), { A }, ROWS), await run(of(polar), { A }, ROWS)];
        checkErrors(factorErrors(A, found, unit), family);
        checkErrors(polarErrors(A, { R, P }, unit), family);
        for (let i = 0; i < 1400; i += 5) {
          const [m, S] = [elementOf(A, i), elementOf(found.S, i, 3)];
          const norm = Math.hypot(...m) || 1;
          const [x, y, z] = new SingularValueDecomposition(asPeer(m, norm)).diagonal;
          checkClose(
            family,
            S.map((value) => Math.abs(value) / norm),
            [x, y, z],
            32 * unit,
          );
          if (z > 1e-5) assert.equal(Math.sign(S[2]), Math.sign(determinantOf(m)));
          assert.isTrue(S[0] >= S[1] && S[1] >= Math.abs(S[2]), `${family}: order`);
          for (const Q of [found.U, found.V, R]) assert.closeTo(determinantOf(elementOf(Q, i)), 1, 1e-5);
          // No other rotation makes the trace of Rᵀ·A larger.
          const stretch = elementOf(P, i);
          assert.closeTo((stretch[0] + stretch[4] + stretch[8]) / norm, (S[0] + S[1] + S[2]) / norm, 64 * unit);
          same(stretch, transposed(stretch));
        }
      }
    }),

  'eigen holds on every hard family, and agrees with ml-matrix': (t) =>
    onBoth(t, async (run, Type, unit) => {
      for (const family of HARD_NAMES) {
        const A = Type.from(hardSample(family, 1400, true));
        const { values, vectors } = await run(of(eigen), { A }, ROWS);
        checkErrors(factorErrors(A, { U: vectors, S: values, V: vectors }, unit), family);
        for (let i = 0; i < 1400; i += 5) {
          const [m, spectrum] = [elementOf(A, i), elementOf(values, i, 3)];
          const norm = Math.hypot(...m) || 1;
          const { realEigenvalues } = new EigenvalueDecomposition(asPeer(m, norm), { assumeSymmetric: true });
          checkClose(
            family,
            spectrum.map((value) => value / norm),
            realEigenvalues,
            32 * unit,
          );
          assert.isTrue(spectrum[0] <= spectrum[1] && spectrum[1] <= spectrum[2], `${family}: order`);
          assert.closeTo(determinantOf(elementOf(vectors, i)), 1, 1e-5);
        }
      }
      checkClose('the symmetric part', (await run(of(eigen), { A: [0, 4, 0, 0, 0, 0, 0, 0, 1] })).values, [-2, 1, 2]);
    }),

  'the identity and zero factor plainly, and NaN stays in its element': (t) =>
    onBoth(t, async (run) => {
      const A = [
        IDENTITY,
        Array(9).fill(0),
        ...IDENTITY.flatMap((_, k) => [NaN, Infinity].map((bad) => IDENTITY.with(k, bad))),
        IDENTITY,
      ];
      const results = {
        ...(await run(of(svd), { A })),
        ...(await run(of(polar), { A })),
        ...(await run(of(eigen), { A })),
      };
      for (const [name, values] of Object.entries(results)) {
        const size = values.length / A.length;
        const one = size === 3 ? [1, 1, 1] : IDENTITY;
        for (const i of [0, A.length - 1]) checkClose(name, elementOf(values, i, size), one, 2 * U);
        checkClose(name, elementOf(values, 1, size), /^(S|P|values)$/.test(name) ? one.map(() => 0) : one, 2 * U);
        assert.isFalse(values.subarray(2 * size, -size).some(Number.isFinite), name);
      }
    }),

  async 'svd can give a non-negative S, and what is not used is not computed'(t) {
    const A = Float32Array.from(hardSample('uniform', 700));
    const found = await (
      await t.context()
    ).compute(
      of((m) => svd(m, { nonNegative: true })),
      { A },
      ROWS,
    );
    checkErrors(factorErrors(A, found), 'nonNegative');
    assert.isTrue(found.S.every((value) => value >= 0));
    const cost = (operation) => Number(generateFunction({ formula: of(operation) }).match(/multiplications (\d+)/)[1]);
    assert.isBelow(
      cost((m) => svd(m).S),
      0.9 * cost(svd),
    );
    assert.notMatch(generateFunction({ formula: of(svd) }), /\b(for|while|loop|if) /);
    await refuses(
      () => computeCpu(of(svd), { A: new Float32Array(18) }, { type: complex }),
      'type',
      /svd has no meaning/,
    );
  },

  async 'inverse and solve err by at most 8·κ·u, at any scale, real or complex'(t) {
    const ctx = await t.context();
    const { values: A, conditions } = conditionedSample(4200);
    const exact = conditions.map((_, i) => inverseByPeer(asPeer(elementOf(A, i))).to1DArray());
    const check = (name, found, expected, size) =>
      conditions.forEach((condition, i) =>
        assert.isAtMost(relativeError(elementOf(found, i, size), expected[i]), 8 * condition * U, `${name} ${i}`),
      );
    check('inverse', await ctx.compute(of(inverse), { A }, ROWS), exact, 9);

    // A right side along the largest singular vector is where a product with the inverse fails.
    const b = Float32Array.from(conditions.flatMap((_, i) => apply(elementOf(A, i), [1, -2, 0.5])));
    const solved = formula({ A: 'matrix', b: 'vector' }, (x) => solve(x.A, x.b));
    check(
      'solve',
      await ctx.compute(solved, { A, b }, ROWS),
      exact.map((X, i) => apply(X, elementOf(b, i, 3))),
      3,
    );
    const itself = await ctx.compute(
      of((m) => solve(m, m)),
      { A },
      ROWS,
    );
    check(
      'solve for a matrix',
      itself,
      conditions.map(() => IDENTITY),
      9,
    );

    // Phases on the rows and columns keep the condition number.
    const phase = (row, column) => 0.7 * row + 1.9 * column * column;
    const turned = (m, angle) =>
      m.flatMap((value, k) => [Math.cos, Math.sin].map((part) => value * part(angle(Math.floor(k / 3), k % 3))));
    const Z = conditions.flatMap((_, i) => turned(elementOf(A, i), phase));
    const expected = exact.map((X) => turned(X, (row, column) => -phase(column, row)));
    check('complex inverse', await ctx.compute(of(inverse), { A: Z }, { ...ROWS, type: complex }), expected, 18);
  },

  async 'the inverses and determinants that cofactors got wrong'(t) {
    const ctx = await t.context();
    const A = Float32Array.from(IDENTITY, (one) => 1000 + 0.1 * one);
    assert.closeTo((await ctx.compute(of(determinant), { A }))[0], 30, 0.1);
    assert.closeTo((await ctx.compute(of(inverse), { A }))[0], 6.67, 0.02);
    for (const size of [5.33e13, 2e-13]) {
      const found = await ctx.compute(of(inverse), { A: diagonalOf([size, size, size]) });
      checkClose(
        'scale',
        found.map((value) => value * size),
        IDENTITY,
        1e-6,
      );
    }
    const random = seeded(1);
    const thin = Float32Array.from(
      Array.from({ length: 3000 }, () => withValues(random, [1, 9e-6, 9e-6], true)).flat(),
    );
    for (const found of await ctx.compute(of(determinant), { A: thin })) assert.closeTo(found / 8.1e-11, 1, 0.4);
    const whole = [
      ...smallIntegers(9 * 5000, 1, Array, 120),
      ...smallIntegers(9 * 5000, 2, Array, 2).map((value) => value + 100),
    ];
    same(
      await ctx.compute(of(determinant), { A: whole }),
      Array.from({ length: 10_000 }, (_, i) => determinantOf(elementOf(whole, i))),
    );

    // Badly scaled is not singular.
    for (const map of [
      sample('affine-map', 1).a,
      transposed([...sample('affine-map', 1).a]),
      diagonalOf([1, 1e-12, 1e12]),
    ])
      checkClose('a map', await ctx.compute(of(inverse), { A: map }), inverseOf([...map]), 1e-4);
  },

  'a singular matrix gives what the caller names, and a flat one has cofactors': (t) =>
    onBoth(t, async (run, Type) => {
      const random = seeded(2);
      const repeated = Array.from({ length: 600 }, (_, i) => {
        const [twice, other] = [0, 1].map(() => [0, 1, 2].map(() => random() - 0.5));
        const rows = [twice, twice.map((value) => value * 2 ** (i % 4))].toSpliced(i % 3, 0, other).flat();
        return i % 2 ? rows : transposed(rows);
      });
      const singular = [
        [0.1, 0.2, 0.3, 0.1, 0.2, 0.3, 0.7, 0.5, 0.9],
        [1, 2, 3, 4, 5, 6, 7, 8, 9],
        [0, 1, 2, 0, 3, 4, 0, 5, 7],
        Array(9).fill(0),
        ...repeated,
      ];
      const A = Type.from([...singular, diagonalOf([2, 4, 8])].flat());
      const expected = (value) => [...singular.flat().fill(value), ...diagonalOf([0.5, 0.25, 0.125])];
      same(await run(of(inverse), { A }), expected(NaN));
      same(
        await run(
          of((m) => inverse(m, { singular: 7 })),
          { A },
        ),
        expected(7),
      );
      same(
        await run(
          of((m) => solve(m, m, { singular: m })),
          { A },
        ),
        [...A.subarray(0, -9), ...IDENTITY],
      );
      same(
        await run(
          of((m) => inverse(m, { singular: 0 })),
          { A: [2, 0, 1] },
          { layout: 'diagonal' },
        ),
        Array(9).fill(0),
      );
      same(
        await run(
          of((m) => inverse(m, { singular: 7 })),
          { A: IDENTITY.with(4, NaN) },
        ),
        Array(9).fill(NaN),
      );
      same(await run(of(cofactor), { A: diagonalOf([1, 1, 0]) }), diagonalOf([0, 0, 1]));
    }),
};
