// Systems whose rows and columns each have a unit of their own.
import { assert } from 'chai';
import { complex, computeCpu, formula, inverse, solve } from 'rank23';
import { checkClose } from '../../../bench/errors.js';
import { elementOf, relativeError, withValues } from '../../../bench/hard.js';
import { apply, determinantOf, inverseOf, seeded } from '../../support/reference.js';
import { checkOverScales } from '../../support/scales.js';
import { same } from '../harness.js';

const ROWS = { layout: 'row-major' };
const U = 2 ** -24;
const COUNT = 6000;
const SYSTEM = formula({ A: 'matrix', b: 'vector' }, ({ A, b }) => ({ X: inverse(A), x: solve(A, b) }));

const inUnits = (m, rows, columns) => m.map((entry, k) => entry * rows[Math.floor(k / 3)] * columns[k % 3]);
const reciprocals = (units) => units.map((unit) => 1 / unit);
const conditionOf = (m) => (Math.hypot(...m) * Math.hypot(...inverseOf(m))) / 3;

/** Dense, thin, with zeros, with entries of any size, and whole numbers that are often singular. */
const KINDS = [
  (random) => Array.from({ length: 9 }, () => 2 * random() - 1),
  (random) => withValues(random, [1, 10 ** (-5 * random()), 10 ** (-5 * random())]),
  (random) => Array.from({ length: 9 }, () => (random() < 0.35 ? 0 : 2 * random() - 1)),
  (random) => Array.from({ length: 9 }, () => (2 * random() - 1) * 10 ** (-6 * random() ** 2)),
  (random) => Array.from({ length: 9 }, () => Math.round(4 * random() - 2)),
];

/** Each system with units of `base` to a whole power, of 10^±12 for a row and 10^±8 for a column. */
function systems(base, parts = 1) {
  const random = seeded(base);
  const units = (orders) => [0, 1, 2].map(() => base ** Math.round(((2 * random() - 1) * orders) / Math.log10(base)));
  return Array.from({ length: COUNT / parts }, (_, i) => {
    const draw = () => KINDS[i % KINDS.length](random).map(Math.fround);
    const matrices = Array.from({ length: parts }, draw);
    const sides = matrices.map((m) => apply(m, [1, -2, 0.5]).map(Math.fround));
    return { matrices, sides, rows: units(12), columns: units(8) };
  });
}

const interleaved = (parts) => parts[0].flatMap((_, k) => parts.map((part) => part[k]));

const arraysOf = (all, Type) => ({
  A: Type.from(
    all.flatMap(({ matrices, rows, columns }) => interleaved(matrices.map((m) => inUnits(m, rows, columns)))),
  ),
  b: Type.from(all.flatMap(({ sides, rows }) => interleaved(sides.map((b) => b.map((entry, k) => entry * rows[k]))))),
});

export default {
  async 'one row in other units is solved, and is not singular'(t) {
    const A = [2, 1e8, 0, 1, 1, 0, 0, 0, 1, 2, 3e6, 3e6, 1, 0.3, 0, 1, 0, 0.7];
    const b = [1e8, 2, 1, 6e6, 1.3, 1.7];
    for (const run of [(await t.context()).compute, computeCpu])
      checkClose('x', (await run(SYSTEM, { A, b }, ROWS)).x, Array(6).fill(1), 2e-6);
  },

  async 'units that are powers of two change no digit and no verdict, real or complex'(t) {
    const { compute } = await t.context();
    for (const [run, Type, parts, options] of [
      [compute, Float32Array, 1, ROWS],
      [compute, Float32Array, 2, { ...ROWS, type: complex }],
      [computeCpu, Float64Array, 1, ROWS],
    ]) {
      const all = systems(2, parts);
      const ones = { rows: [1, 1, 1], columns: [1, 1, 1] };
      const plain = await run(
        SYSTEM,
        arraysOf(
          all.map((system) => ({ ...system, ...ones })),
          Type,
        ),
        options,
      );
      const { X, x } = await run(SYSTEM, arraysOf(all, Type), options);
      const back = (values, size, unit) =>
        values.map((value, k) => value * unit(all[Math.floor(k / parts / size)], Math.floor(k / parts) % size));
      same(
        back(X, 9, ({ rows, columns }, k) => columns[Math.floor(k / 3)] * rows[k % 3]),
        plain.X,
        'inverse',
      );
      same(
        back(x, 3, ({ columns }, k) => columns[k]),
        plain.x,
        'solve',
      );
      assert.isTrue(X.some(Number.isNaN), 'some are singular');
    }
  },

  async 'in any units, the error is what the best units allow'(t) {
    const all = systems(10);
    const arrays = arraysOf(all, Float32Array);
    const { X, x } = await (await t.context()).compute(SYSTEM, arrays, ROWS);
    all.forEach(({ matrices: [drawn], rows, columns }, i) => {
      const found = inUnits(elementOf(X, i), columns, rows);
      const unknowns = elementOf(x, i, 3).map((value, k) => value * columns[k]);
      if (drawn.every(Number.isInteger) && determinantOf(drawn) === 0)
        return same([...found, ...unknowns], Array(12).fill(NaN), `system ${i}`);
      const m = inUnits(elementOf(arrays.A, i), reciprocals(rows), reciprocals(columns));
      const b = elementOf(arrays.b, i, 3).map((value, k) => value / rows[k]);
      const condition = conditionOf(m);
      if (!(condition < 1e5)) return;
      assert.isAtMost(relativeError(found, inverseOf(m)), 8 * condition * U, `inverse ${i}`);
      assert.isAtMost(relativeError(unknowns, apply(inverseOf(m), b)), 8 * condition * U, `solve ${i}`);
    });
  },

  async 'the determinant of a thin matrix does not depend on units, and nor does a gradient'(t) {
    const ctx = await t.context();
    for (const name of ['determinant', 'solve', 'normalize']) await checkOverScales(ctx, name, 1000);
  },
};
