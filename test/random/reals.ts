// The arithmetic of floats, with derivatives in forward mode.
//
// A real is a bounded number, or a dual number { tag, primal, partials }. Each gradient that is being evaluated has a
// tag, and the primal and the partials are reals with lower tags, so gradients nest. `partials` maps an entry of the
// variable to a derivative. An entry that was never read has no key, which is how it contributes exactly zero.
import * as bounded from './bounded.js';
import { exact, NOT_FINITE, ONE, ROUNDING, UNKNOWN, ZERO } from './bounded.js';

export const constant = exact;
const MINUS_ONE = exact(-1);

export const primalOf = (x) => (x.tag ? primalOf(x.primal) : x);
export const partialOf = (x, tag, key) => (x.tag === tag && x.partials.get(key)) || ZERO;

export function countLeaves(x) {
  let leaves = x.tag ? countLeaves(x.primal) : 1;
  if (x.tag) for (const partial of x.partials.values()) leaves += countLeaves(partial);
  return leaves;
}

/** Replaces each bounded number in x with `f(number, order)`, where order is that of the derivative that it holds. */
export function mapLeaves(x, f, order = 0) {
  if (!x.tag) return f(x, order);
  const partials = new Map();
  for (const [key, partial] of x.partials) partials.set(key, mapLeaves(partial, f, order + 1));
  return { tag: x.tag, primal: mapLeaves(x.primal, f, order), partials };
}

/** The chain rule. Each slope gives the derivative by one operand, from the operands and the result. */
function binary(ofBounded, slopeOfFirst, slopeOfSecond) {
  return function apply(a, b) {
    if (!a.tag && !b.tag) return ofBounded(a, b);
    const tag = Math.max(a.tag ?? 0, b.tag ?? 0);
    const [x, y] = [a.tag === tag ? a.primal : a, b.tag === tag ? b.primal : b];
    const primal = apply(x, y);
    const partials = new Map();
    const pass = (operand, slope) => {
      for (const [key, partial] of operand.partials) {
        const term = slope === ONE ? partial : mul(slope, partial);
        partials.set(key, partials.has(key) ? add(partials.get(key), term) : term);
      }
    };
    if (a.tag === tag) pass(a, slopeOfFirst(x, y, primal));
    if (b.tag === tag) pass(b, slopeOfSecond(x, y, primal));
    return { tag, primal, partials };
  };
}

function unary(ofBounded, slope) {
  const apply = binary(ofBounded, (x, _, result) => slope(x, result));
  return (x) => apply(x, ZERO);
}

export const add = binary(
  bounded.add,
  () => ONE,
  () => ONE,
);
export const mul = binary(
  bounded.mul,
  (_, y) => y,
  (x) => x,
);
export const div = binary(
  bounded.div,
  (_, y) => div(ONE, y),
  (_, y, quotient) => negate(div(quotient, y)),
);
export const negate = (x) => mul(MINUS_ONE, x);

/** In x − x, reverse mode gives x a constant weight of zero, and so drops a derivative that is not finite. */
export function sub(x, y) {
  const difference = add(x, negate(y));
  return x === y
    ? mapLeaves(difference, (leaf, order) => (order && !bounded.isFinite(leaf) ? UNKNOWN : leaf))
    : difference;
}

/** x as a variable: its derivative by the entry `key` is one more. */
export const perturb = (x, tag, key) => add(x, { tag, primal: ZERO, partials: new Map([[key, ONE]]) });

const unknownFunction = unary(
  () => ZERO,
  (x) => withUnknownDerivatives(UNKNOWN, [x]),
);

/** `value`, with unknown derivatives of every order by everything that any of `operands` depends on. */
export const withUnknownDerivatives = (value, operands) => add(value, unknownFunction(operands.reduce(add)));

export const unknown = UNKNOWN;
export const compare = (x, y) => bounded.compare(primalOf(x), primalOf(y));
export const either = (x, y) => withUnknownDerivatives(bounded.either(primalOf(x), primalOf(y)), [x, y]);
export const isNan = (x) => bounded.isNan(primalOf(x));
export const [lowest, highest] = [exact(-Infinity), exact(Infinity)];

/**
 * The manual does not say whether an infinite derivative of the operand that `min` or `max` drops reaches the result.
 */
function choose(sign) {
  return (x, y) => {
    if (x === y) return x;
    const order = compare(x, y);
    if (order === undefined || Number.isNaN(order)) return either(x, y);
    const [taken, dropped] = order === -sign ? [y, x] : [x, y];
    if (!dropped.tag) return taken;
    return add(
      taken,
      mapLeaves(dropped, (leaf, depth) => (depth === 0 || bounded.isFinite(leaf) ? ZERO : UNKNOWN)),
    );
  };
}
export const [min, max] = [choose(-1), choose(1)];

function signOf(x) {
  const sign = compare(x, ZERO);
  return sign ? exact(sign) : withUnknownDerivatives(sign === 0 ? ZERO : UNKNOWN, [x]);
}
export const abs = unary((x) => (x.value < 0 ? { ...x, value: -x.value } : x), signOf);

const slopeAtOrigin = (x, y) => withUnknownDerivatives(ZERO, [x, y]);

/** The length of (x, y) where both are zero. Its gradient is zero, and no second derivative exists. */
export const lengthAtOrigin = binary(() => ZERO, slopeAtOrigin, slopeAtOrigin);

export function floor(x) {
  const value = bounded.stepped(Math.floor, primalOf(x));
  return value === undefined ? UNKNOWN : exact(value);
}

/** The nearest multiple of a power of two, with the derivatives of x itself. */
export const roundedTo = (step, x) =>
  mapLeaves(x, (leaf, order) => {
    if (order || !bounded.isFinite(leaf)) return leaf;
    const toEven = (value) => (Math.abs(value % 1) === 0.5 ? 2 * Math.round(value / 2) : Math.round(value));
    const steps = bounded.stepped((value) => toEven(value / step), leaf);
    return steps === undefined ? bounded.inexact(leaf.value, leaf.error + step, leaf.size) : exact(steps * step + 0);
  });

export function remainder(x, y) {
  const [a, b] = [primalOf(x), primalOf(y)];
  if (a.error || b.error || !bounded.isFinite(a) || !bounded.isFinite(b))
    return withUnknownDerivatives(UNKNOWN, [x, y]);
  if (b.value === 0) return withUnknownDerivatives(exact(NaN), [x, y]);
  return sub(x, mul(exact(Math.trunc(a.value / b.value)), y));
}

const rootOf = bounded.monotonic(Math.sqrt, (root) => 2 * ROUNDING * root);
export const sqrt = unary(
  (x) => (bounded.isZero(x) ? ZERO : rootOf(x)),
  (_, root) => div(exact(0.5), root),
);

// The errors of exp and log are those that WGSL allows, and those of the others are the manual's.
export const exp = unary(
  bounded.monotonic(Math.exp, (result, x) => (2 + Math.abs(x)) * ROUNDING * result),
  (_, result) => result,
);
export const log = unary(
  bounded.monotonic(Math.log, (result) => (2 + 2 * Math.abs(result)) * ROUNDING),
  (x) => {
    const sign = compare(x, ZERO);
    return sign > 0 ? div(ONE, x) : mapLeaves(x, () => (sign === undefined ? UNKNOWN : NOT_FINITE));
  },
);

const wave = (f) => (x) => {
  if (bounded.isFinite(x)) return bounded.inexact(f(x.value), x.error + 2 * ROUNDING);
  return bounded.isUnknown(x) ? UNKNOWN : exact(NaN);
};
export const sin = unary(wave(Math.sin), (x) => cos(x));
export const cos = unary(wave(Math.cos), (x) => negate(sin(x)));

const arcCosine = bounded.monotonic(Math.acos, () => 4 * ROUNDING);
export const acos = unary(
  (x) => (Math.abs(x.value) > 1 && Math.abs(x.value) < 1.01 ? UNKNOWN : arcCosine(x)),
  (x) => (Math.abs(primalOf(x).value) > 1 ? mapLeaves(x, () => UNKNOWN) : div(MINUS_ONE, sqrt(sub(ONE, mul(x, x))))),
);

const squaredRadius = (y, x) => add(mul(x, x), mul(y, y));
export const atan2 = binary(
  (y, x) => {
    if (bounded.isZero(y) && bounded.isZero(x)) return ZERO;
    const [radius, error] = [Math.hypot(x.value, y.value), x.error + y.error];
    const isAtCut = x.value < 0 && bounded.compare(y, ZERO) === undefined;
    if (!Number.isFinite(radius) || radius <= 4 * error || isAtCut) return UNKNOWN;
    return bounded.inexact(Math.atan2(y.value + 0, x.value), (2 * error) / radius + 4 * ROUNDING);
  },
  (y, x) => div(x, squaredRadius(y, x)),
  (y, x) => negate(div(y, squaredRadius(y, x))),
);

/**
 * A zero whose size, and that of each derivative, is about the largest among `entries`. Adding it to a result turns an
 * entrywise error bound into a normwise one. `relativeError` is the error of an algorithm that is never exact.
 */
export function normwiseZero(entries, relativeError = 0) {
  const toZero = (leaf, order) => {
    if (!bounded.isFinite(leaf)) return ZERO;
    const error = relativeError ? relativeError * (order ? 8 : 1) * Math.abs(leaf.value) : leaf.error && 1e-18;
    return { value: 0, error, size: relativeError ? 0 : leaf.size / 4 };
  };
  return entries.map((entry) => mapLeaves(entry, toZero)).reduce(add);
}
