// Each function beside the tests' own account of it, and random formulas made of them. A value is its entries,
// row by row. Where a function has a limited domain, its operand is first moved well inside it.
import * as r from 'rank23';
import { rotationOfAny, transposed } from './reference.js';

export const SIZES = { scalar: 1, vector: 3, matrix: 9 };
const [s, v, M] = ['scalar', 'vector', 'matrix'];

/** Rows of `[result, operands, function, reference]`, for the arithmetic `f` and one choice of the shape `X`. */
function functionsFor(f, X) {
  const is = (...names) => names.includes(f.name);
  const [floats, ordered] = [is('f32', 'complex'), !is('complex')];
  const each =
    (operate) =>
    (...values) =>
      values.reduce((p, q) => (q.length > p.length ? q : p)).map((_, k) => operate(...values.map((x) => x[k] ?? x[0])));
  const sub = (x, y) => f.add(x, f.mul(f.of(-1), y));
  const total = (values) => values.reduce(f.add);
  const inner = (x, y) => total(each(f.mul)(x, y));
  const apply = (m, x) => [0, 3, 6].map((at) => inner(m.slice(at, at + 3), x));
  const columnOf = (m, k) => [m[k], m[3 + k], m[6 + k]];
  const times = (a, b) => transposed([0, 1, 2].flatMap((k) => apply(a, columnOf(b, k))));
  const cross = ([a, b, c], [x, y, z]) => [
    sub(f.mul(b, z), f.mul(c, y)),
    sub(f.mul(c, x), f.mul(a, z)),
    sub(f.mul(a, y), f.mul(b, x)),
  ];
  const det = (m) => inner(columnOf(m, 0), cross(columnOf(m, 1), columnOf(m, 2)));
  const cofactors = (m) =>
    transposed([0, 1, 2].flatMap((k) => cross(columnOf(m, (k + 1) % 3), columnOf(m, (k + 2) % 3))));
  const norm = (x) => f.sqrt(inner(x.map(f.conj), x));
  const diagonal = ([x, y, z]) => [x, 0, 0, 0, y, 0, 0, 0, z].map((entry, k) => (k % 4 ? f.of(0) : entry));
  const lifted = (x) => r.add(x, r.mul(2, r.length(x)), 0.5);
  const lift = (x) => each(f.add)(x, [f.add(f.mul(f.of(2), norm(x)), f.of(0.5))]);
  const [Y, Z] = [X === M ? v : X, X === s ? v : X];
  const rows = [
    [X, [X, X, X], r.add, each((...terms) => total(terms))],
    [X, [X, X], r.sub, each(sub)],
    [v, [s, v], r.sub, each(sub)],
    [X, [s, X], r.scale, each(f.mul)],
    [X, [X, s], (x, k) => r.mul(-3, x, k), each((x, k) => f.mul(f.of(-3), f.mul(x, k)))],
    [X, [X], r.copy, (x) => x],
    [X, [X], r.abs, each(f.abs)],
    [X, [X], (x) => r.pow(x, 3), each((x) => f.mul(x, f.mul(x, x)))],
    [s, [X, X], r.dot, (x, y) => [inner(x.map(f.conj), y)]],
    [v, [s, s], (x, y) => r.vector(x, 2, y), ([x], [y]) => [x, f.of(2), y]],
    [M, [v, v, v], r.matrix, (...columns) => transposed(columns.flat())],
    [M, [v], r.diagonal, diagonal],
    [s, [M], (m) => r.entry(m, 0, 2), (m) => [m[2]]],
    [s, [v], (x) => r.entry(x, 1), (x) => [x[1]]],
    [v, [M], (m) => r.column(m, 1), (m) => columnOf(m, 1)],
    [s, [M], r.trace, (m) => [total([m[0], m[4], m[8]])]],
    [v, [v, v], r.cross, cross],
    [M, [v, v], r.outer, (x, y) => x.flatMap((entry) => each(f.mul)([entry], y))],
    [M, [M], (m) => r.sub(r.identity, r.transpose(m)), (m) => each(sub)(diagonal([1, 1, 1].map(f.of)), transposed(m))],
    [M, [M], r.adjoint, (m) => transposed(m).map(f.conj)],
    [M, [M, M], r.mul, times],
    [M, [M], (m) => r.mul(r.transpose(m), m), (m) => times(transposed(m), m)],
    [v, [M, s, M, v], r.mul, (a, k, b, x) => each(f.mul)(k, apply(a, apply(b, x)))],
    [
      v,
      [M, v, v],
      (m, x, y) => r.translation(r.mul(r.transform(m, x), r.transform(m, y))),
      (m, x, y) => each(f.add)(apply(m, y), x),
    ],
    [
      v,
      [M, v, v],
      (m, x, y) => r.mul(r.linear(r.transform(m, y)), r.transform(m, x), y),
      (m, x, y) => apply(m, each(f.add)(apply(m, y), x)),
    ],
    [v, [M, v, v], r.mul, (m, x, y) => each(f.mul)(apply(m, x), y)],
    [M, [M], r.cofactor, (m) => cofactors(m)],
    [s, [M], r.determinant, (m) => [det(m)]],
  ];
  if (ordered) {
    rows.push(
      [X, [X, s], r.min, each(Math.min)],
      [X, [X, X], r.max, each(Math.max)],
      [X, [X, s], (x, high) => r.clamp(x, 1, high), each((x, high) => Math.min(Math.max(x, 1), high))],
      [X, [X, X, s, s], (x, y, p, q) => r.select(x, y, r.less(p, q)), each((x, y, p, q) => (p < q ? y : x))],
      [X, [X, X], (x, y) => r.select(x, y, r.equal(r.min(x, y), x)), each((x, y) => (x <= y ? y : x))],
      [Z, [Z, Z], (x, y) => r.select(x, y, r.isFinite(x)), each((_x, y) => y)],
      [Z, [Z, Z, Z], (x, y, p) => r.select(x, y, r.less(p, 1)), each((x, y, p) => (p < 1 ? y : x))],
    );
  }
  if (!floats) {
    rows.push([X, [X, X], r.div, each(f.div)], [X, [X, s], r.remainder, each((x, y) => (y ? x % y : 0))]);
    const [toSame, other] = is('i32') ? [r.i32, r.u32] : [r.u32, r.i32];
    rows.push(
      [X, [X], (x) => toSame(other(x)), (x) => x],
      [X, [X], (x) => toSame(r.mul(0.75, r.f32(r.remainder(x, 4096)))), each((x) => f.of(0.75 * (x % 4096)))],
    );
    return rows;
  }
  const dominated = (m) => r.add(m, r.mul(r.add(r.mul(2, r.length(m)), 0.5), r.identity));
  const dominant = (m) => each(f.add)(m, diagonal(Array(3).fill(f.add(f.mul(f.of(2), norm(m)), f.of(0.5)))));
  const invert = (m) => each(f.div)(transposed(cofactors(m)), [det(m)]);
  const bounded = (x) => r.div(x, r.add(r.length(x), 1));
  const bound = (x) => each(f.div)(x, [f.add(norm(x), f.of(1))]);
  rows.push(
    [X, [X, X, s], r.mix, each((x, y, t) => f.add(x, f.mul(t, sub(y, x))))],
    [s, [X], r.length, (x) => [norm(x)]],
    [Y, [Y], (x) => r.normalize(lifted(x)), (x) => each(f.div)(lift(x), [norm(lift(x))])],
    [Y, [Y, Y], (x, y) => r.div(x, lifted(y)), (x, y) => each(f.div)(x, lift(y))],
    [Y, [Y, s], (x, y) => r.pow(lifted(x), bounded(y)), (x, y) => each(f.pow)(lift(x), bound(y))],
    [Y, [Y], (x) => r.pow(lifted(x), -2), (x) => each(f.pow)(lift(x), [f.of(-2)])],
    ...Object.entries({ sqrt: r.sqrt, log: r.log }).map(([name, operation]) => [
      Y,
      [Y],
      (x) => operation(lifted(x)),
      (x) => lift(x).map((entry) => f[name](entry)),
    ]),
    ...Object.entries({ exp: r.exp, sin: r.sin, cos: r.cos }).map(([name, operation]) => [
      X,
      [X],
      (x) => operation(r.mul(4, bounded(x))),
      (x) => bound(x).map((entry) => f[name](f.mul(f.of(4), entry))),
    ]),
    [M, [M], (m) => r.inverse(dominated(m)), (m) => invert(dominant(m))],
    [v, [M, v], (m, x) => r.solve(dominated(m), x), (m, x) => apply(invert(dominant(m)), x)],
  );
  if (!is('f32')) return rows;
  // Functions of a matrix, which do not depend on the choice of singular vectors or eigenvectors.
  const rebuilt = (U, values, V) => r.mul(U, r.diagonal(values), r.transpose(V));
  const symmetric = (m) => m.map((entry, k) => (entry + transposed(m)[k]) / 2);
  const nearestRotation = (m) =>
    Array.from({ length: 40 }).reduce((R) => each((x, y) => (x + y) / 2)(R, transposed(invert(R))), m);
  const turnBy = (x) => {
    const angle = Math.hypot(...x);
    return rotationOfAny([
      ...x.map((entry) => entry * (angle ? Math.sin(angle / 2) / angle : 0.5)),
      Math.cos(angle / 2),
    ]);
  };
  rows.push(
    [X, [X], (x) => r.remainder(x, 0.7), each((x) => x % 0.7)],
    [Y, [Y, Y], (y, x) => r.atan2(y, lifted(x)), (y, x) => each(Math.atan2)(y, lift(x))],
    [X, [X], (x) => r.atan2(-0.5, x), each((x) => Math.atan2(-0.5, x))],
    [X, [X], (x) => r.acos(bounded(x)), (x) => bound(x).map(Math.acos)],
    [X, [X], r.floor, each(Math.floor)],
    [X, [X], (x) => r.f32(r.i32(r.mul(9, bounded(x)))), (x) => bound(x).map((entry) => Math.trunc(9 * entry))],
    [
      M,
      [M],
      (m) => (({ U, S, V }) => rebuilt(U, r.pow(S, 3), V))(r.svd(m)),
      (m) => times(times(m, transposed(m)), m),
      8,
    ],
    [s, [M], (m) => r.dot(r.svd(m).S, r.svd(m, { nonNegative: false }).S), (m) => [inner(m, m)], 8],
    [
      M,
      [M],
      (m) => (({ values, vectors }) => rebuilt(vectors, r.pow(values, 2), vectors))(r.eigen(m)),
      (m) => times(symmetric(m), symmetric(m)),
      8,
    ],
    [M, [M], (m) => r.polar(dominated(m)).R, (m) => nearestRotation(dominant(m))],
    [M, [M], (m) => r.polar(dominated(m)).P, (m) => times(transposed(nearestRotation(dominant(m))), dominant(m))],
    [
      M,
      [v, v],
      (x, y) => r.rotation(r.mul(r.quaternion(bounded(x)), r.quaternion(r.mul(3, bounded(y))))),
      (x, y) => times(turnBy(bound(x)), turnBy(bound(y).map((entry) => 3 * entry))),
    ],
    [M, [s, s], (x, y) => r.rotation(r.quaternion(x, 1, y, -2)), ([x], [y]) => rotationOfAny([x, 1, y, -2])],
    [v, [v], (x) => r.rotationVector(r.rotation(r.mul(2, bounded(x)))), (x) => bound(x).map((entry) => 2 * entry)],
  );
  return rows;
}

export const INPUTS = { k: s, l: s, u: v, w: v, A: M, B: M };

export const functionCount = (f) => functionsFor(f, s).length;

/**
 * A formula over INPUTS whose outermost function is number `top`. `evaluate` takes the inputs' entries, and a
 * function that may disturb each function's result, which also gets how coarse that function is on a GPU.
 */
export function randomFormula(f, random, top, depth = 2) {
  const pick = (choices) => choices[Math.floor(random() * choices.length)];
  const anyFunctions = () => functionsFor(f, pick([s, v, M]));
  function grow([shape, operands, operation, reference, coarseness = 1], levels) {
    const parts = operands.map((wanted) => {
      if (levels && random() < 0.6)
        return grow(pick(anyFunctions().filter(([result]) => result === wanted)), levels - 1);
      const name = pick(Object.keys(INPUTS).filter((key) => INPUTS[key] === wanted));
      return { build: (inputs) => inputs[name], evaluate: (inputs) => inputs[name] };
    });
    return {
      shape,
      usesVectors: String(operation).includes('rebuilt') || parts.some((part) => part.usesVectors),
      build: (inputs) => operation(...parts.map((part) => part.build(inputs))),
      evaluate: (inputs, disturb = (value) => value) =>
        disturb(reference(...parts.map((part) => part.evaluate(inputs, disturb))), coarseness),
    };
  }
  return grow(anyFunctions()[top], depth);
}

export const randomInputs = (f, random) =>
  Object.fromEntries(
    Object.entries(INPUTS).map(([name, shape]) => [name, Array.from({ length: SIZES[shape] }, () => f.draw(random))]),
  );

/** Entries in the order of the plain layouts, where a matrix goes by columns. */
export const stored = (entries) => (entries.length === 9 ? transposed(entries) : entries).flat();
