// The value of an operation on numbers, for constant folding and for the CPU.
import type { Operation } from './operations.js';
import { isInteger, wrap, type ValueType } from './types.js';

export type Evaluator = (x: number, y: number, z: number) => number;

/** The function that computes an operation whose result has `type`. Those on complex numbers have none. */
export function evaluatorOf(
  { evaluate, evaluateIntegers = evaluate }: Operation,
  type: ValueType,
): Evaluator | undefined {
  return isInteger(type) && evaluateIntegers ? (x, y, z) => wrap(evaluateIntegers(x, y, z), type) : evaluate;
}
