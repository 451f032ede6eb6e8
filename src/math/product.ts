// The general 3×3 product as one step, which the GPU computes by the context's algorithm and guard. Where
// known zeros and ones or unused entries leave fewer multiplications than the scheme's 23, it is written out.
import { range } from '../integers.js';
import { directProduct } from './algebra.js';
import type { Atom, SimpleProgram, Term } from '../paper/program.js';
import { call, expandRoutines, type Routine } from '../ir/composite.js';

const RANK = 23;

const PRODUCT: Routine = {
  name: 'product',
  results: 9,
  expand: (operands) => directProduct(operands.slice(0, 9), operands.slice(9)),
};

/** Whether the entries `wanted` of a product take fewer multiplications by the definition. */
function isCheap(operands: readonly Term[], wanted: readonly number[]): boolean {
  const costs = (at: number): boolean => ![0, 1, -1].includes(operands[at] as number);
  const terms = wanted.flatMap((k) => range(3).filter((j) => costs(k - (k % 3) + j) && costs(9 + 3 * j + (k % 3))));
  return terms.length < RANK;
}

export function product(a: readonly Term[], b: readonly Term[]): Term[] {
  const operands = [...a, ...b];
  return isCheap(operands, range(9)) ? directProduct(a, b) : call(PRODUCT, operands);
}

/** Give it a pruned program, so that each part is one that is used. */
export function expandCheapProducts(program: SimpleProgram, roundoff: number): SimpleProgram {
  const used = new Map<Atom, number[]>();
  for (const { value } of program.steps) {
    if (value[0] === 'part') used.set(value[1], [...(used.get(value[1]) ?? []), value[2] as number]);
  }
  return expandRoutines(program, roundoff, ({ name, value }) => isCheap(value.slice(1), used.get(name)!));
}
