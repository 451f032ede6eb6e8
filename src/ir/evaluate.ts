// The value of an operation on numbers, for constant folding and for the CPU.
import * as OPS from './operations.js';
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

/** Whether the result may be a key. On the CPU that is an f64, which must not be wrapped to its type, i32. */
export const mayGiveKey = (operation: Operation): boolean => operation === OPS.select || 'evaluateKeys' in operation;

/** The function that computes an operation in a program on the CPU. */
export const cpuEvaluatorOf = (operation: Operation, type: ValueType): Evaluator | undefined =>
  mayGiveKey(operation) ? (operation.evaluateKeys ?? operation.evaluate) : evaluatorOf(operation, type);
