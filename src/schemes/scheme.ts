import { show } from '../check.js';
import { fail } from '../errors.js';
import type { Dimensions, Program } from '../paper/program.js';

/** A program that claims to multiply matrices of some shape. A valid 3×3 one can be passed as `algorithm`. */
export interface Scheme extends Program {
  /** [m, k, n], for an m×k matrix times a k×n matrix. */
  readonly dimensions: Dimensions;
  /** The names of the steps that change the basis of A, B or C, if there are any. They are run, and counted apart. */
  readonly conversions?: readonly string[];
}

export const MAX_BYTES = 4 * 2 ** 20;
export const MAX_RANK = 2048;
export const MAX_DIMENSION = 16;
export const MAX_NESTING = 32;

/** The shape for which A, B and C have these many entries, if there is one. */
export function dimensionsOf(a: number, b: number, c: number): Dimensions | undefined {
  const m = Math.sqrt((a * c) / b);
  const dimensions = [m, a / m, c / m] as const;
  return dimensions.every((size) => Number.isInteger(size) && size > 0) ? dimensions : undefined;
}

export function checkSize(dimensions: Dimensions, rank: number): void {
  if (rank > MAX_RANK) fail('limit', `The rank is ${rank}, and the limit is ${MAX_RANK}. Use a smaller scheme.`);
  if (Math.max(...dimensions) > MAX_DIMENSION) {
    fail(
      'limit',
      `The shape is ${dimensions.join('×')}, and the limit is ${MAX_DIMENSION} a side. Use a smaller scheme.`,
    );
  }
}

/** The shape of a program that a caller passed. */
export function shapeOf(scheme: Scheme): Dimensions {
  const { dimensions, inputs, steps, outputs } = scheme ?? {};
  if (![dimensions, inputs, steps, outputs].every(Array.isArray))
    fail('type', `scheme is ${show(scheme)}. Pass a result of readScheme.`);
  const [m, k, n] = dimensions;
  if (!dimensionsOf(m * k, k * n, m * n) || inputs.length !== (m + n) * k || outputs.length !== m * n) {
    fail(
      'scheme',
      `${inputs.length} inputs and ${outputs.length} outputs do not fit the shape ${dimensions.join('×')}. Correct the dimensions.`,
    );
  }
  checkSize(dimensions, 0);
  return dimensions;
}
