// The accuracy promises of the manual, each with a way to measure it. The tests hold them on real adapters and on
// emulated ones, and the demo on its visitor's. Every error is against the CPU's f64, and a NaN counts as infinite.
import * as r from 'rank23';
import { worstError } from './errors.js';
import { FAMILY_NAMES, sample, seeded, type Random } from './families.js';
import {
  conditionedSample,
  elementOf,
  factorErrors,
  HARD_NAMES,
  hardSample,
  polarErrors,
  relativeError,
  type FactorErrors,
} from './hard.js';

export type Compute = r.Context['compute'];

export interface Finding {
  readonly promise: string;
  readonly worst: number;
  readonly bound: number;
  readonly unit: 'u' | 'κ·u' | 'wrong';
}

/** Measures about `count` inputs of each family. */
type Check = (compute: Compute, count: number) => Promise<Finding[]>;

const U = 2 ** -24;
const ROWS = { layout: 'row-major' } as const;
const [ONE, TWO, MATRIX] = [{ x: 'scalar' }, { x: 'scalar', y: 'scalar' }, { A: 'matrix' }] as const;

const joined = (parts: readonly ArrayLike<number>[]): Float32Array =>
  Float32Array.from(parts.flatMap((part) => Array.from(part)));

const drawn = (count: number, draw: (random: Random) => number, seed: number = 1): number[] => {
  const random = seeded(Math.imul(seed, 2654435761));
  return Array.from({ length: count }, () => draw(random));
};

const signed = (random: Random): number => 2 * random() - 1;
const ofAnySize = (random: Random): number => Math.sign(signed(random)) * 2 ** (253.9 * random() - 126);

function within(promise: string, bound: number, found: Float32Array, exact: (k: number) => number): Finding {
  const errorAt = (value: number, k: number): number =>
    Object.is(value, exact(k)) ? 0 : Number.isNaN(value - exact(k)) ? Infinity : Math.abs(value - exact(k)) / U;
  return { promise, bound, unit: 'u', worst: found.reduce((worst, value, k) => Math.max(worst, errorAt(value, k)), 0) };
}

function exactly(promise: string, found: ArrayLike<number>, exact: (k: number) => number): Finding {
  const wrong = Array.from(found).filter((value, k) => value !== exact(k) && !Object.is(value, exact(k)));
  return { promise, bound: 0, unit: 'wrong', worst: wrong.length };
}

const products: Check = async (compute, count) => {
  const product = r.formula({ a: 'matrix', b: 'matrix' }, ({ a, b }) => r.mul(a, b));
  let [normwise, entrywise, ofTransforms] = [0, 0, 0];
  for (const family of FAMILY_NAMES) {
    const { a, b } = sample(family, count);
    const errors = worstError(a, b, await compute(product, { a, b }, ROWS));
    [normwise, entrywise] = [Math.max(normwise, errors.normwise), Math.max(entrywise, errors.entrywise)];
    if (/affine|homography|small-strain/.test(family)) ofTransforms = Math.max(ofTransforms, errors.entrywise);
  }
  return [
    { promise: 'Products, normwise', worst: normwise, bound: 64, unit: 'u' },
    { promise: 'Products, entrywise', worst: entrywise, bound: 2 ** 14, unit: 'u' },
    { promise: 'Products of transforms, entrywise', worst: ofTransforms, bound: 16, unit: 'u' },
  ];
};

const decompositions: Check = async (compute, count) => {
  const [A, symmetric] = [false, true].map((kind) => joined(HARD_NAMES.map((name) => hardSample(name, count, kind))));
  const finding = (promise: string, { reconstruction, orthogonality }: FactorErrors): Finding => ({
    promise,
    worst: Math.max(reconstruction, orthogonality),
    bound: 32,
    unit: 'u',
  });
  const svd = r.formula(MATRIX, (given) => r.svd(given.A));
  const polar = r.formula(MATRIX, (given) => r.polar(given.A));
  const eigen = r.formula(MATRIX, (given) => r.eigen(given.A));
  const { values, vectors } = await compute(eigen, { A: symmetric }, ROWS);
  return [
    finding('svd', factorErrors(A, await compute(svd, { A }, ROWS))),
    finding('polar', polarErrors(A, await compute(polar, { A }, ROWS))),
    finding('eigen', factorErrors(symmetric, { U: vectors, S: values, V: vectors })),
  ];
};

/** Whole numbers, with a last row that is a combination of the others. */
function singularMatrix(random: Random): number[] {
  const whole = (most: number): number => Math.round(most * signed(random));
  const [rows, p, q] = [Array.from({ length: 6 }, () => whole(10)), whole(3), whole(3)];
  return [...rows, ...[0, 1, 2].map((k) => p * rows[k] + q * rows[3 + k])];
}

const inverses: Check = async (compute, count) => {
  const inverse = r.formula(MATRIX, ({ A }) => r.inverse(A, { singular: 0 }));
  const solve = r.formula({ A: 'matrix', b: 'vector' }, ({ A, b }) => r.solve(A, b, { singular: 0 }));
  const { values, conditions } = conditionedSample(7 * count);
  const b = Float32Array.from(drawn(3 * conditions.length, signed));
  const exact = { A: Float64Array.from(values), b: Float64Array.from(b) };
  function finding(promise: string, size: number, found: Float32Array, right: Float64Array): Finding {
    const errors = conditions.map(
      (condition, i) => relativeError(elementOf(found, i, size), elementOf(right, i, size)) / (condition * U),
    );
    return { promise, worst: errors.reduce((worst, error) => Math.max(worst, error)), bound: 8, unit: 'κ·u' };
  }
  const random = seeded(1);
  const singular = joined([
    [-1, -2, -1, -10, -2, 2, -13, -2, 3],
    ...Array.from({ length: 4 * count }, () => singularMatrix(random)),
  ]);
  return [
    finding('inverse', 9, await compute(inverse, { A: values }, ROWS), r.computeCpu(inverse, { A: exact.A }, ROWS)),
    finding('solve', 3, await compute(solve, { A: values, b }, ROWS), r.computeCpu(solve, exact, ROWS)),
    exactly('Singular matrices are found', await compute(inverse, { A: singular }, ROWS), () => 0),
  ];
};

const ENDS = [0, -0, 1, -1, 2e-38, -3e38, Infinity, -Infinity, NaN];

/** Each of the values beside each, as two lists. */
const everyPair = (values: readonly number[]): number[][] => [
  values.flatMap(() => values),
  values.flatMap((value) => values.map(() => value)),
];

const angles: Check = async (compute, count) => {
  const sine = r.formula(ONE, ({ x }) => ({ sin: r.sin(x), cos: r.cos(x) }));
  const turns = joined([
    [...ENDS, 86_400],
    ...[4, 1e4, 1e5].map((most) => drawn(count, (random) => most * signed(random))),
    drawn(count, (random) => (Math.round(1e4 * signed(random)) * Math.PI) / 4),
    drawn(count, ofAnySize),
  ]);
  const { sin, cos } = await compute(sine, { x: turns });

  const angle = r.formula(TWO, ({ x, y }) => r.atan2(y, x));
  const [x, y] = everyPair(ENDS).map((ends, k) =>
    joined([ends, drawn(2 * count, signed, k + 1), drawn(count, ofAnySize, k + 1)]),
  );
  const found = await compute(angle, { x, y });
  const exact = (k: number): number => Math.atan2(y[k] + 0, x[k] + 0);
  const onAxes = [...x.keys()].filter((k) => x[k] === 0 || y[k] === 0);

  const arc = r.formula(ONE, (given) => r.acos(given.x));
  const nearOne = drawn(count, (random) => Math.sign(signed(random)) * (1 - 2 ** (-25 * random())));
  const cosines = joined([[0, 1, -1, 1 + 2 * U, -1.001, 1.002, NaN], drawn(count, signed), nearOne]);
  const arcOf = (cosine: number): number =>
    Math.acos(Math.abs(cosine) < 1.0015 ? Math.min(Math.max(cosine, -1), 1) : cosine);
  return [
    within('sin', 8, sin, (k) => Math.sin(turns[k])),
    within('cos', 8, cos, (k) => Math.cos(turns[k])),
    within('atan2', 16, found, exact),
    exactly(
      'atan2 on the axes',
      onAxes.map((k) => found[k]),
      (k) => Math.fround(exact(onAxes[k])),
    ),
    within('acos', 16, await compute(arc, { x: cosines }), (k) => arcOf(cosines[k])),
  ];
};

const rotations: Check = async (compute, count) => {
  const random = seeded(1);
  // Up to 3 radians, since a turn by π has two vectors.
  const v = joined(
    Array.from({ length: 2 * count }, (_, i) => {
      const axis = [signed(random), signed(random), signed(random)];
      const angle = 3 * (i % 2 ? random() : 10 ** (-8 * random()));
      return axis.map((entry) => (angle * entry) / Math.hypot(...axis));
    }),
  );
  const matrix = r.formula({ v: 'vector' }, (given) => r.rotation(given.v));
  const vector = r.formula(MATRIX, ({ A }) => r.rotationVector(A));
  const exact = r.computeCpu(matrix, { v: Float64Array.from(v) }, ROWS);
  return [
    within('rotation of a vector', 32, await compute(matrix, { v }, ROWS), (k) => exact[k]),
    within('rotationVector', 32, await compute(vector, { A: Float32Array.from(exact) }, ROWS), (k) => v[k]),
  ];
};

const remainders: Check = async (compute, count) => {
  const remainder = r.formula(TWO, ({ x, y }) => r.remainder(x, y));
  const divisors = Array.from({ length: count }, (_, k) => k + 1);
  const [x, y] = everyPair(ENDS).map((ends, k) =>
    joined([
      ends,
      divisors,
      divisors.map((divisor) => (k ? divisor : -7 * divisor) / 10),
      drawn(count, (random) => signed(random) * (k ? 1 : 1e4), k + 1),
      drawn(count, ofAnySize, k + 1),
    ]),
  );
  const flushed = (value: number): number => (Math.abs(value) < 2 ** -126 ? 0 : value);
  const [i, j] = everyPair([0, 1, -1, 768, -768, 2 ** 31 - 1, -(2 ** 31)]).map((list) => Int32Array.from(list));
  return [
    exactly('remainder of floats', (await compute(remainder, { x, y })).map(flushed), (k) => flushed(x[k] % y[k])),
    exactly('remainder of integers', await compute(remainder, { x: i, y: j }), (k) => (i[k] % j[k]) | 0),
  ];
};

const conversions: Check = async (compute, count) => {
  const whole = r.formula(ONE, ({ x }) => ({ i: r.i32(x), u: r.u32(x), floor: r.floor(x) }));
  const x = joined([ENDS, drawn(count, (random) => signed(random) * 2 ** (34 * random()))]);
  const [found, exact] = [await compute(whole, { x }), r.computeCpu(whole, { x })].map(({ i, u, floor }) => [
    ...i,
    ...u,
    ...floor,
  ]);

  // A normal half has 11 bits, so every other number of 12 bits is a tie.
  const ties = drawn(count, (random) => Math.floor(2048 + 2048 * random()) * 2 ** Math.floor(30 * random() - 25));
  const others = drawn(count, (random) => Math.sign(signed(random)) * 2 ** (31 * random() - 14));
  const floats = { x: joined([[0, 65_519, 65_520, -1e9, Infinity, NaN], ties, others]) };
  const copy = r.formula(ONE, (given) => r.copy(given.x));
  const halves = r.computeCpu(copy, floats, { outType: r.half });
  return [
    exactly('i32, u32 and floor', found, (k) => exact[k]),
    exactly('Halves round to nearest even', await compute(copy, floats, { outType: r.half }), (k) => halves[k]),
  ];
};

/** Equal terms round the same way at every step, which is the worst case for a sum that a compiler made a chain. */
const sums: Check = async (compute, count) => {
  const total = r.formula(ONE, ({ x }) => r.sum(x));
  let worst = 0;
  for (const draw of [(): number => 0.1, (random: Random): number => random(), signed]) {
    const x = Float32Array.from(drawn(512 * count, draw));
    const [[found], exact] = [await compute(total, { x }), x.reduce((all, term) => all + term, 0)];
    const error = Math.abs(found - exact) / (U * x.reduce((all, term) => all + Math.abs(term), 0));
    worst = Math.max(worst, Number.isNaN(error) ? Infinity : error);
  }
  return [{ promise: 'sum across a batch', worst, bound: 16, unit: 'u' }];
};

export const CHECKS = { products, decompositions, inverses, angles, rotations, remainders, conversions, sums };

export const isKept = ({ worst, bound }: Finding): boolean => worst <= bound;
