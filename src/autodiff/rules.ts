// The table of derivatives, with a rule for each operation and each composite operation. The reducers have theirs in
// ir/reducers.ts.
import { fail } from '../errors.js';
import type { CompositeName, Instruction, Term, Value } from '../ir/instructions.js';
import { isFinite, round, type OperationName } from '../ir/operations.js';
import {
  absolute,
  and,
  apply,
  call,
  divide,
  ifElse,
  isZero,
  lessThan,
  minus,
  nanIf,
  negate,
  not,
  times,
} from '../ir/terms.js';
import { cofactorsOf, directProduct, dotProduct, rescaling, scaled, transposed } from '../math/algebra.js';
import { logarithmOf } from '../math/elementary.js';
import { SOLVE } from '../math/factor/inverse.js';
import { slopesAtKink } from '../math/magnitude.js';
import { realPower } from '../math/power.js';
import { product } from '../math/product.js';
import { cosineOf, sineOf } from '../math/trigonometry.js';
import type { Backward } from './backward.js';
import { throughEigen, throughPolar, throughSvd } from './decompositions.js';

/** Where the values of a decomposition begin among its results, and where each matrix of vectors does. */
export interface Factors {
  readonly values: number;
  readonly vectors: readonly number[];
}

export type Rule =
  /** The derivative is zero wherever there is one. */
  | { readonly kind: 'constant' }
  /** The derivative by each operand. */
  | { readonly kind: 'partials'; partials(result: Value, x: Value, y: Value, z: Value): Term[] }
  /** The result is one of the first two operands. */
  | { readonly kind: 'choice'; takesSecond(x: Value, y: Value, z: Value): Term }
  /** The vector-Jacobian product: the gradient in each operand, given those in the results. */
  | { readonly kind: 'vjp'; readonly factors?: Factors; vjp(step: Backward): readonly Term[] };

const CONSTANT: Rule = { kind: 'constant' };
const partials = (of: (result: Value, x: Value, y: Value, z: Value) => Term[]): Rule => ({
  kind: 'partials',
  partials: of,
});
const choice = (takesSecond: (x: Value, y: Value, z: Value) => Term): Rule => ({ kind: 'choice', takesSecond });
const vjp = (of: (step: Backward) => readonly Term[], factors?: Factors): Rule => ({ kind: 'vjp', vjp: of, factors });

/** For a composite whose first operand only tells it from others, and whose results are the rest. */
const PASS_THROUGH = vjp(({ gradients }) => [0, ...gradients]);

const OF_SVD = vjp(throughSvd, { values: 9, vectors: [0, 12] });

const RULES: Readonly<Record<OperationName | CompositeName, Rule>> = {
  add: partials(() => [1, 1]),
  subtract: partials(() => [1, -1]),
  negate: partials(() => [-1]),
  multiply: partials((_, x, y) => [y, x]),
  divide: partials((result, _, y) => [divide(1, y), negate(divide(result, y))]),
  // The slope in y is a whole number, so its own derivative is exactly zero. A result that is NaN is all its derivatives.
  remainder: partials((result, x, y) =>
    [1, apply(round, divide(minus(result, x), y))].map((slope) => ifElse(apply(isFinite, result), slope, result)),
  ),
  abs: partials((_, x) => [ifElse(lessThan(x, 0), -1, ifElse(lessThan(0, x), 1, 0))]),
  min: choice((x, y) => lessThan(y, x)),
  max: choice((x, y) => lessThan(x, y)),
  select: choice((_x, _y, condition) => condition),
  selectRarely: choice((_x, _y, condition) => condition),
  selectInDomain: partials((_, _outside, _result, condition) => [0, nanIf(not(condition), 1)]),
  nanIf: partials((_, _x, condition) => [nanIf(condition, 1)]),
  opaque: partials(() => [1, 0]),
  sqrt: partials((result) => [divide(0.5, result)]),
  exp: partials((result) => [result]),
  log: partials((_, x) => [divide(1, x)]),
  sin: partials((_, x) => [cosineOf(x)]),
  cos: partials((_, x) => [negate(sineOf(x))]),
  atan2: partials((_, y, x) => {
    const factor = rescaling([x, y]);
    const point = scaled(factor, [x, y]);
    return [point[0], negate(point[1])].map((top) => times(divide(top, dotProduct(point, point)), factor));
  }),

  round: CONSTANT,
  rescaling: CONSTANT,
  less: CONSTANT,
  equal: CONSTANT,
  isNan: CONSTANT,
  isFinite: CONSTANT,
  and: CONSTANT,
  or: CONSTANT,
  not: CONSTANT,
  toF32: CONSTANT,
  toI32: CONSTANT,
  toU32: CONSTANT,

  // No gradient meets these. `pow` comes only from expanding `power`, and a gradient of complex numbers throws first.
  pow: CONSTANT,
  complex: CONSTANT,
  real: CONSTANT,
  imaginary: CONSTANT,
  complexProduct: CONSTANT,

  // Nor does it meet keys, which appear only when a reduction is written out as a loop.
  ascendingKey: CONSTANT,
  descendingKey: CONSTANT,
  fromAscendingKey: CONSTANT,
  fromDescendingKey: CONSTANT,
  lastKey: CONSTANT,
  keyPrecedes: CONSTANT,

  product: vjp(({ operands, gradients, cancels }) => {
    const multiply = cancels ? directProduct : product;
    return [
      ...multiply(gradients, transposed(operands.slice(9))),
      ...multiply(transposed(operands.slice(0, 9)), gradients),
    ];
  }),
  determinant: vjp(({ operands, gradients: [gradient] }) => scaled(gradient, cofactorsOf(operands))),
  inverse: vjp(({ results, gradients }) => {
    const inverseTransposed = transposed(results);
    return directProduct(directProduct(inverseTransposed, gradients.slice(0, 9)), inverseTransposed).map(negate);
  }),
  solve: vjp(({ operands, results, gradients }) => {
    const byRightSide = call(SOLVE, [...transposed(operands), ...gradients.slice(0, 3)]).slice(0, 3);
    return [...byRightSide.flatMap((entry) => scaled(negate(entry), results.slice(0, 3))), ...byRightSide];
  }),
  svd: OF_SVD,
  nonNegativeSvd: OF_SVD,
  eigen: vjp(throughEigen, { values: 0, vectors: [3] }),
  polar: vjp(throughPolar),

  // The derivative is a power again, so all orders hold at zero.
  power: vjp(({ operands: [x, y], results: [power], gradients: [gradient] }) => {
    const byBase = ifElse(and(isZero(x), isZero(y)), 0, times(y, realPower(x, minus(y, 1))));
    const byExponent = times(power, ifElse(and(isZero(x), lessThan(0, y)), 0, logarithmOf(absolute(x))));
    return scaled(gradient, [byBase, byExponent]);
  }),
  magnitude: vjp(({ operands: [x], gradients: [gradient] }) => [
    times(gradient, ifElse(isZero(x), slopesAtKink([x])[0], ifElse(lessThan(x, 0), -1, 1))),
  ]),
  kink: vjp(({ operands, gradients: [gradient] }) => scaled(gradient, slopesAtKink(operands))),
  // Within the limit at repeated singular values, this derivative is multiplied by their vanishing gap.
  slopeAtKink: vjp(({ operands, nearTie }) => operands.map(() => (nearTie ? NaN : 0))),

  variable: PASS_THROUGH,
  tieCutoff: PASS_THROUGH,
  // Within the limit of an earlier decomposition, the vectors of close values are taken as constants.
  tieLimit: vjp(({ nearTie }) =>
    nearTie
      ? fail(
          'shape',
          'A gradient through U or V of svd, or through the vectors of eigen, cannot be differentiated again. Write the energy with S, values or polar.',
        )
      : [0, 0],
  ),
};

/** The rule of an operation or a call. Other instructions have none. */
export const ruleOf = (instruction: Instruction): Rule | undefined =>
  instruction.tag === 'apply'
    ? RULES[instruction.operation.name]
    : instruction.tag === 'call'
      ? RULES[instruction.composite.name]
      : undefined;

/** Where the factors are, if an instruction is a decomposition whose values may tie. */
export function factorsOf(instruction: Instruction): Factors | undefined {
  const rule = ruleOf(instruction);
  return rule?.kind === 'vjp' ? rule.factors : undefined;
}
