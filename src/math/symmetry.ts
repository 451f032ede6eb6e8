// Tells whether a product is symmetric for all inputs, as M·Mᵀ and R·D·Rᵀ are, however it was written. Only arithmetic
// and products are followed: a comparison of two equal polynomials may round either way.
import { range } from '../integers.js';
import { Builder } from '../ir/builder.js';
import type { Value } from '../ir/instructions.js';
import { isInstruction } from '../ir/operands.js';
import type { OperationName } from '../ir/operations.js';
import { PRODUCT } from './product.js';
import { modulo, Residues } from './residues.js';

const ARITHMETIC: readonly OperationName[] = ['add', 'subtract', 'negate', 'multiply', 'divide'];

/** The residues of each builder's instructions, and how many of those have been evaluated. */
const progress = new WeakMap<Builder, { residues: Residues; evaluated: number }>();

/** Entry `k` of the product whose 18 operands have these residues. */
const entryOfProduct = (residues: Residues, operands: readonly Value[], k: number): bigint =>
  modulo(
    range(3).reduce(
      (total, j) => total + residues.of(operands[k - (k % 3) + j]) * residues.of(operands[9 + 3 * j + (k % 3)]),
      0n,
    ),
  );

export function isSymmetricProduct(builder: Builder, a: readonly Value[], b: readonly Value[]): boolean {
  const { residues, evaluated } = progress.get(builder) ?? { residues: new Residues(), evaluated: 0 };
  progress.set(builder, { residues, evaluated: builder.instructions.length });
  for (const next of builder.instructions.slice(evaluated)) {
    if (next.tag === 'apply' && ARITHMETIC.includes(next.operation.name)) residues.set(next, residues.evaluate(next));
    if (next.tag === 'result' && isInstruction(next.of) && next.of.tag === 'call' && next.of.composite === PRODUCT) {
      residues.set(next, entryOfProduct(residues, next.of.operands, next.position));
    }
  }
  const entry = (k: number): bigint => entryOfProduct(residues, [...a, ...b], k);
  return entry(1) === entry(3) && entry(2) === entry(6) && entry(5) === entry(7);
}
