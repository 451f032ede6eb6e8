// Gradients of functions of a matrix over the plane of its two smaller values, against Daleckii and Krein's formula.
// A weight picks one entry in the frame of the exact vectors, so that no larger entry of the gradient hides an error.
import * as r from 'rank23';
import { rotationOf, unitQuaternion } from '../../bench/families.js';
import { diagonalOf, elementOf } from '../../bench/hard.js';
import { IDENTITY, product, seeded, transposed } from './reference.js';

const ROWS = { layout: 'row-major' };

/** Under `least` of the largest, a value of a turned matrix has hardly a digit left. */
export const machinesOf = (ctx) => [
  { run: ctx.compute, Type: Float32Array, unit: 2 ** -24, least: 1e-5 },
  { run: r.computeCpu, Type: Float64Array, unit: 2 ** -52, least: 1e-12 },
];

const share = (change, step) => (step ? change / step : 1);
const powerOf = (p) => ({
  operation: (x) => r.pow(x, p),
  f: (x) => x ** p,
  slope: (x, y) => (x === y ? p * x ** (p - 1) : (x ** p * Math.expm1(p * Math.log1p((y - x) / x))) / (y - x)),
});

/** Each has its mean slope between two values, in a form that does not cancel. */
export const FUNCTIONS = {
  log: { operation: r.log, f: Math.log, slope: (x, y) => share(Math.log1p((y - x) / x), (y - x) / x) / x, noise: 1 },
  'the size of a log': {
    operation: (x) => r.abs(r.log(r.div(x, 1.01))),
    f: (x) => -Math.log(x / 1.01),
    slope: (x, y) => -FUNCTIONS.log.slope(x, y),
    noise: 1,
  },
  exp: { operation: r.exp, f: Math.exp, slope: (x, y) => Math.exp(x) * share(Math.expm1(y - x), y - x) },
  'log(1 + x)': {
    operation: (x) => r.log(r.add(x, 1)),
    f: Math.log1p,
    slope: (x, y) => FUNCTIONS.log.slope(1 + x, 1 + y),
    noise: 1,
  },
  sin: {
    operation: r.sin,
    f: Math.sin,
    slope: (x, y) => Math.cos((x + y) / 2) * share(Math.sin((y - x) / 2), (y - x) / 2),
  },
  root: powerOf(0.5),
  reciprocal: powerOf(-1),
  itself: powerOf(1),
  cube: powerOf(3),
  // It bends too little for the slopes to tell their own error, so the bound on the noise alone decides.
  'a power near 1': { ...powerOf(0.9), crossover: 32 },
  floored: {
    operation: (x) => r.max(x, 2 ** -10),
    f: (x) => Math.max(x, 2 ** -10),
    slope: (x, y) => (x === y ? Number(x >= 2 ** -10) : (FUNCTIONS.floored.f(y) - FUNCTIONS.floored.f(x)) / (y - x)),
  },
};

const rebuilt = (U, values, V) => r.mul(U, r.diagonal(values), r.transpose(V));

/** `parts` gives what the gradient does to the symmetric and to the skew part of a change. */
export const MATRIX_FUNCTIONS = {
  eigen: ({ operation, slope, crossover }) => ({
    crossover,
    isSymmetric: true,
    values: (A) => r.eigen(A).values,
    of: (A) => rebuilt(r.eigen(A).vectors, operation(r.eigen(A).values), r.eigen(A).vectors),
    parts: (x, y) => [slope(Math.min(x, y), Math.max(x, y)), 0],
  }),
  svd: ({ operation, f, slope, noise, crossover }) => ({
    crossover,
    noise,
    values: (A) => r.svd(A).S,
    of: (A) => rebuilt(r.svd(A).U, operation(r.svd(A).S), r.svd(A).V),
    parts: (x, y) => [slope(Math.min(x, y), Math.max(x, y)), (f(x) + f(y)) / (x + y)],
  }),
  polar: () => ({ values: (A) => r.svd(A).S, of: (A) => r.polar(A).R, parts: (x, y) => [0, 2 / (x + y)] }),
};

/** Spectra (1, x, y) down to `least`: a grid, and at each x, gaps from none to as large as x, beside 1 too. */
export function plane({ least, unit }, perOrder) {
  const orders = (to) => Array.from({ length: 1 - perOrder * Math.log10(to) }, (_, k) => 10 ** (-k / perOrder));
  const gaps = [0, ...orders(unit).slice(1)];
  return orders(least).flatMap((x) => [
    ...orders(least / x).map((ratio) => [1, x, x * ratio]),
    ...gaps.flatMap((gap) => [
      [1, x, x * (1 - gap / 2)],
      [1, 1 - gap / 2, x / 2],
    ]),
  ]);
}

const PAIRS = [
  [0, 1],
  [0, 2],
  [1, 2],
];

/** The weight and the frame of each trial at one spectrum. A dense weight is judged by the largest entry's error. */
function trialsAt(S, isSymmetric, random) {
  const turn = () => rotationOf(...unitQuaternion(random));
  const left = turn();
  const turned = { S, U: left, V: isSymmetric ? left : turn(), isTurned: true };
  const single = PAIRS.map(([i, j]) => ({ pairs: [[i, j]], weight: IDENTITY.map((_, k) => Number(k === 3 * i + j)) }));
  const dense = { pairs: [...PAIRS, [0, 0], [1, 1], [2, 2]], weight: IDENTITY.map(() => 2 * random() - 1) };
  return [
    ...single.map((trial) => ({ S, U: IDENTITY, V: IDENTITY, ...trial })),
    ...[...single, dense].map((trial) => ({ ...turned, ...trial })),
  ];
}

/** What an error of `shift` in two values forces, a multiple of unit^⅔ for the crossover, and the rounding of f itself. */
function allowance({ parts, noise = 0, crossover = 16 }, x, y, shift, unit) {
  const exact = parts(x, y);
  const moved = [-shift, shift].flatMap((dx) => [-shift, shift].map((dy) => parts(x + dx, y + dy)));
  const forced = Math.max(...moved.flatMap((pair) => pair.map((part, k) => Math.abs(part - exact[k]))));
  return 1.01 * forced + crossover * unit ** (2 / 3) * Math.max(...exact.map(Math.abs)) + (64 * unit * noise) / (x + y);
}

/**
 * The trial with the worst error over its allowance. The values of a turned matrix may err by 8 units of the largest.
 * On a diagonal they are known, and only the error that they do have is allowed for.
 */
export async function worstOverPlane({ run, Type, unit }, operation, spectra, scale = 1) {
  const random = seeded(1);
  const trials = spectra.flatMap((S) => trialsAt([...Type.from(S, (x) => scale * x)], operation.isSymmetric, random));
  const inFrames = (core) => Type.from(trials.flatMap((x) => [x.U, core(x), transposed(x.V)].reduce(product)));
  const both = r.formula({ A: 'matrix', W: 'matrix' }, ({ A, W }) => ({
    slopes: r.gradient(r.dot(W, operation.of(A)), A),
    values: operation.values(A),
  }));
  const found = await run(both, { A: inFrames(({ S }) => diagonalOf(S)), W: inFrames(({ weight }) => weight) }, ROWS);

  const judged = trials.map(({ S, U, V, isTurned, pairs, weight }, at) => {
    const G = [transposed(U), elementOf(found.slopes, at), V].reduce(product);
    const sorted = elementOf(found.values, at, 3).toSorted((x, y) => y - x);
    const shiftOf = (k) => (isTurned ? 8 * unit * S[0] : Math.abs(sorted[k] - S[k]) + unit * S[k]);
    const errors = pairs.flatMap(([i, j]) => {
      const [even, odd] = operation.parts(S[i], S[j]);
      const [ij, ji] = [3 * i + j, 3 * j + i];
      return [G[ij] + G[ji] - even * (weight[ij] + weight[ji]), G[ij] - G[ji] - odd * (weight[ij] - weight[ji])];
    });
    // A turned weight is rounded, and so takes in a little of every other entry.
    const largest = Math.max(...S.flatMap((x) => S.flatMap((y) => operation.parts(x, y).map(Math.abs))));
    const leak = isTurned ? 64 * unit ** 2 * (S[0] / S[2]) * largest : 0;
    const allowed = pairs.map(([i, j]) => allowance(operation, S[i], S[j], Math.max(shiftOf(i), shiftOf(j)), unit));
    const error = Math.max(...errors.map(Math.abs)) / Math.max(1, pairs.length / 3);
    const ratio = error && error / (leak + Math.max(...allowed));
    return { ratio: Number.isFinite(error) ? ratio : Infinity, S, pairs, isTurned, error };
  });
  return judged.reduce((worst, next) => (next.ratio <= worst.ratio ? worst : next));
}
