// How each primitive is differentiated. One that comes by `operation` brings its rule. Those of the shared table
// have theirs here, as the matrix product has, so that only an app that takes a gradient ships them.
import { below, composed, over, transposed, when } from './algebra.js';
import { PRIMITIVES, type Derivative } from './primitives.js';
import { product } from './product.js';
import { negate, type Term } from './program.js';
import type { Backward, Routine } from './routine.js';

const BY_CONDITION: Derivative = { takesSecond: (_x, _y, z) => z };

const OF_SHARED: Record<string, Derivative> = {
  '+': { partials: () => [1, 1] },
  minus: { partials: () => [1, -1] },
  '-': { partials: () => [-1] },
  '*': { partials: (_, x, y) => [y, x] },
  '/': { partials: (result, _, y) => [over(1, y), negate(over(result, y))] },
  abs: { partials: (_, x) => [when(below(x, 0), -1, when(below(0, x), 1, 0))] },
  sqrt: { partials: (result) => [over(0.5, result)] },
  select: BY_CONDITION,
  rarely: BY_CONDITION,
};

export const derivativeOf = (operator: string): Derivative => OF_SHARED[operator] ?? PRIMITIVES[operator] ?? {};

function throughProduct({ operands, gradients, cancels }: Backward): Term[] {
  const multiply = cancels ? composed : product;
  return [
    ...multiply(gradients, transposed(operands.slice(9))),
    ...multiply(transposed(operands.slice(0, 9)), gradients),
  ];
}

/** The product is the one routine without a rule of its own. */
export const backThrough = ({ backward = throughProduct }: Routine, step: Backward): Term[] => backward(step);
