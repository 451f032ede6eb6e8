// The measures that a product is judged by. Errors are in units of 2⁻²⁴, the rounding error of f32.

const U = 2 ** -24;

export interface Errors {
  /** The worst error over max|A|·max|B|. */
  normwise: number;
  /** The worst error over that entry of |A|·|B|, and the same for each of the nine entries. */
  entrywise: number;
  entries: number[];
}

/** The worst errors of `c` against the f64 product. All three are row-major. A NaN counts as infinite. */
export function worstError(a: Float32Array, b: Float32Array, c: Float32Array): Errors {
  const entries = Array.from({ length: 9 }, () => 0);
  let normwise = 0;
  for (let at = 0; at < a.length; at += 9) {
    let [largestA, largestB] = [0, 0];
    for (let k = at; k < at + 9; k++) {
      largestA = Math.max(largestA, Math.abs(a[k]));
      largestB = Math.max(largestB, Math.abs(b[k]));
    }
    for (let k = 0; k < 9; k++) {
      let exact = 0;
      let terms = 0;
      for (let j = 0; j < 3; j++) {
        const term = a[at + k - (k % 3) + j] * b[at + 3 * j + (k % 3)];
        exact += term;
        terms += Math.abs(term);
      }
      const error = Number.isNaN(c[at + k]) ? Infinity : Math.abs(c[at + k] - exact) / U;
      if (!error) continue;
      normwise = Math.max(normwise, error / (largestA * largestB));
      entries[k] = Math.max(entries[k], error / terms);
    }
  }
  return { normwise, entrywise: Math.max(...entries), entries };
}

/** The share of matrices that are the same in two arrays. */
export function shareEqual(x: Float32Array, y: Float32Array): number {
  let same = 0;
  for (let at = 0; at < x.length; at += 9) if (x.subarray(at, at + 9).every((value, k) => value === y[at + k])) same++;
  return (9 * same) / x.length;
}

/** Throws unless every value is within `tolerance` of the expected one, or of its size if that is over 1. */
export function checkClose(
  name: string,
  found: ArrayLike<number>,
  expected: ArrayLike<number>,
  tolerance: number = 1e-5,
): void {
  if (found.length !== expected.length) throw new Error(`${name} gave ${found.length} values, not ${expected.length}.`);
  for (let k = 0; k < found.length; k++) {
    if (!(Math.abs(found[k] - expected[k]) <= tolerance * Math.max(1, Math.abs(expected[k])))) {
      throw new Error(`${name} is wrong: value ${k} is ${found[k]}, not ${expected[k]}.`);
    }
  }
}
