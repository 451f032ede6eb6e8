// The operations that work entry by entry.
import type { NumberArray } from '../data/arrays.js';
import type { Shape } from '../data/layouts.js';
import { negate, sum, times, type Term } from '../program/program.js';
import { toNode, type Expression, type Node } from './expression.js';
import { formula } from './formula.js';

/**
 * Its operand, unchanged. It moves a batch to another layout, or between f32 and half.
 * @example
 * await ctx.prepare(copy(quaternions), matrices);
 */
export function copy<S extends Shape, T extends NumberArray>(value: Expression<S, T>): Expression<S, T> {
  const operand = toNode('The operand of copy', value);
  return formula(value.shape, (scope) => scope.entries(operand));
}

/**
 * The identity matrix. It takes no memory.
 * @example
 * add(identity, scale(dt, C));
 */
export const identity: Expression<'matrix', never> = /* @__PURE__ */ formula('matrix', () => [
  1, 0, 0, 0, 1, 0, 0, 0, 1,
]);

/**
 * The transpose. It costs nothing.
 * @example
 * mul(M, transpose(M));
 */
export function transpose<T extends NumberArray>(matrix: Expression<'matrix', T>): Expression<'matrix', T> {
  const operand = toNode('The operand of transpose', matrix, 'matrix');
  return formula('matrix', (scope) => scope.entries(operand).map((_, k, all) => all[3 * (k % 3) + Math.floor(k / 3)]));
}

function combine<S extends Shape>(name: string, terms: Expression<S>[], sign: (term: Term) => Term): Node<S> {
  const { shape } = toNode(`Term 1 of ${name}`, terms[0]);
  const operands = terms.map((term, k) => toNode(`Term ${k + 1} of ${name}`, term, shape));
  return formula(shape as S, (scope) => {
    const [first, ...rest] = operands.map(scope.entries);
    return first.map((entry, k) => scope.bind(sum(entry, ...rest.map((other) => sign(other[k])))));
  });
}

/**
 * The sum of any number of terms of one shape.
 * @example
 * add(mul(R, v), t);
 */
export function add<S extends Shape, T extends NumberArray>(
  first: Expression<S, T>,
  ...rest: Expression<NoInfer<S>, T>[]
): Expression<S, T> {
  return combine('add', [first, ...rest], (term) => term);
}

/**
 * The difference of two terms of one shape.
 * @example
 * sub(mul(transpose(F), F), identity);
 */
export function sub<S extends Shape, T extends NumberArray>(
  left: Expression<S, T>,
  right: Expression<NoInfer<S>, T>,
): Expression<S, T> {
  return combine('sub', [left, right], negate);
}

/**
 * Every entry times a factor: a number, which is compiled in; a `parameter`, which may change;
 * or a scalar for each element.
 * @example
 * scale(0.5, add(L, transpose(L)));
 */
export function scale<S extends Shape, T extends NumberArray>(
  factor: number | Expression<'scalar', T>,
  value: Expression<S, T>,
): Expression<S, T> {
  const by = typeof factor === 'number' ? factor : toNode('The factor of scale', factor, 'scalar');
  const operand = toNode('The second operand of scale', value);
  return formula(value.shape, (scope) => {
    // Refuses a number that the type cannot hold, even if it would fold away.
    if (typeof by === 'number') scope.arithmetic.literal(by);
    const [term] = typeof by === 'number' ? [by] : scope.entries(by);
    return scope.entries(operand).map((entry) => scope.bind(times(term, entry)));
  });
}
