// One pass over Brent's equations, in doubles, which hold whole numbers below 2⁵³ without error. Small sums
// share a double, each in its own digit of a large base. Sums that could pass 2⁵³ are made modulo a prime,
// in enough passes that only zero is a multiple of all the primes.
import { range } from '../../integers.js';
import type { Dimensions } from '../../paper/program.js';
import type { WholeSides } from './whole.js';

/** The bits of a double that are used, and of a prime: 2,048 products of two remainders fit in the first. */
const BITS = 52;
const PRIME_BITS = 20;

/** One way to add up: `digits` sums of `base` in each double, and compared modulo `modulus` unless that is 0. */
export interface Arithmetic {
  readonly modulus: number;
  readonly digits: number;
  readonly base: number;
}

/** Ways to add up that together tell every sum up to `bound` from zero. */
export function arithmeticsFor(bound: bigint): Arithmetic[] {
  const bits = bound.toString(2).length + 2;
  if (bits <= BITS) return [{ modulus: 0, digits: Math.floor(BITS / bits), base: 2 ** bits }];
  const divisors = range(2 ** (PRIME_BITS / 2 - 1)).map((half) => 2 * half + 3);
  const found: Arithmetic[] = [];
  for (let modulus = 2 ** PRIME_BITS - 1, product = 1n; product <= bound; modulus -= 2) {
    if (divisors.some((divisor) => modulus % divisor === 0)) continue;
    product *= BigInt(modulus);
    found.push({ modulus, digits: 1, base: 2 ** (BITS + 1) });
  }
  return found;
}

const remainder = (value: bigint, modulus: number): number => Number(modulus ? value % BigInt(modulus) : value);

/** The first digit of a double that is not zero, or not a multiple of the modulus; or −1. */
function firstWrongDigit(word: number, { modulus, base }: Arithmetic): number {
  for (let digit = 0, rest = word; rest; digit++) {
    const above = Math.round(rest / base);
    const value = rest - above * base;
    if (modulus ? value % modulus : value) return digit;
    rest = above;
  }
  return -1;
}

/** sums ← Σ factors[i] · (the row at starts[i]). Nearly all the time goes here, and four rows at once halve it. */
function combine(
  sums: Float64Array,
  rows: Float64Array,
  starts: Int32Array,
  factors: Float64Array,
  count: number,
): void {
  sums.fill(0);
  factors.fill(0, count, count + 3);
  for (let i = 0; i < count; i += 4) {
    const [p, q, r, s] = [starts[i], starts[i + 1], starts[i + 2], starts[i + 3]];
    const [w, x, y, z] = [factors[i], factors[i + 1], factors[i + 2], factors[i + 3]];
    for (let j = 0; j < sums.length; j++)
      sums[j] += w * rows[p + j] + x * rows[q + j] + y * rows[r + j] + z * rows[s + j];
  }
}

/** A function that gives the first entries of A and B whose coefficient in an entry of C is wrong. */
export function passOver(
  { u, v, w }: WholeSides,
  [m, k, n]: Dimensions,
  arithmetic: Arithmetic,
): (c: number) => [number, number] | undefined {
  const { modulus, digits, base } = arithmetic;
  const rank = u.length;
  const stride = Math.ceil((k * n) / digits);
  const places = range(digits).map((digit) => Number(BigInt(base) ** BigInt(digit)));
  // U by entries, and V by products with its digits packed.
  const left = new Float64Array(m * k * rank);
  const right = new Float64Array(rank * stride);
  u.forEach(({ at, values }, r) => at.forEach((a, i) => (left[a * rank + r] = remainder(values[i], modulus))));
  v.forEach(({ at, values }, r) =>
    at.forEach(
      (b, i) => (right[r * stride + Math.floor(b / digits)] += remainder(values[i], modulus) * places[b % digits]),
    ),
  );
  const sums = new Float64Array(stride);
  const starts = new Int32Array(rank + 3);
  const factors = new Float64Array(rank + 3);
  return (c) => {
    const products = Int32Array.from(w[c].at);
    const weights = Float64Array.from(w[c].values, (value) => remainder(value, modulus));
    for (let a = 0; a < m * k; a++) {
      let count = 0;
      for (let i = 0; i < products.length; i++) {
        const factor = weights[i] * left[a * rank + products[i]];
        starts[count] = products[i] * stride;
        if (factor) factors[count++] = modulus ? factor % modulus : factor;
      }
      combine(sums, right, starts, factors, count);
      if (Math.floor(a / k) === Math.floor(c / n)) {
        const b = (a % k) * n + (c % n);
        sums[Math.floor(b / digits)] -= remainder(w[c].divisor, modulus) * places[b % digits];
      }
      for (let word = 0; word < stride; word++) {
        const digit = sums[word] === 0 ? -1 : firstWrongDigit(sums[word], arithmetic);
        if (digit >= 0) return [a, word * digits + digit];
      }
    }
    return undefined;
  };
}
