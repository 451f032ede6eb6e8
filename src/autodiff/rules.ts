// How each primitive is differentiated. One that comes by `operation` brings its rule. Those of the shared table
// have theirs here, as the matrix product has, so that only an app that takes a gradient ships them.
import { lessThan, directProduct, divide, transposed, ifElse } from '../math/algebra.js';
import { PRIMITIVES, type Derivative } from '../ir/operations.js';
import { product } from '../math/product.js';
import { negate, type Term } from '../paper/program.js';
import type { Backward, Routine } from '../ir/composite.js';

const BY_CONDITION: Derivative = { takesSecond: (_x, _y, z) => z };

const OF_SHARED: Record<string, Derivative> = {
  '+': { partials: () => [1, 1] },
  minus: { partials: () => [1, -1] },
  '-': { partials: () => [-1] },
  '*': { partials: (_, x, y) => [y, x] },
  '/': { partials: (result, _, y) => [divide(1, y), negate(divide(result, y))] },
  abs: { partials: (_, x) => [ifElse(lessThan(x, 0), -1, ifElse(lessThan(0, x), 1, 0))] },
  sqrt: { partials: (result) => [divide(0.5, result)] },
  select: BY_CONDITION,
  rarely: BY_CONDITION,
};

export const derivativeOf = (operator: string): Derivative => OF_SHARED[operator] ?? PRIMITIVES[operator] ?? {};

function throughProduct({ operands, gradients, cancels }: Backward): Term[] {
  const multiply = cancels ? directProduct : product;
  return [
    ...multiply(gradients, transposed(operands.slice(9))),
    ...multiply(transposed(operands.slice(0, 9)), gradients),
  ];
}

/** The product is the one routine without a rule of its own. */
export const backThrough = ({ backward = throughProduct }: Routine, step: Backward): Term[] => backward(step);
