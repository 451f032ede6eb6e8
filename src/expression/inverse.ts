// The determinant and the inverse, by cofactors. In one formula they share their work.
import type { NumberArray } from '../data/arrays.js';
import { fail } from '../errors.js';
import { range } from '../integers.js';
import { negate, sum, times, type Term } from '../program/program.js';
import { printTerm } from '../wgsl/print.js';
import { toNode, type Expression, type Scope } from './expression.js';
import { formula } from './formula.js';
import { isDiagonal } from './mul.js';

function cofactor(scope: Scope, m: Term[], row: number, column: number): Term {
  const at = (down: number, right: number): Term => m[3 * ((row + down) % 3) + ((column + right) % 3)];
  return scope.bind(sum(times(at(1, 1), at(2, 2)), negate(times(at(1, 2), at(2, 1)))));
}

const determinantOf = (scope: Scope, m: Term[]): Term =>
  scope.bind(sum(...range(3).map((j) => times(m[j], cofactor(scope, m, 0, j)))));

/** 1/x, or NaN for zero, where WGSL leaves the quotient undefined. A constant NaN would not compile. */
function reciprocal(scope: Scope, x: Term): Term {
  const { arithmetic } = scope;
  const { scalar, promote } = arithmetic;
  const bits = promote ? 'vec2u' : 'u32';
  scope.define(`fn reciprocal(x: ${scalar}) -> ${scalar} {
  let nan = bitcast<${scalar}>(bitcast<${bits}>(x) | ${bits}(0x7fc00000u));
  return select(${printTerm(['/', 1, 'x'], arithmetic)}, nan, all(x == ${arithmetic.literal(0)}));
}`);
  return scope.bind(['reciprocal', x]);
}

/**
 * The determinant, a scalar for each element.
 * @example
 * await ctx.prepare([F, determinant(F)], [gradients, volumes]);
 */
export function determinant<T extends NumberArray>(matrix: Expression<'matrix', T>): Expression<'scalar', T> {
  const operand = toNode('The operand of determinant', matrix, 'matrix');
  return formula('scalar', (scope) => [determinantOf(scope, scope.entries(operand))]);
}

/**
 * The inverse. Where the determinant is zero in f32, every entry is NaN. A diagonal is inverted
 * entry by entry, and only its zeros become NaN.
 * @example
 * transpose(inverse(model));
 */
export function inverse(matrix: Expression<'matrix', Float32Array>): Expression<'matrix', Float32Array> {
  const operand = toNode('The operand of inverse', matrix, 'matrix');
  return formula('matrix', (scope) => {
    const { integer, scalar } = scope.arithmetic;
    if (integer) fail('type', `inverse needs fractions, which ${scalar} cannot hold. Use f32 data.`);
    const m = scope.entries(operand);
    if (isDiagonal(m)) return m.map((entry, k) => (k % 4 ? 0 : reciprocal(scope, entry)));
    const factor = reciprocal(scope, determinantOf(scope, m));
    return m.map((_, k) => scope.bind(times(cofactor(scope, m, k % 3, Math.floor(k / 3)), factor)));
  });
}
