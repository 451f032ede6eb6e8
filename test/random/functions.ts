// The functions that work within one element. A new public function of that kind is one more row here.
//
// signatures  The shapes of the operands and of the result, by their first letters: 'mv:v' takes a matrix and a vector.
// code        The call, from the source text of the operands and the node's option.
// evaluate    The entries of the result, from the arithmetic of the type, the operands' entries and the option.
// floats      It takes no integers.
// options     The choices for an argument that is no expression.
// result      The type of the result, where it is not that of the operands.
// keeps       What it makes of natural numbers with no type: 'natural' numbers, 'whole' ones, or a 'quotient'.
// wraps       A negative literal may meet a u32.
// drops       Some entries of an operand do not reach the result.
// prefers     The operands that the generator should give it. See CONDITIONERS in generate.ts.
// once        It can be differentiated only once.
// weight      How often it is generated, relative to the others. The default is 1.
import * as algebra from './algebra.js';
import { exact, inexact, isFinite, ROUNDING } from './bounded.js';
import { eigen, mapSingularValues, recompose, singular } from './decompositions.js';
import * as reals from './reals.js';
import * as rotations from './rotations.js';
import { arithmeticOf, range } from './values.js';

const UNARY = 's:s v:v m:m';
const BINARY = 'ss:s vv:v mm:m sv:v vs:v sm:m ms:m';
const ADDITIVE = 'ss:s vv:v mm:m sv:v vs:v qq:q tt:t';

/** Applies f entry by entry. A scalar broadcasts over the other operands. */
export const entrywise = (f) => (N, operands, option) =>
  range(Math.max(...operands.map(({ length }) => length))).map((k) =>
    f(N, ...operands.map((entries) => entries[k % entries.length]), option),
  );

const row = (name, signatures, evaluate, rest = {}) => ({
  name,
  signatures,
  evaluate,
  code: (operands, option) => `${name.split(' ')[0]}(${[...operands, ...[option ?? []].flat()].join(', ')})`,
  ...rest,
});

/** A row for an operation that the arithmetic has under the same name. */
const primitive = (name, signatures, rest) =>
  row(
    name,
    signatures,
    entrywise((N, x, y) => N[name](x, y)),
    rest,
  );

/** A row for an algorithm on floats whose error is bounded normwise, and whose result is open unless all is finite. */
function algorithm(name, signatures, compute, rest = {}) {
  const evaluate = (_, operands) => {
    const [inputs, results] = [operands.flat(), compute(...operands)];
    if (![...inputs, ...results].every((x) => isFinite(reals.primalOf(x))))
      return results.map(() => reals.withUnknownDerivatives(reals.unknown, inputs));
    // An infinite derivative of one entry may reach all results.
    const zero = inputs.reduce(
      (all, x) => reals.add(all, reals.mul(exact(0), x)),
      reals.normwiseZero(results, 8 * ROUNDING),
    );
    return results.map((entry) => reals.add(entry, zero));
  };
  return row(name, signatures, evaluate, { floats: true, ...rest });
}

const decomposition = (name, signatures, code, compute, rest) =>
  algorithm(name, signatures, compute, { code, prefers: 'conditioned', weight: 0.5, ...rest });

/** The row of a function with the option `singular`, which is its last operand. It is taken where `pivotOf` is zero. */
function withSingular({ name, evaluate }, signatures, pivotOf, prefers = 'singular') {
  const unlessSingular = (N, operands) => {
    const [results, otherwise] = [evaluate(N, operands.slice(0, -1)), operands.at(-1)];
    const sign = reals.compare(pivotOf(operands[0]), exact(0));
    if (sign === 0) return results.map((_, k) => otherwise[k % otherwise.length]);
    return sign ? results : results.map(() => reals.withUnknownDerivatives(reals.unknown, operands.flat()));
  };
  const code = (operands) =>
    `${name.split(' ')[0]}(${operands.slice(0, -1).join(', ')}, { singular: ${operands.at(-1)} })`;
  return row(`${name} with singular`, signatures, unlessSingular, {
    code,
    floats: true,
    drops: true,
    prefers,
    weight: 0.7,
  });
}

function cast(type) {
  const to = arithmeticOf(type);
  const convert = (N, x) => {
    if (N === reals) return to === reals ? x : to.saturated(x);
    if (to !== reals) return to.constant(x);
    return Number.isNaN(x) ? reals.unknown : Math.abs(x) <= 2 ** 24 ? exact(x) : inexact(x, 0);
  };
  return row(type, UNARY, entrywise(convert), { result: type, weight: type === 'f32' ? 4 : 2 });
}

function less(N, x, y) {
  const order = N.compare(x, y);
  return order === undefined ? reals.unknown : exact(Number(order < 0));
}

function equal(N, x, y) {
  const order = N.compare(x, y);
  return order === undefined ? reals.unknown : exact(Number(order === 0));
}

function finite(N, x) {
  if (N !== reals) return exact(1);
  const { value, error } = reals.primalOf(x);
  return error === Infinity || Math.abs(value) + error > 1e37
    ? Math.abs(value) === Infinity
      ? exact(0)
      : reals.unknown
    : exact(Number(Number.isFinite(value)));
}

function power(x, y) {
  if (reals.compare(x, exact(0)) > 0) return reals.exp(reals.mul(y, reals.log(x)));
  return reals.withUnknownDerivatives(reals.unknown, [x, y]);
}

const mix = (N, x, y, t) => N.add(N.mul(x, N.sub(N.constant(1), t)), N.mul(y, t));
const joined = (_, operands) => operands.flat();
const square = (x) => reals.mul(x, x);

const determinantOf = (A) => algebra.determinant(reals, A);

const INVERSE = algorithm('inverse', 'm:m', algebra.inverse, { prefers: 'conditioned' });
const SOLVE = algorithm(
  'solve',
  'mv:v mm:m',
  (A, B) => range(B.length / 3).flatMap((k) => algebra.apply(reals, algebra.inverse(A), algebra.column(B, k))),
  { prefers: 'conditioned' },
);
const INVERSE_QUATERNION = algorithm('inverse of a quaternion', 'q:q', rotations.inverseQuaternion, { weight: 2 });
const INVERSE_TRANSFORM = algorithm('inverse of a transform', 't:t', algebra.inverseTransform, {
  prefers: 'conditioned',
  weight: 2,
});

const ROWS = [
  primitive('add', ADDITIVE, { keeps: 'natural', wraps: true, weight: 8 }),
  primitive('sub', ADDITIVE, { keeps: 'whole', wraps: true, weight: 4 }),
  primitive('mul', 'ss:s sv:v vs:v vv:v sm:m ms:m sq:q st:t', { keeps: 'natural', wraps: true, weight: 10 }),
  primitive('div', BINARY, { keeps: 'quotient', prefers: 'divisor', weight: 3 }),
  primitive('remainder', BINARY, { prefers: 'divisor' }),
  primitive('min', BINARY, { keeps: 'natural', weight: 2 }),
  primitive('max', BINARY, { keeps: 'natural', weight: 2 }),
  primitive('abs', UNARY),
  primitive('floor', UNARY, { floats: true, result: 'f32' }),
  primitive('sqrt', UNARY, { floats: true, prefers: 'positive' }),
  primitive('log', UNARY, { floats: true, prefers: 'positive' }),
  primitive('exp', 's:s v:v', { floats: true, weight: 0.5 }),
  primitive('sin', 's:s v:v', { floats: true, weight: 0.5 }),
  primitive('cos', 's:s v:v', { floats: true, weight: 0.5 }),
  primitive('acos', 's:s', { floats: true, prefers: 'small', weight: 0.5 }),
  primitive('atan2', 'ss:s', { floats: true, weight: 0.5 }),
  row(
    'scale',
    'ss:s sv:v sm:m',
    entrywise((N, x, y) => N.mul(x, y)),
    { weight: 0.5 },
  ),
  row(
    'pow',
    UNARY,
    entrywise((N, x, n) =>
      range(n)
        .map(() => x)
        .reduce((a, b) => N.mul(a, b)),
    ),
    { options: [2, 3], weight: 2 },
  ),
  row(
    'pow by an expression',
    'ss:s',
    entrywise((_, x, y) => power(x, y)),
    { floats: true, prefers: 'positive', weight: 0.5 },
  ),
  row(
    'clamp',
    'sss:s vss:v',
    entrywise((N, x, low, high) => N.min(N.max(x, low), high)),
    { weight: 0.5 },
  ),
  row('mix', 'sss:s vvs:v mms:m', entrywise(mix), { floats: true, weight: 0.5 }),
  row('equal', BINARY, entrywise(equal), { result: 'untyped' }),
  row('isFinite', UNARY, entrywise(finite), { result: 'untyped' }),
  row('less', BINARY, entrywise(less), { result: 'untyped', weight: 4 }),
  // The interpreter evaluates select itself, because only the side that is taken gives its state.
  row('select', 'sss:s vvs:v vvv:v svs:v mms:m qqs:q tts:t', undefined, { keeps: 'natural', weight: 5 }),
  cast('f32'),
  cast('i32'),
  cast('u32'),
  row('copy', `${UNARY} q:q t:t`, joined, { weight: 0.5 }),
  row(
    'stopGradient',
    UNARY,
    entrywise((_, x) => reals.primalOf(x)),
    { floats: true },
  ),

  row('identity', ':m', algebra.identity, { code: () => 'identity', keeps: 'natural' }),
  row('vector', 'sss:v', joined),
  row('matrix', 'vvv:m', joined),
  row('diagonal', 'v:m', (N, [v]) => algebra.diagonal(N, v)),
  row('entry', 'v:s q:s', (_, [v], k) => [v[k]], { options: range(3), drops: true, weight: 2 }),
  row('entry of a matrix', 'm:s', (_, [A], [r, c]) => [A[3 * c + r]], {
    options: [
      [0, 0],
      [0, 1],
      [1, 0],
      [2, 1],
    ],
    drops: true,
  }),
  row('column', 'm:v', (_, [A], k) => algebra.column(A, k), { options: range(3), drops: true }),
  row('trace', 'm:s', (N, [A]) => [N.add(N.add(A[0], A[4]), A[8])], { drops: true }),
  row('transpose', 'm:m', (_, [A]) => algebra.transpose(A)),
  row('adjoint', 'm:m', (_, [A]) => algebra.transpose(A), { weight: 0.5 }),
  row('dot', 'ss:s vv:s mm:s qq:s', (N, [x, y]) => [algebra.dot(N, x, y)]),
  row('cross', 'vv:v', (N, [v, w]) => algebra.cross(N, v, w)),
  row('outer', 'vv:m', (N, [v, w]) => w.flatMap((factor) => algebra.scale(N, factor, v))),
  row('mul of a matrix and a vector', 'mv:v', (N, [A, v]) => algebra.apply(N, A, v), { weight: 2 }),
  row('mul of matrices', 'mm:m', (N, [A, B]) => algebra.guardedProduct(N, A, B), { weight: 2 }),
  row('determinant', 'm:s', (N, [A]) => [algebra.determinant(N, A)], { drops: true }),
  row('cofactor', 'm:m', (N, [A]) => algebra.cofactor(N, A), { drops: true }),
  algorithm('length', 'v:s m:s q:s', (x) => [algebra.length(x)]),
  algorithm('normalize', 'v:v q:q', algebra.normalize),

  INVERSE,
  withSingular(INVERSE, 'ms:m mm:m', determinantOf),
  SOLVE,
  withSingular(SOLVE, 'mvs:v mvv:v mms:m', determinantOf),
  decomposition(
    'singular values',
    'm:v',
    ([A]) => `svd(${A}).S`,
    (A) => singular(A).values.toReversed(),
  ),
  decomposition(
    'singular values with nonNegative',
    'm:v',
    ([A]) => `svd(${A}, { nonNegative: true }).S`,
    (A) => singular(A).values.toReversed().map(reals.abs),
  ),
  decomposition(
    'eigenvalues',
    'm:v',
    ([A]) => `eigen(${A}).values`,
    (A) => eigen(A).values,
  ),
  decomposition(
    'polar R',
    'm:m',
    ([A]) => `polar(${A}).R`,
    (A) => mapSingularValues(A, () => exact(1)),
  ),
  decomposition(
    'polar P',
    'm:m',
    ([A]) => `polar(${A}).P`,
    (A) => recompose(singular(A), (value) => value),
  ),
  decomposition(
    'U·f(S)·Vᵀ',
    'm:m',
    ([A]) => `(({ U, S, V }) => mul(U, diagonal(pow(S, 2)), transpose(V)))(svd(${A}))`,
    (A) => mapSingularValues(A, square),
    { once: true },
  ),
  decomposition(
    'U·f(S)·Vᵀ with nonNegative',
    'm:m',
    ([A]) => `(({ U, S, V }) => mul(U, diagonal(pow(S, 2)), transpose(V)))(svd(${A}, { nonNegative: true }))`,
    (A) => mapSingularValues(A, (value) => reals.mul(value, reals.abs(value))),
    { once: true },
  ),
  decomposition(
    'V·f(Λ)·Vᵀ',
    'm:m',
    ([A]) => `(({ values, vectors }) => mul(vectors, diagonal(pow(values, 2)), transpose(vectors)))(eigen(${A}))`,
    (A) => recompose(eigen(A), square),
    { once: true },
  ),

  row('quaternion', 'ssss:q', joined, { floats: true, weight: 0.3 }),
  row('mul of quaternions', 'qq:q', (_, [p, q]) => rotations.hamilton(p, q), { floats: true, weight: 3 }),
  INVERSE_QUATERNION,
  withSingular(INVERSE_QUATERNION, 'qs:q qq:q', (q) => algebra.dot(reals, q, q), 'zero'),
  algorithm('quaternion of a vector', 'v:q', rotations.quaternionOfVector),
  algorithm('quaternion of a matrix', 'q:q', rotations.canonical, {
    code: ([q]) => `quaternion(rotation(${q}))`,
    weight: 2,
  }),
  algorithm('rotation', 'q:m', rotations.matrixOfQuaternion, { weight: 4 }),
  algorithm('rotation of a vector', 'v:m', (v) => rotations.matrixOfQuaternion(rotations.quaternionOfVector(v))),
  algorithm('rotationVector', 'q:v', rotations.vectorOfQuaternion, { weight: 2 }),

  row('transform', 'mv:t', joined, { floats: true }),
  row('linear', 't:m', (_, [T]) => T.slice(0, 9), { floats: true, drops: true, weight: 3 }),
  row('translation', 't:v', (_, [T]) => T.slice(9), { floats: true, drops: true, weight: 3 }),
  row('mul of a transform and a point', 'tv:v', (_, [T, p]) => algebra.transformPoint(T, p), {
    floats: true,
    weight: 2,
  }),
  row('mul of transforms', 'tt:t', (_, [T, U]) => algebra.compose(T, U), { floats: true, weight: 3 }),
  INVERSE_TRANSFORM,
  withSingular(INVERSE_TRANSFORM, 'ts:t tt:t', determinantOf),
];

const SHAPES = { s: 'scalar', v: 'vector', m: 'matrix', q: 'quaternion', t: 'transform' };

function parseSignature(text) {
  const [operands, result] = text.split(':');
  return { operands: [...operands].map((letter) => SHAPES[letter]), result: SHAPES[result] };
}

export const FUNCTIONS = Object.fromEntries(
  ROWS.map((entry) => [
    entry.name,
    { weight: 1, ...entry, signatures: entry.signatures.split(' ').map(parseSignature) },
  ]),
);
