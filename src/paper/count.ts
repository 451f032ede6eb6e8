// Counts a program's operations as the literature does: a subtraction is an addition, and a
// multiplication by a constant is a scaling, which is no part of the rank.
import { isNegated, type Program, type Term } from './program.js';

export interface Counts {
  multiplications: number;
  additions: number;
  negations: number;
  scalings: number;
  divisions: number;
}

export function countOperations(program: Program): Counts {
  const counts: Counts = { multiplications: 0, additions: 0, negations: 0, scalings: 0, divisions: 0 };
  const constants = new Set<string>();
  /** Counts a term, and tells whether it is a constant. */
  const visit = (term: Term): boolean => {
    if (typeof term !== 'object') return typeof term === 'number' || constants.has(term);
    const [operator, ...operands] = term;
    const constant = operands.map((x, k) => visit(operator === '+' && k && isNegated(x) ? x[1] : x));
    if (operator === '/') counts.divisions++;
    if (constant.every(Boolean)) return true;
    if (operator === '+') counts.additions += operands.length - 1;
    if (operator === '-') counts.negations++;
    if (operator === '*') counts[constant.some(Boolean) ? 'scalings' : 'multiplications']++;
    return false;
  };
  for (const { name, value } of program.steps) if (visit(value)) constants.add(name);
  return counts;
}

/** For example "23 multiplications, 59 additions". */
export function describeOperations(program: Program): string {
  return Object.entries(countOperations(program))
    .filter(([, count], k) => count || k < 2)
    .map(([kind, count]) => `${count} ${count === 1 ? kind.slice(0, -1) : kind}`)
    .join(', ');
}
