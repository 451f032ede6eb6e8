// A scheme for a matrix product, as a straight-line program. The paper's is in table2.ts, and users may bring others.

/**
 * A name, a constant, or an operation on terms: `['+', x, y, …]` summed from the left, `['-', x]`,
 * `['*', x, y]` or `['/', x, y]`. A negated term after the first in a sum is a subtraction.
 */
export type Term = string | number | readonly [string, ...Term[]];

/** One assignment. Its value may name inputs and earlier steps. */
export interface Step {
  readonly name: string;
  readonly value: Term;
}

/** A matrix product has the entries of A and then B as inputs, and those of C as outputs, each row by row. */
export interface Program {
  readonly inputs: readonly string[];
  readonly steps: readonly Step[];
  readonly outputs: readonly string[];
}

/** An m×k matrix times a k×n matrix. */
export type Dimensions = readonly [m: number, k: number, n: number];

export const isNegated = (term: Term): term is readonly ['-', Term] => typeof term === 'object' && term[0] === '-';

export function negate(term: Term): Term {
  if (typeof term === 'number') return 0 - term;
  return isNegated(term) ? term[1] : ['-', term];
}

/** A sum without its zeros. A positive term goes first where there is one, which saves a negation. */
export function sum(...terms: Term[]): Term {
  const kept = terms.filter((term) => term !== 0);
  if (kept.every((term) => typeof term === 'number')) return kept.reduce((x, y) => x + y, 0);
  const lead = kept.findIndex((term) => !isNegated(term));
  if (lead > 0) kept.unshift(...kept.splice(lead, 1));
  return kept.length > 1 ? ['+', ...kept] : kept[0];
}

/** A product, folded where a factor is 0 or 1, so that a known structure costs nothing. */
export function times(x: Term, y: Term): Term {
  if (x === 0 || y === 0) return 0;
  // A larger product may have to wrap, which needs its type.
  if (typeof x === 'number' && typeof y === 'number' && Math.abs(x * y) < 2 ** 53) return x * y;
  return x === 1 ? y : y === 1 ? x : ['*', x, y];
}

/** `A0`, `A1`, … */
export const numbered = (prefix: string, length: number): string[] => Array.from({ length }, (_, k) => prefix + k);

/** Steps that read A0…, B0… and define C0…, as a program. */
export function productProgram(steps: readonly Step[], [m, k, n]: Dimensions = [3, 3, 3]): Program {
  return { inputs: [...numbered('A', m * k), ...numbered('B', k * n)], steps, outputs: numbered('C', m * n) };
}
