// Turns each complex value into its real and imaginary parts. A real value has the constant 0 for the second, so
// simplification leaves it as cheap as it was. A matrix product stays one call, on both parts, for the scheme and its
// guard. Complex elementary functions do not come here: math/complex.ts writes them in their parts from the start.
import { fail } from '../errors.js';
import { Builder } from '../ir/builder.js';
import type { Instruction, Program, Term, Value } from '../ir/instructions.js';
import { mapOperands } from '../ir/operands.js';
import * as OPS from '../ir/operations.js';
import {
  absolute,
  and,
  apply,
  divide,
  equals,
  isComplex,
  minus,
  negate,
  resultOf,
  squareRoot,
  sum,
  sumOf,
  times,
} from '../ir/terms.js';
import { dotProduct, rescaling, scaled, square } from '../math/algebra.js';
import { COMPLEX_PRODUCT } from '../math/product.js';

type Parts = readonly [re: Term, im: Term];

const multiply = ([a, b]: Parts, [c, d]: Parts): Parts => [
  minus(times(a, c), times(b, d)),
  sum(times(a, d), times(b, c)),
];

function quotient(x: Parts, y: Parts): Parts {
  if (y[1] === 0) return [divide(x[0], y[0]), divide(x[1], y[0])];
  const factor = rescaling(y);
  const [c, d] = scaled(factor, y);
  const [re, im] = scaled(divide(1, dotProduct([c, d], [c, d])), [c, negate(d)]);
  return multiply(x, [times(re, factor), times(im, factor)]);
}

function magnitude(z: Parts): Term {
  const factor = rescaling(z);
  return divide(squareRoot(sumOf(scaled(factor, z).map(square))), factor);
}

function partsOfResult(operation: OPS.Operation, operands: readonly Parts[]): Parts {
  const [x, y] = operands;
  switch (operation.name) {
    case 'complex':
      return [x[0], y[0]];
    case 'real':
      return [x[0], 0];
    case 'imaginary':
      return [x[1], 0];
    case 'multiply':
      return multiply(x, y);
    case 'divide':
      return quotient(x, y);
    case 'abs':
      return [x[1] === 0 ? absolute(x[0]) : magnitude(x), 0];
    case 'equal':
      return [and(equals(x[0], y[0]), equals(x[1], y[1])), 0];
    case 'add':
    case 'subtract':
    case 'negate':
    case 'select':
    case 'selectInDomain':
    case 'selectRarely': {
      // These act on each part, under the same condition.
      const each = (part: 0 | 1): Term =>
        apply(operation, ...operands.map((parts, k) => parts[operation.takes[k] === 'bool' ? 0 : part]));
      return [each(0), each(1)];
    }
    default:
      return fail(
        'type',
        `The result needs ${operation.name}, which has no meaning for complex numbers. Use another layout, or real data.`,
      );
  }
}

export function splitComplex(program: Program): Program {
  if (!program.instructions.some(isComplex)) return program;
  const builder = new Builder();
  const split = new Map<Value, readonly [Value, Value]>();
  const valuesOf = (value: Value): readonly [Value, Value] => split.get(value) ?? [value, 0];

  function partsOfInstruction(instruction: Instruction): Parts {
    if (instruction.tag === 'apply' && (isComplex(instruction) || instruction.operandType === 'complex')) {
      return partsOfResult(instruction.operation, instruction.operands.map(valuesOf));
    }
    if (instruction.tag === 'call' && instruction.operandType === 'complex') {
      const operands = instruction.operands.flatMap(valuesOf);
      return [{ tag: 'call', composite: COMPLEX_PRODUCT, operands, operandType: 'f32' }, 0];
    }
    if (instruction.tag === 'result' && isComplex(instruction)) {
      const [[of], { position }] = [valuesOf(instruction.of), instruction];
      return [resultOf(of, 2 * position), resultOf(of, 2 * position + 1)];
    }
    return [mapOperands(instruction, (operand) => valuesOf(operand)[0]), 0];
  }

  for (const instruction of program.instructions) {
    const [re, im] = partsOfInstruction(instruction);
    split.set(instruction, [builder.build(re), builder.build(im)]);
  }
  return {
    ...program,
    instructions: builder.instructions,
    outputs: program.outputs.map((value) => valuesOf(value)[0]),
  };
}
