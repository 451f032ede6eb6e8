// The interpreter. It runs a program over any kind of value: numbers to compute, linear forms to prove.
import { show } from '../../check.js';
import { fail } from '../../errors.js';
import type { Program, Term } from '../../paper/program.js';

export interface Algebra<T> {
  constant(value: number): T;
  sum(terms: T[]): T;
  negate(x: T): T;
  multiply(x: T, y: T): T;
  divide(x: T, y: T): T;
}

/** The deepest term that is run. It keeps a damaged program from overflowing the stack. */
const MAX_DEPTH = 256;

export function evaluateTerm<T>(term: Term, algebra: Algebra<T>, valueOf: (name: string) => T, depth: number = 0): T {
  if (typeof term === 'number') return algebra.constant(term);
  if (typeof term === 'string') return valueOf(term);
  if (Array.isArray(term) && depth < MAX_DEPTH) {
    const [operator] = term;
    const all = term.slice(1).map((operand) => evaluateTerm(operand, algebra, valueOf, depth + 1));
    if (operator === '+' && all.length > 1) return algebra.sum(all);
    if (operator === '-' && all.length === 1) return algebra.negate(all[0]);
    if (operator === '*' && all.length === 2) return algebra.multiply(all[0], all[1]);
    if (operator === '/' && all.length === 2) return algebra.divide(all[0], all[1]);
  }
  return fail('scheme', `A term is malformed or over ${MAX_DEPTH} deep. Make programs with rank23/schemes.`);
}

export function evaluate<T>(program: Program, algebra: Algebra<T>, inputs: readonly T[]): T[] {
  const values = new Map<string, T>();
  const define = (name: string, value: T): void => {
    if (typeof name !== 'string' || values.has(name)) fail('scheme', `The name ${show(name)} is taken. Use each once.`);
    values.set(name, value);
  };
  const valueOf = (name: string): T => values.get(name) ?? fail('scheme', `Define ${show(name)} before its use.`);
  program.inputs.forEach((name, k) => define(name, inputs[k]));
  for (const step of program.steps) define(step?.name, evaluateTerm(step?.value, algebra, valueOf));
  return program.outputs.map((name) => valueOf(String(name)));
}
