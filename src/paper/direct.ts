// The product by its definition, which the guard compares a scheme with.
import { range } from '../integers.js';
import { productProgram, sum, times, type Program } from './program.js';

/** It has 27 multiplications and 18 additions. */
export const DIRECT: Program = productProgram(
  range(9).map((k) => ({
    name: `C${k}`,
    value: sum(...range(3).map((j) => times(`A${k - (k % 3) + j}`, `B${3 * j + (k % 3)}`))),
  })),
);
