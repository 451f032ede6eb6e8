// The general 3×3 product as one composite operation, which the GPU computes by the context's algorithm and guard. Where
// known zeros and ones or unused entries leave fewer multiplications than the scheme's 23, it is written out.
import { range } from '../integers.js';
import type { Composite, Term } from '../ir/instructions.js';
import { call } from '../ir/terms.js';
import { directProduct } from './algebra.js';

const RANK = 23;

export const PRODUCT: Composite = {
  name: 'product',
  results: 9,
  expand: (operands) => directProduct(operands.slice(0, 9), operands.slice(9)),
};

/** What `splitComplex` makes of a product: each entry of its operands and results is two reals. It is never expanded. */
export const COMPLEX_PRODUCT: Composite = { name: 'complexProduct', results: 18, expand: () => [] };

/** Whether the entries `wanted` of a product take fewer multiplications by the definition. */
export function isCheapProduct(operands: readonly Term[], wanted: readonly number[]): boolean {
  const costs = (at: number): boolean => ![0, 1, -1].some((free) => operands[at] === free);
  const terms = wanted.flatMap((k) => range(3).filter((j) => costs(k - (k % 3) + j) && costs(9 + 3 * j + (k % 3))));
  return terms.length < RANK;
}

export function product(a: readonly Term[], b: readonly Term[]): Term[] {
  const operands = [...a, ...b];
  return isCheapProduct(operands, range(9)) ? directProduct(a, b) : call(PRODUCT, operands);
}
