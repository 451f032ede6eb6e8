// Each function and its gradient on operands whose rows, columns, entries and singular values have scales of their own.
// f32 is held to f64, within a multiple of what rounding the operands does to the result. The gradient in f64 is held
// to differences in turn. The values in f64 meet the tests' own arithmetic in vocabulary.ts.
import { assert } from 'chai';
import * as r from 'rank23';
import { elementOf, withValues } from '../../bench/hard.js';
import { seeded } from './reference.js';

const U = 2 ** -24;
const SIZES = { scalar: 1, vector: 3, quaternion: 4, matrix: 9 };
const SAMPLES = {
  scalar: r.copy(1),
  vector: r.vector(1, 1, 1),
  quaternion: r.quaternion(1, 1, 1, 1),
  matrix: r.copy(r.identity),
};
const [s, v, q, M] = Object.keys(SIZES);

const rebuilt = (left, values, right) => r.mul(left, r.diagonal(values), r.transpose(right));
const WEIGHTS = r.matrix(r.vector(1, 2, -1), r.vector(0.5, -1, 3), r.vector(2, 1, 1));
const squared = (x) => r.dot(x, x);
const slopeOf = (energy) => (x) => r.gradient(energy(x), x);
const overLargest = (S) => r.div(S, r.entry(S, 0));

/**
 * `value` and `slope` say whether each entry is judged by its own size, or by the largest. `orders` is the range of the
 * common scale, and `apart` that of each row, column, entry or singular value. With `whole`, rounding follows the
 * largest entry of an operand. `slack` is for WGSL's own functions, the guard, and the crossover at a tie.
 */
const entrywise = { value: 'entry', slope: 'entry' };
const anyScale = { orders: 22 };
const factored = { orders: 22, whole: true };
const thin = { ...factored, apart: 0.5, thinnest: 3 };
export const SCALED_FUNCTIONS = {
  add: [[v, v], r.add, entrywise],
  sub: [[M, M], r.sub, entrywise],
  scale: [[s, M], r.scale, entrywise],
  mix: [[v, v, s], r.mix, entrywise],
  div: [[v, v], r.div, { ...entrywise, orders: 12 }],
  remainder: [[s, s], r.remainder, { ...entrywise, orders: 0, apart: 2, real: true, hasKinks: true }],
  abs: [[v], r.abs, { ...entrywise, ...anyScale }],
  sqrt: [[v], r.sqrt, { ...entrywise, ...anyScale, positive: true }],
  log: [[v], r.log, { ...entrywise, ...anyScale, positive: true }],
  exp: [[v], r.exp, { ...entrywise, orders: 0, most: 50 }],
  pow: [[s, s], (x, y) => r.pow(x, r.sin(r.log(y))), { ...entrywise, positive: true, slack: 8 }],
  'a whole pow': [[v], (x) => r.add(r.pow(x, 3), r.pow(x, -2)), { ...entrywise, orders: 3 }],
  sin: [[v], r.sin, { ...entrywise, orders: 0, most: 50 }],
  cos: [[v], r.cos, { ...entrywise, orders: 0, most: 50 }],
  atan2: [[v, v], r.atan2, { ...entrywise, orders: 12, real: true }],
  acos: [[v], r.acos, { ...entrywise, orders: 0, most: 0.999, real: true }],
  clamp: [[v, v, v], r.clamp, { ...entrywise, real: true }],
  'min, max and select': [
    [v, v],
    (x, y) => r.select(r.min(x, y), r.max(x, y), r.less(x, 0)),
    { ...entrywise, real: true },
  ],
  floor: [[v], (x) => r.mul(r.diagonal(x), r.floor(x)), { ...entrywise, real: true, hasKinks: true }],
  'trace and transpose': [[M], (m) => r.mul(r.trace(m), r.transpose(m)), entrywise],
  dot: [[M, M], r.dot, { ...entrywise, orders: 3 }],
  cross: [[v, v], r.cross, entrywise],
  outer: [[v, v], r.outer, entrywise],
  length: [[M], r.length, { ...entrywise, ...anyScale }],
  normalize: [[v], r.normalize, { value: 'entry', ...anyScale }],
  mul: [[M, M], r.mul, { ...entrywise, orders: 3, slack: 256 }],
  'mul by a vector': [[M, v], r.mul, { ...entrywise, orders: 3 }],
  transform: [[M, v, v], (m, x, p) => r.mul(r.transform(m, x), p), { ...entrywise, orders: 3 }],
  cofactor: [[M], r.cofactor, { ...entrywise, orders: 3 }],
  determinant: [[M], r.determinant, { ...entrywise, slack: 2, orders: 2, apart: 4 }],
  inverse: [[M], r.inverse, { orders: 6, apart: 4, thinnest: 4 }],
  solve: [[M, v], r.solve, { orders: 4, apart: 4, thinnest: 4 }],
  'inverse of a transform': [
    [M, v],
    (m, x) => r.translation(r.inverse(r.transform(m, x))),
    { orders: 4, apart: 4, thinnest: 4 },
  ],
  'inverse of a quaternion': [[q], r.inverse, { value: 'entry', orders: 12, real: true }],
  'mul of quaternions': [[q, q], r.mul, { ...entrywise, real: true }],
  'rotation of a quaternion': [[q], r.rotation, { ...anyScale, real: true }],
  'rotation of a vector': [[v], r.rotation, { orders: 0, most: 100, real: true }],
  'quaternion of a vector': [[v], r.quaternion, { orders: 0, most: 100, real: true }],
  'quaternion of a matrix': [
    [q, v],
    (p, x) => r.rotation(r.quaternion(r.mul(r.rotation(p), r.diagonal(r.abs(x))))),
    { ...anyScale, real: true, only: 0 },
  ],
  rotationVector: [[q], r.rotationVector, { ...anyScale, real: true }],
  'singular values': [[M], (m) => r.svd(m).S, { ...factored, hasKinks: true }],
  svd: [
    [M],
    (m) => (({ U: left, S, V }) => rebuilt(left, r.pow(overLargest(S), 3), V))(r.svd(m)),
    { ...factored, slack: 32 },
  ],
  eigenvalues: [[M], (m) => r.eigen(m).values, { ...factored, hasKinks: true }],
  eigen: [
    [M],
    (m) => (({ values, vectors }) => rebuilt(vectors, r.exp(r.normalize(values)), vectors))(r.eigen(m)),
    { ...factored, slack: 32 },
  ],
  'the polar rotation': [[M], (m) => r.polar(m).R, thin],
  'the polar stretch': [[M], (m) => r.polar(m).P, thin],
  'a gradient of length': [[v], slopeOf(r.length), { ...anyScale, real: true }],
  'a gradient of log det': [
    [M],
    slopeOf((m) => r.log(r.abs(r.determinant(m)))),
    { orders: 1, apart: 1.5, thinnest: 3, real: true, slack: 2 },
  ],
  'a gradient of solve': [
    [M, v],
    (m, x) => slopeOf((matrix) => r.dot(x, r.solve(matrix, x)))(m),
    { orders: 2, apart: 2, thinnest: 3, real: true },
  ],
  'a gradient of a Hencky energy': [
    [M],
    slopeOf((m) => squared(r.log(r.svd(m, { nonNegative: true }).S))),
    { ...thin, orders: 10, slack: 32 },
  ],
  'a gradient of a turn': [[M], slopeOf((m) => r.dot(WEIGHTS, r.polar(m).R)), { ...thin, orders: 10 }],
  jacobian: [[v], (x) => r.jacobian(r.normalize(x), x), { orders: 10, real: true }],
};

/** What is apart in each element in turn. */
const KINDS = ['rows', 'columns', 'rows and columns', 'values', 'rows, columns and values'];

function draw(shape, kind, random, { orders = 6, apart = 6, thinnest = 12, most, positive }) {
  const power = (range) => 10 ** (range * (2 * random() - 1));
  const signed = () => (positive || random() < 0.5 ? 1 : -1) * (0.1 + 0.9 * random());
  const common = power(orders);
  if (shape !== M) {
    const size = () =>
      most ? most * 10 ** (-2 * apart * random() ** 2) : common * power(kind === 'values' ? 0 : apart);
    return Array.from({ length: SIZES[shape] }, () => Math.fround(signed() * size()));
  }
  const [rows, columns] = ['rows', 'columns'].map((name) =>
    [0, 1, 2].map(() => power(kind.includes(name) ? apart : 0)),
  );
  const plain = kind.includes('values')
    ? withValues(random, [1, ...[0, 1].map(() => 10 ** (-thinnest * random()))], random() < 0.5)
    : Array.from({ length: 9 }, signed);
  return plain.map((entry, k) => Math.fround(common * entry * rows[k % 3] * columns[Math.floor(k / 3)]));
}

const largest = (values) => Math.max(...values.map(Math.abs));
const toArrays = (Type, operands) => Object.fromEntries(operands.map((all, k) => [`x${k}`, Type.from(all.flat())]));

/** The worst error of each result of a function, over what it may be. */
async function worstOverScales(compute, [shapes, operation, options], count, isComplex) {
  const { value, slope, whole, slack = 1, only, hasKinks } = options;
  const random = seeded(shapes.length + 7 * count);
  const inputs = Object.fromEntries(shapes.map((shape, k) => [`x${k}`, shape]));
  const { shape } = operation(...shapes.map((ofOperand) => SAMPLES[ofOperand]));
  const all = r.formula({ ...inputs, [`x${shapes.length}`]: shape }, (given) => {
    const operands = Object.values(given);
    const [weight, result] = [operands.pop(), operation(...operands)];
    if (isComplex) return { value: result };
    const slopes = operands.map((x, k) => [k, r.gradient(r.dot(weight, result), x)]).filter(([k]) => k === (only ?? k));
    return { value: result, ...Object.fromEntries(slopes) };
  });
  const parts = isComplex ? 2 : 1;
  const inParts = (real) =>
    isComplex ? real.flatMap((x) => [x * (random() - 0.5), x * 10 ** (-6 * random() ** 3)].map(Math.fround)) : real;
  const operands = [
    ...shapes.map((ofOperand) =>
      Array.from({ length: count }, (_, i) => inParts(draw(ofOperand, KINDS[i % KINDS.length], random, options))),
    ),
    Array.from({ length: count }, () => inParts(draw(shape, 'rows', random, { orders: 0, apart: 0 }))),
  ];
  const how = isComplex ? { type: r.complex } : {};
  const inDoubles = (move) =>
    r.computeCpu(
      all,
      toArrays(
        Float64Array,
        operands.map((operand, k) => operand.map((x) => move(x, k))),
      ),
      how,
    );
  const exact = inDoubles((x) => x);
  const rounded = Array.from({ length: 12 }, () =>
    inDoubles((x) => x.map((entry) => entry + U * (2 * random() - 1) * (whole ? largest(x) : entry))),
  );
  const found = await compute(all, toArrays(Float32Array, operands), how);

  const worst = {};
  const note = (name, ratio, i, more) => {
    if (!(ratio <= (worst[name]?.ratio ?? -1)) && worst[name]?.ratio !== Infinity)
      worst[name] = {
        ratio: Number.isNaN(ratio) ? Infinity : ratio,
        at: operands.map((operand) => operand[i]),
        ...more,
      };
  };
  for (const name of Object.keys(exact)) {
    const size = exact[name].length / count;
    const group = (name === 'value' ? value : slope) === 'entry' ? Math.min(parts, size) : size;
    for (let at = 0; at < exact[name].length / group; at++) {
      const [given, right] = [found, exact].map((results) => elementOf(results[name], at, group));
      const off = (values) => largest(values.map((x, k) => x - right[k]));
      const forced = Math.max(...rounded.map((results) => off(elementOf(results[name], at, group))));
      const allowed = 32 * slack * (forced + U * largest(right)) + 1e-36;
      if (!(largest(right) > 1e36)) note(name, off(given) / allowed, Math.floor((at * group) / size), { given, right });
    }
  }
  if (isComplex || hasKinks) return worst;

  const H = 1e-7;
  const directions = operands.map((operand, k) =>
    operand.map((x) => x.map((entry) => (`${k}` in exact ? entry * (2 * random() - 1) : 0))),
  );
  const [ahead, behind] = [H, -H].map((h) =>
    r.computeCpu(
      all,
      toArrays(
        Float64Array,
        operands.map((operand, k) => operand.map((x, i) => x.map((entry, j) => entry + h * directions[k][i][j]))),
      ),
      how,
    ),
  );
  const size = SIZES[shape];
  for (let i = 0; i < count; i++) {
    const weight = operands.at(-1)[i];
    const termsOf = (results) =>
      directions.flatMap((direction, k) =>
        results[k] ? direction[i].map((step, j) => step * results[k][i * direction[i].length + j]) : [],
      );
    const total = (terms) => terms.reduce((x, y) => x + y);
    const [high, low] = [ahead, behind].map((results) =>
      elementOf(results.value, i, size).map((x, j) => x * weight[j]),
    );
    const [mean, bend] = [total(termsOf(exact)), Math.abs(total(termsOf(ahead)) - total(termsOf(behind)))];
    const allowed = bend + 1e-6 * (largest(termsOf(exact)) + largest(high));
    note('differences', Math.abs((total(high) - total(low)) / (2 * H) - mean) / allowed, i, { mean });
  }
  return worst;
}

export async function checkOverScales({ compute }, name, count) {
  const { real, whole } = SCALED_FUNCTIONS[name][2];
  for (const isComplex of real || whole ? [false] : [false, true]) {
    const worst = await worstOverScales(compute, SCALED_FUNCTIONS[name], count, isComplex);
    for (const [result, found] of Object.entries(worst))
      assert.isAtMost(found.ratio, 1, `${name}, ${result}: ${JSON.stringify(found)}`);
  }
}
