// The product by its definition, on the CPU.
import { checkOptions } from '../check.js';
import type { ArrayFor, Fresh, NumberArray, Values } from '../data/arrays.js';
import { findLayout, PRODUCT_LAYOUTS } from '../data/layouts.js';
import { readPair, type ProductOptions } from '../data/operands.js';
import { pairOfArrays } from '../expression/pair.js';
import { runOnCpu, SLICE } from './run.js';

type Loop = (a: NumberArray, b: NumberArray, c: NumberArray, size: number) => void;

// Each loop is made for one distance between columns, which the engine can then treat as a constant.
// Sums are in f64 and rounded once. Both matrices are read before any of C is written, so C may be A or B.
// `| 0` spares the engine an overflow check on each index.
// prettier-ignore
const floatLoop = (column: number): Loop => {
  const p = column | 0, q = (2 * column) | 0;
  return (a, b, c, size) => {
    const stepA = a.length === size ? 0 : size, stepB = b.length === size ? 0 : size, end = c.length;
    for (let i = 0, j = 0, k = 0; k < end; i = (i + stepA) | 0, j = (j + stepB) | 0, k = (k + size) | 0) {
      const a0 = a[i],           a1 = a[(i + p) | 0],     a2 = a[(i + q) | 0];
      const a3 = a[(i + 1) | 0], a4 = a[(i + p + 1) | 0], a5 = a[(i + q + 1) | 0];
      const a6 = a[(i + 2) | 0], a7 = a[(i + p + 2) | 0], a8 = a[(i + q + 2) | 0];
      const b0 = b[j],           b1 = b[(j + p) | 0],     b2 = b[(j + q) | 0];
      const b3 = b[(j + 1) | 0], b4 = b[(j + p + 1) | 0], b5 = b[(j + q + 1) | 0];
      const b6 = b[(j + 2) | 0], b7 = b[(j + p + 2) | 0], b8 = b[(j + q + 2) | 0];
      c[k]               = a0 * b0 + a1 * b3 + a2 * b6;
      c[(k + 1) | 0]     = a3 * b0 + a4 * b3 + a5 * b6;
      c[(k + 2) | 0]     = a6 * b0 + a7 * b3 + a8 * b6;
      c[(k + p) | 0]     = a0 * b1 + a1 * b4 + a2 * b7;
      c[(k + p + 1) | 0] = a3 * b1 + a4 * b4 + a5 * b7;
      c[(k + p + 2) | 0] = a6 * b1 + a7 * b4 + a8 * b7;
      c[(k + q) | 0]     = a0 * b2 + a1 * b5 + a2 * b8;
      c[(k + q + 1) | 0] = a3 * b2 + a4 * b5 + a5 * b8;
      c[(k + q + 2) | 0] = a6 * b2 + a7 * b5 + a8 * b8;
    }
  };
};

const floatLoops: Record<number, Loop> = {};

// Products of 32-bit integers do not fit in f64, so they need Math.imul to wrap as the GPU's do.
const integerLoop =
  (column: number): Loop =>
  (a, b, c, size) => {
    const [stepA, stepB] = [a, b].map((input) => (input.length === size ? 0 : size));
    const result = new Int32Array(size);
    for (let i = 0, j = 0, k = 0; k < c.length; i += stepA, j += stepB, k += size) {
      for (let at = 0; at < 3 * column; at += column) {
        for (let row = 0; row < 3; row++) {
          result[at + row] =
            Math.imul(a[i + row], b[j + at]) +
            Math.imul(a[i + column + row], b[j + at + 1]) +
            Math.imul(a[i + 2 * column + row], b[j + at + 2]);
        }
      }
      for (let at = 0; at < 3 * column; at += column) {
        for (let row = 0; row < 3; row++) c[k + at + row] = result[at + row];
      }
    }
  };

/**
 * A·B for each pair, by the plain definition. It needs no GPU, and for arrays that live on the CPU
 * it is often the faster choice.
 * @param a The left factors, or one for all pairs.
 * @param b The right factors, or one for all pairs.
 * @param options The `layout` of all three arrays, and `out` for the result.
 * @returns The products, in an array of the type of `a`.
 * @throws `length` if the arrays do not fit the layout or each other, and `type` for values that do not convert
 * exactly.
 * @example
 * const c = multiplyCpu(a, b, { layout: 'padded' });
 */
export function multiplyCpu<V extends Values>(
  a: V,
  b: Values,
  options: ProductOptions<ArrayFor<V>> = {},
): Fresh<ArrayFor<V>> {
  checkOptions(options, ['layout', 'out']);
  const layout = findLayout(options.layout, PRODUCT_LAYOUTS);
  const operands = readPair(a, b, layout, options.out);
  const [x, y, out] = operands.map(({ data }) => data as NumberArray);
  if (layout.shape === 'transform') {
    runOnCpu(pairOfArrays(operands, 'cpu'));
    return out as Fresh<ArrayFor<V>>;
  }
  const { positions, size } = layout;
  // Row-major data is the transpose in column-major, and (A·B)ᵀ = Bᵀ·Aᵀ.
  const [left, right, column] = positions[1] === 1 ? [y, x, positions[3]] : [x, y, positions[1]];
  const loop =
    operands[2].element.wordType === 'f32' ? (floatLoops[column] ??= floatLoop(column)) : integerLoop(column);
  for (let at = 0; at < out.length; at += SLICE * size) {
    const slice = (values: NumberArray): NumberArray =>
      values.length === size ? values : values.subarray(at, at + SLICE * size);
    loop(slice(left), slice(right), slice(out), size);
  }
  return out as Fresh<ArrayFor<V>>;
}
