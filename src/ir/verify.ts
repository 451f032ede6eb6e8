// Checks that a program is well formed. Tests run it after every pass, so that a fault shows where it was made.
import type { Instruction, Program, Value } from './instructions.js';
import { isInstruction, operandsOf } from './operands.js';
import { labelOf } from './print.js';
import { resultTypeOf } from './terms.js';
import { wrap, type ValueType } from './types.js';

/** Whether `value` may stand where `type` is expected. */
function fits(value: Value, type: ValueType | undefined): boolean {
  if (typeof value === 'boolean') return type === 'bool';
  if (typeof value === 'number')
    return type !== undefined && type !== 'bool' && Object.is(wrap(value, type) + 0, value + 0);
  return type !== undefined && (value.type === type || (value.type === 'f32' && type === 'complex'));
}

const allFit = (values: readonly Value[], types: readonly (ValueType | undefined)[]): boolean =>
  values.length === types.length && values.every((value, k) => fits(value, types[k]));

const isCounter = (value: Value): boolean => isInstruction(value) && value.tag === 'counter';

const typeOfState = (state: Value): ValueType | undefined =>
  isInstruction(state) && state.tag === 'state' ? state.type : undefined;

function fitsResult(of: Value, position: number, type: ValueType | undefined): boolean {
  if (!isInstruction(of) || !type) return false;
  switch (of.tag) {
    case 'load':
      return type !== 'bool' && type !== 'complex';
    case 'call':
      return (
        position < of.composite.results &&
        type === (of.composite.resultType?.(position, of.operandType) ?? of.operandType)
      );
    case 'fold':
      return type === typeOfState(of.states[position]);
    case 'loop':
      return type === ['u32', ...of.body.outputTypes][position];
    default:
      return false;
  }
}

/** `argumentTypes` are those of the body that the instruction is in. */
function isWellTyped(instruction: Instruction, argumentTypes: readonly (ValueType | undefined)[]): boolean {
  const { type } = instruction;
  switch (instruction.tag) {
    case 'apply': {
      const { operation, operands, operandType } = instruction;
      const types = operation.takes.map((taken) => (taken === 'bool' ? taken : operandType));
      return allFit(operands, types) && type === resultTypeOf(operation, operandType);
    }
    case 'call':
      return instruction.operands.every((operand) => fits(operand, instruction.operandType));
    case 'load':
      return fits(instruction.index ?? 0, 'u32');
    case 'result':
      return fitsResult(instruction.of, instruction.position, type);
    case 'counter':
      return type === 'u32' && allFit([instruction.from, instruction.to], ['u32', 'u32']);
    case 'reduce': {
      const { counter, value, valueType, yields, payload } = instruction;
      const hasType = yields === 'payload' ? fits(payload!, type) : type === (yields === 'index' ? 'u32' : valueType);
      return isCounter(counter) && fits(value, valueType) && hasType;
    }
    case 'state':
      return isCounter(instruction.counter) && type !== undefined;
    case 'fold': {
      const types = instruction.states.map(typeOfState);
      return isCounter(instruction.counter) && allFit(instruction.initial, types) && allFit(instruction.next, types);
    }
    case 'overran':
      return type === 'bool';
    case 'atomicAdd': {
      const { target, counts, isValid, amounts, positions, amountType } = instruction;
      const amountTypes = positions.map(() => amountType);
      return type === 'u32' && allFit([target, counts, isValid, ...amounts], ['u32', 'bool', 'bool', ...amountTypes]);
    }
    case 'loop':
      return allFit(
        [instruction.from, instruction.to, ...instruction.initial],
        ['u32', 'u32', ...instruction.body.outputTypes],
      );
    case 'argument':
      return type !== undefined && type === argumentTypes[instruction.position];
  }
}

/** Throws if an operand is used before it is defined, or has the wrong type. */
export function verifyProgram(program: Program, argumentTypes: readonly (ValueType | undefined)[] = []): void {
  const defined = new Set<Value>();
  const isDefined = (value: Value): boolean => !isInstruction(value) || defined.has(value);
  for (const instruction of program.instructions) {
    const operands = operandsOf(instruction);
    const problem = !operands.every(isDefined)
      ? 'uses a value that is not defined before it'
      : !isWellTyped(instruction, argumentTypes) && 'has the wrong types';
    if (problem) {
      const shown = operands.map((operand) => (isInstruction(operand) ? operand.type : operand));
      throw new Error(
        `The instruction '${instruction.type} = ${labelOf(instruction)} ${shown.join(', ')}' ${problem}.`,
      );
    }
    if (instruction.tag === 'loop') {
      const { body, captured } = instruction;
      verifyProgram(body, [
        'u32',
        ...body.outputTypes,
        ...captured.map((value) => (isInstruction(value) ? value.type : undefined)),
      ]);
    }
    defined.add(instruction);
  }
  if (!program.outputs.every(isDefined)) throw new Error('An output of the program is not defined in it.');
  if (!allFit(program.outputs, program.outputTypes)) throw new Error('An output of the program has the wrong type.');
}
