// Real numbers in f64, each with a bound on how far an f32 computation of it may be.
//
// A number is { value, error, size }. `size` is the sum of the magnitudes of its terms. Rounding is charged on the size
// and not on the value, so the bound also holds when the terms are regrouped, as reverse mode regroups those of forward
// mode. An error of zero means that the number is exact in f32, which keeps ties and comparisons of dyadic data
// decidable.

/** What one operation may lose: four times the unit roundoff of f32, which covers WGSL's division. */
export const ROUNDING = 2 ** -22;

/** The square of a number within these limits neither overflows nor underflows in f32. */
const [SMALLEST, LARGEST] = [1e-18, 1e18];

export const exact = (value) => ({ value, error: 0, size: Number.isFinite(value) ? Math.abs(value) : 0 });
export const [ZERO, ONE] = [exact(0), exact(1)];

/** Any value is acceptable. */
export const UNKNOWN = { value: NaN, error: Infinity, size: 0 };
/** NaN or either infinity. */
export const NOT_FINITE = { value: NaN, error: 1, size: 0 };
/** A derivative of a term that is not ok. It makes its element of the gradient invalid. */
export const TAINTED = { value: NaN, error: Infinity, size: 0 };

export const isFinite = (x) => Number.isFinite(x.value);
export const isZero = (x) => x.value === 0 && x.error === 0;
export const isNan = (x) => Number.isNaN(x.value) && x.error === 0;
export const isUnknown = (x) => x.error === Infinity;
const mayBeZero = (x) => Math.abs(x.value) <= 2 * x.error;

export function inexact(value, error, size = Math.abs(value)) {
  return size < LARGEST && error < LARGEST ? { value, error: error + ROUNDING * size + SMALLEST, size } : UNKNOWN;
}

/** A result of exact operands is exact if all bits from the top of its size to the end of its value fit in an f32. */
function rounded(value, error, size, isFromExact) {
  const span = 2 * size + Math.abs(value);
  const fits = size < LARGEST && Math.fround(size) === size && Math.fround(span) === span;
  const isExact = size === 0 ? error === 0 : isFromExact && fits;
  return isExact ? { value, error: 0, size } : inexact(value, error, size);
}

function outsideRange(a, b, value) {
  if (a === TAINTED || b === TAINTED) return TAINTED;
  if (a === UNKNOWN || b === UNKNOWN) return UNKNOWN;
  return a === NOT_FINITE || b === NOT_FINITE ? NOT_FINITE : exact(value);
}

export function add(a, b) {
  // WGSL allows a·x + b·x to become (a + b)·x, and SwiftShader does so. For an infinite x, that is infinite and not NaN.
  if (a.isInfiniteProduct && b.isInfiniteProduct && a.value !== b.value) return NOT_FINITE;
  if (a.isInfiniteProduct && (isFinite(b) || b.value === a.value)) return a;
  if (b.isInfiniteProduct && (isFinite(a) || b.value === a.value)) return b;
  if (!isFinite(a) || !isFinite(b)) return outsideRange(a, b, a.value + b.value);
  return rounded(a.value + b.value, a.error + b.error, a.size + b.size, !a.error && !b.error);
}

export function mul(a, b) {
  if (!isFinite(a) || !isFinite(b)) {
    // 0·∞ is open, because a product with a constant zero is zero.
    if (mayBeZero(a) || mayBeZero(b)) return UNKNOWN;
    const product = outsideRange(a, b, a.value * b.value);
    return Number.isNaN(product.value) ? product : { ...product, isInfiniteProduct: true };
  }
  const error = Math.abs(a.value) * b.error + Math.abs(b.value) * a.error + a.error * b.error;
  return rounded(a.value * b.value, error, a.size * b.size, !a.error && !b.error);
}

export function div(a, b) {
  if (isZero(b)) return isUnknown(a) ? a : NOT_FINITE;
  if (!isFinite(b)) return mul(a, b.error ? UNKNOWN : exact(1 / b.value));
  if (Math.abs(b.value) <= 4 * b.error) return UNKNOWN;
  const isPowerOfTwo = !b.error && Number.isInteger(Math.log2(Math.abs(b.value)));
  return mul(a, isPowerOfTwo ? exact(1 / b.value) : inexact(1 / b.value, (2 * b.error) / b.value ** 2));
}

/** A function that is monotonic near x. `errorOf(result, argument)` is the error of its implementation in f32. */
export function monotonic(f, errorOf) {
  return (x) => {
    if (!isFinite(x)) return isNan(x) ? x : UNKNOWN;
    const [low, value, high] = [-2, 0, 2].map((step) => f(x.value + step * x.error));
    if (!Number.isFinite(value)) return Object.is(low, high) ? exact(value) : UNKNOWN;
    return inexact(value, Math.max(Math.abs(low - value), Math.abs(high - value)) + errorOf(value, x.value));
  };
}

/**
 * A function that is constant between its jumps, as a plain number. That is undefined if a jump is within the bound.
 */
export function stepped(f, x) {
  if (!isFinite(x)) return x.error ? undefined : f(x.value);
  const low = f(x.value - 2 * x.error);
  return low === f(x.value + 2 * x.error) ? low : undefined;
}

/** The sign of a − b. It is NaN if either is NaN, and undefined if rounding could change it. */
export function compare(a, b) {
  if (isNan(a) || isNan(b)) return NaN;
  if (Number.isNaN(a.value) || Number.isNaN(b.value)) return undefined;
  if (!a.error && !b.error) return a.value === b.value ? 0 : Math.sign(a.value - b.value);
  return Math.abs(a.value - b.value) > 2 * (a.error + b.error) ? Math.sign(a.value - b.value) : undefined;
}

/** A number that stands for either of two. */
export function either(a, b) {
  if (!isFinite(a) || !isFinite(b)) return UNKNOWN;
  return inexact(a.value, Math.abs(a.value - b.value) + Math.max(a.error, b.error), Math.max(a.size, b.size));
}
