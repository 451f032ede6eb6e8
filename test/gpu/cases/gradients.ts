// Gradients against central differences of the tests' own f64 arithmetic.
import { assert } from 'chai';
import * as r from 'rank23';
import { checkClose } from '../../../bench/errors.js';
import { diagonalOf, withValues } from '../../../bench/hard.js';
import { FIELDS } from '../../support/fields.js';
import { IDENTITY, seeded, transposed, unpack } from '../../support/reference.js';
import { differences } from '../../support/stages.js';
import { INPUTS, randomFormula, randomInputs, SIZES, functionCount } from '../../support/vocabulary.js';
import { compute, refuses, same } from '../harness.js';

const ROWS = { layout: 'row-major' };
const { computeCpu, dot, formula, gradient, mul, sub } = r;

const inner = (x, y) => x.reduce((total, entry, k) => total + entry * y[k], 0);

/** Weighs a random formula's entries into a scalar, in which every input takes part. */
function randomScalar(seed, top) {
  const random = seeded(Math.imul(seed, 2654435761));
  const tree = randomFormula(FIELDS.f32, random, top, 1);
  const weights = Array.from({ length: SIZES[tree.shape] }, () => random() - 0.5);
  const constant = {
    scalar: ([x]) => x,
    vector: (v) => r.vector(...v),
    matrix: (m) => r.matrix(...[0, 3, 6].map((at) => r.vector(...transposed(m).slice(at, at + 3)))),
  };
  return {
    usesVectors: tree.usesVectors,
    inputs: randomInputs(FIELDS.f32, random),
    build: (inputs) =>
      r.add(
        dot(r.copy(constant[tree.shape](weights)), tree.build(inputs)),
        ...Object.values(inputs).map((x) => mul(0.125, dot(x, x))),
      ),
    evaluate: (inputs) =>
      inner(weights, tree.evaluate(inputs)) + 0.125 * inner(Object.values(inputs).flat(), Object.values(inputs).flat()),
  };
}

const inDoubles = (inputs) =>
  Object.fromEntries(Object.entries(inputs).map(([name, values]) => [name, Float64Array.from(values)]));
const gradientsOf = (build) =>
  formula(INPUTS, (inputs) =>
    Object.fromEntries(Object.entries(inputs).map(([name, x]) => [name, gradient(build(inputs), x)])),
  );

const squared = (x) => dot(x, x);
const rebuilt = (U, values, V) => mul(U, r.diagonal(values), r.transpose(V));
const ofValues = (f, M) => (({ U, S, V }) => rebuilt(U, f(S), V))(r.svd(M));
const WEIGHTS = r.matrix(r.vector(1, 2, -1), r.vector(0.5, -1, 3), r.vector(2, 1, 1));

/** Each is smooth where singular values meet. The flag says whether it may be differentiated twice. */
const ENERGIES = {
  corotated: [(F) => r.add(squared(sub(F, r.polar(F).R)), r.pow(sub(r.determinant(F), 1), 2)), true],
  'a weighted rotation': [(F) => dot(WEIGHTS, r.polar(F).R), true],
  'a weighted stretch': [(F) => dot(WEIGHTS, r.polar(F).P), true],
  hencky: [(F) => squared(r.add(r.log(r.svd(F).S), 0.5)), true],
  eigenvalues: [(F) => dot(r.exp(r.eigen(F).values), r.vector(1, 1, 1)), true],
  'U·Vᵀ': [(F) => dot(WEIGHTS, mul(r.svd(F).U, r.transpose(r.svd(F).V))), false],
  'U·log(S)·Vᵀ': [(F) => dot(WEIGHTS, ofValues(r.log, F)), false],
  'the log of a root': [(F) => dot(WEIGHTS, ofValues(r.log, ofValues(r.sqrt, F))), false],
  'three steps, weighed unevenly': [
    (F) =>
      squared(
        mul(
          WEIGHTS,
          [r.sqrt, r.exp, (S) => r.div(S, r.length(S))].reduce(
            (M, f) => ofValues(f, mul(M, r.transpose(M), M)),
            mul(0.7, F),
          ),
        ),
      ),
    false,
  ],
  'a log of sizes': [
    (F) => (({ U, S, V }) => squared(sub(WEIGHTS, rebuilt(U, r.log(S), V))))(r.svd(F, { nonNegative: true })),
    false,
  ],
  'a matrix exponential': [
    (F) => (({ values, vectors }) => dot(WEIGHTS, rebuilt(vectors, r.exp(values), vectors)))(r.eigen(F)),
    false,
  ],
};

function repeatedValues() {
  const random = seeded(1);
  const spectra = [
    [1, 1, 1],
    [2, 2, 0.5],
    [1.5, 0.7, 0.7],
    [2, 1.3, 0.6],
    ...[1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2].map((gap) => [1 + gap, 1, 1 - gap / 3]),
  ];
  return [
    IDENTITY,
    diagonalOf([2, 2, 1]),
    ...spectra.flatMap((values) => [true, false].map((symmetric) => withValues(random, values, symmetric))),
  ];
}

const ofMatrix = (operation) => formula({ F: 'matrix' }, ({ F }) => operation(F));

export default {
  async 'every real function, against central differences'(t) {
    const ctx = await t.context();
    for (let top = 0; top < functionCount(FIELDS.f32); top++) {
      for (const seed of [1, 2, 3]) {
        const { inputs, build, evaluate } = randomScalar(100 * top + seed, top);
        const all = gradientsOf(build);
        const found = [[computeCpu(all, inDoubles(inputs), ROWS), 1e-6]];
        if (seed === 1 && top % 3 === 0) found.push([await ctx.compute(all, inputs, ROWS), 5e-3]);
        for (const [name, values] of Object.entries(inputs)) {
          const expected = differences((moved) => evaluate({ ...inputs, [name]: moved }), values);
          for (const [results, tolerance] of found)
            checkClose(`function ${top}, seed ${seed}, ${name}`, results[name], expected, tolerance);
        }
      }
    }
  },

  'a Hessian times a direction is right, or is refused by name'() {
    for (let top = 0; top < functionCount(FIELDS.f32); top++) {
      const { inputs, build, usesVectors } = randomScalar(100 * top + 4, top);
      const slope = (x) =>
        r.add(dot(gradient(build(x), x.A), WEIGHTS), dot(gradient(build(x), x.u), r.vector(1, -2, 3)));
      let found;
      try {
        found = computeCpu(gradientsOf(slope), inDoubles(inputs), ROWS);
      } catch (error) {
        assert.isTrue(usesVectors, `function ${top}: ${error.message}`);
        assert.match(error.message, /cannot be differentiated again/);
        continue;
      }
      const points = ['A', 'u'].flatMap((name) =>
        inputs[name].flatMap((value, k) =>
          [1e-6, -1e-6].map((h) => ({ ...inputs, [name]: inputs[name].with(k, value + h) })),
        ),
      );
      const arrays = Object.fromEntries(Object.keys(inputs).map((name) => [name, points.flatMap((x) => x[name])]));
      const slopes = computeCpu(formula(INPUTS, slope), inDoubles(arrays), ROWS);
      const expected = Array.from({ length: 12 }, (_, k) => (slopes[2 * k] - slopes[2 * k + 1]) / 2e-6);
      checkClose(`function ${top}`, [...found.A, ...found.u], expected, 1e-5);
    }
  },

  async 'energies of decompositions, at the identity and at repeated values'(t) {
    const ctx = await t.context();
    const points = repeatedValues();
    const F = Float64Array.from(points.flat());
    for (const [name, [energy, nests]] of Object.entries(ENERGIES)) {
      const byDifferences = (scalar) => {
        const moved = points.flatMap((m) =>
          m.flatMap((value, k) => [1e-5, -1e-5].flatMap((h) => m.with(k, value + h))),
        );
        const values = computeCpu(ofMatrix(scalar), { F: Float64Array.from(moved) }, ROWS);
        return F.map((_, k) => (values[2 * k] - values[2 * k + 1]) / 2e-5);
      };
      const stress = ofMatrix((m) => gradient(energy(m), m));
      checkClose(`${name} in f64`, computeCpu(stress, { F }, ROWS), byDifferences(energy), 1e-6);
      checkClose(
        `${name} in f32`,
        await ctx.compute(stress, { F: Float32Array.from(F) }, ROWS),
        byDifferences(energy),
        2e-4,
      );
      const slope = (m) => dot(gradient(energy(m), m), WEIGHTS);
      const second = () =>
        computeCpu(
          ofMatrix((m) => gradient(slope(m), m)),
          { F },
          ROWS,
        );
      if (nests) checkClose(`${name}, twice`, second(), byDifferences(slope), 1e-5);
      else await refuses(second, 'shape', /U or V of svd/);
    }
  },

  async 'where there is no gradient, or one side has none'(t) {
    const ctx = await t.context();
    for (const run of [ctx.compute, computeCpu]) {
      const slope = (operation, x) =>
        run(
          formula({ x: 'scalar' }, (inputs) => gradient(operation(inputs.x), inputs.x)),
          { x },
        );
      same(await slope((x) => r.select(mul(3, x), r.sqrt(x), r.less(0, x)), [-1, 0, 4]), [3, 3, 0.25]);
      same(await slope((x) => r.sqrt(r.max(x, 0)), [-1, 4]), [0, 0.25]);
      same(await slope((x) => r.add(r.abs(x), r.length(r.vector(x, 0, 0)), r.less(x, 1)), [0]), [0]);
      same(await slope((x) => r.clamp(x, 0, 1), [-1, 0, 1, 2]), [0, 1, 1, 0]);
      same(await slope((x) => r.entry(r.rotation(r.vector(0, 0, x)), 1, 0), [0]), [1]);
      same(await slope((x) => r.entry(r.rotationVector(r.quaternion(x, 0, 0, 1)), 0), [0]), [2]);
      same(await slope((x) => r.trace(r.inverse(mul(x, WEIGHTS), { singular: mul(5, x) })), [0]), [15]);
      const curvature = (operation) => slope((x) => gradient(operation(x), x), [0, 2]);
      same(await curvature((x) => r.pow(r.abs(x), 2)), [NaN, 2]);
      const ofLength = await curvature((x) => r.pow(r.length(r.vector(x, 0, 0)), 2));
      assert.isNaN(ofLength[0]);
      assert.closeTo(ofLength[1], 2, 1e-5);
      same(await curvature((x) => squared(r.vector(x, 0, 0))), [2, 2]);
      const strain = ofMatrix((m) => gradient(r.pow(r.length(ofValues(r.log, m)), 2), m));
      checkClose('at rest', await run(strain, { F: IDENTITY }), Array(9).fill(0));
      const flat = [Array(9).fill(0), diagonalOf([1, 0, 0]), diagonalOf([2, 1, -1])].flat();
      for (const [name, [energy]] of Object.entries(ENERGIES).filter(([key]) => !/hencky|log|steps/.test(key)))
        assert.isTrue(
          (
            await run(
              ofMatrix((m) => gradient(energy(m), m)),
              { F: flat },
            )
          ).every(Number.isFinite),
          name,
        );
    }
  },

  async 'powers at zero, with the exponent as a number or as data'(t) {
    const ctx = await t.context();
    const y = [0, 1, 2, 3, 0.3, 1.5, 2.5, -1.5];
    const expected = {
      power: [1, 0, 0, 0, 0, 0, 0, Infinity],
      first: [0, 1, 0, 0, Infinity, 0, 0, -Infinity],
      second: [0, 0, 2, 0, -Infinity, Infinity, 0, Infinity],
    };
    const orders = (x, exponent) => {
      const power = r.pow(x, exponent);
      const first = gradient(power, x);
      return { power, first, second: gradient(first, x) };
    };
    const asData = formula({ x: 'scalar', y: 'scalar' }, (inputs) => ({
      ...orders(inputs.x, inputs.y),
      byExponent: gradient(r.pow(inputs.x, inputs.y), inputs.y),
    }));
    for (const run of [ctx.compute, computeCpu]) {
      const found = await run(asData, { x: [0], y });
      for (const name of Object.keys(expected)) same(found[name], expected[name], name);
      same(found.byExponent.subarray(1, -1), Array(6).fill(0));
      const ofRoot = await run(
        formula({ x: 'scalar' }, ({ x }) => orders(x, 0.3)),
        { x: [0] },
      );
      same([ofRoot.power[0], ofRoot.first[0], ofRoot.second[0]], [0, Infinity, -Infinity]);
      const ofComplex = formula({ x: 'scalar', y: 'scalar' }, (inputs) => r.pow(inputs.x, inputs.y));
      const powers = await run(ofComplex, { x: [0, 0], y: [0, 0, 2, 1, -1, 0, 0, 1] }, { type: r.complex });
      same(
        powers.filter((_, k) => k % 2 === 0),
        [1, 0, NaN, NaN],
      );
    }
  },

  async "a formula's inputs are separate variables, and a gather's source is none"(t) {
    const ctx = await t.context();
    const force = formula({ x: 'vector', rest: 'vector' }, ({ x, rest }) =>
      gradient(mul(0.5, squared(sub(x, rest))), x),
    );
    const X = ctx.upload([1, 2, 3], { layout: 'vec3' });
    same(await compute(ctx, force({ x: X, rest: mul(0.5, X) }), ctx.allocate(1, { layout: 'vec3' })), [0.5, 1, 1.5]);
    const slope = ofMatrix((F) => gradient(r.determinant(r.add(F, r.identity)), F));
    same(await compute(ctx, slope({ F: r.identity }), ctx.allocate(1)), diagonalOf([4, 4, 4]));
    const picked = r.gather(X, 0);
    same(await compute(ctx, gradient(dot(picked, X), picked), ctx.allocate(1, { layout: 'vec3' })), [1, 2, 3]);
    await refuses(() => gradient(dot(picked, X), X), 'shape', /gather itself/);
  },

  async 'x may be any subexpression, even a constant one, and must be one'() {
    const at = (operation) => unpack(computeCpu(ofMatrix(operation), { F: IDENTITY }))[0];
    const weights = at(() => WEIGHTS);
    same(
      at((F) => ((T) => gradient(r.add(dot(WEIGHTS, T), squared(F)), T))(r.transpose(F))),
      weights,
    );
    same(
      at(() => gradient(dot(WEIGHTS, r.identity), r.identity)),
      weights,
    );
    await refuses(() => at((F) => gradient(squared(mul(F, F)), mul(F, F))), 'shape', /not built from x/);
    await refuses(() => at((F) => gradient(F, F)), 'shape', /dot\(weights, y\)/);
    await refuses(
      () =>
        computeCpu(
          ofMatrix((F) => gradient(r.trace(F), F)),
          { F: new Int32Array(9) },
        ),
      'type',
      /i32/,
    );
  },
};
