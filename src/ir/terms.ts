// The functions that make terms. Mathematics is written with these, and the builder turns it into instructions.
import { range } from '../integers.js';
import type { Apply, Composite, Term } from './instructions.js';
import { isInstruction } from './operands.js';
import * as OPS from './operations.js';
import type { Operation } from './operations.js';
import { commonType, scalarTypeOf, type NumberType, type ValueType } from './types.js';

/** A number has no type until it is used. */
export const typeOf = (term: Term): ValueType | undefined =>
  typeof term === 'object' ? term.type : typeof term === 'boolean' ? 'bool' : undefined;

export const resultTypeOf = ({ gives }: Operation, operandType?: NumberType): ValueType | undefined =>
  gives === 'real' ? operandType && scalarTypeOf(operandType) : (gives ?? operandType);

export function apply(operation: Operation, ...operands: Term[]): Term {
  const operandType = commonType(operands.map(typeOf));
  return { tag: 'apply', type: resultTypeOf(operation, operandType), operation, operands, operandType };
}

export const resultOf = (of: Term, position: number, type?: ValueType): Term => ({ tag: 'result', type, of, position });

/** The results of a composite operation. */
export function call(composite: Composite, operands: readonly Term[]): Term[] {
  const operandType = commonType(operands.map(typeOf));
  const whole: Term = { tag: 'call', composite, operands, operandType };
  return range(composite.results).map((k) => resultOf(whole, k, composite.resultType?.(k, operandType) ?? operandType));
}

/** Whether a term is a negation that is still to be built, which a sum can turn into a subtraction. */
export const isNegation = (term: Term): term is Apply<Term> =>
  typeof term === 'object' && !isInstruction(term) && term.tag === 'apply' && term.operation === OPS.negate;

export function negate(term: Term): Term {
  if (typeof term === 'number') return 0 - term;
  return isNegation(term) ? term.operands[0] : apply(OPS.negate, term);
}

/** A sum from the left, without its zeros. A positive term goes first where there is one, which saves a negation. */
export function sumOf(terms: readonly Term[]): Term {
  const kept = terms.filter((term) => term !== 0);
  if (kept.every((term) => typeof term === 'number')) return kept.reduce((x, y) => x + y, 0);
  const lead = kept.findIndex((term) => !isNegation(term));
  if (lead > 0) kept.unshift(...kept.splice(lead, 1));
  const type = commonType(kept.map(typeOf));
  return kept.length > 1 ? { tag: 'apply', type, operation: OPS.add, operands: kept, operandType: type } : kept[0];
}

export const sum = (...terms: Term[]): Term => sumOf(terms);

export const minus = (x: Term, y: Term): Term => sum(x, negate(y));

/** A product, folded where a factor is 0 or 1, so that a known structure costs nothing. */
export function times(x: Term, y: Term): Term {
  if (x === 0 || y === 0) return 0;
  // A larger product may have to wrap, which needs its type.
  if (typeof x === 'number' && typeof y === 'number' && Math.abs(x * y) < 2 ** 53) return x * y;
  return x === 1 ? y : y === 1 ? x : apply(OPS.multiply, x, y);
}

export const divide = (x: Term, y: Term): Term => apply(OPS.divide, x, y);
export const remainderOf = (x: Term, y: Term): Term => apply(OPS.remainder, x, y);
export const absolute = (x: Term): Term => apply(OPS.abs, x);
export const squareRoot = (x: Term): Term => apply(OPS.sqrt, x);
export const minOf = (x: Term, y: Term): Term => apply(OPS.min, x, y);
export const maxOf = (x: Term, y: Term): Term => apply(OPS.max, x, y);

export const lessThan = (x: Term, y: Term): Term => apply(OPS.less, x, y);
export const equals = (x: Term, y: Term): Term => apply(OPS.equal, x, y);
export const isZero = (x: Term): Term => equals(x, 0);
export const and = (x: Term, y: Term): Term => apply(OPS.and, x, y);
export const or = (x: Term, y: Term): Term => apply(OPS.or, x, y);
export const not = (x: Term): Term => apply(OPS.not, x);

export const ifElse = (condition: Term, yes: Term, no: Term): Term => apply(OPS.select, no, yes, condition);

/** A function's result, with `outside` in its place where its operand is outside its domain. */
export const inDomain = (condition: Term, result: Term, outside: Term): Term =>
  apply(OPS.selectInDomain, outside, result, condition);

export const nanIf = (condition: Term, x: Term): Term => apply(OPS.nanIf, x, condition);

/** `ifElse` where the two sides are conditions too. */
export const conditionIfElse = (condition: Term, yes: Term, no: Term): Term =>
  yes === no ? yes : or(and(condition, yes), and(not(condition), no));

export const isComplex = (x: Term): boolean => typeOf(x) === 'complex';
export const complexOf = (re: Term, im: Term): Term => apply(OPS.complex, re, im);

/** The real and the imaginary part. */
export const partsOf = (z: Term): [re: Term, im: Term] =>
  isComplex(z) ? [apply(OPS.real, z), apply(OPS.imaginary, z)] : [z, 0];
