// Drops the instructions that no output needs, in one walk backwards.
import type { Program, Value } from '../ir/instructions.js';
import { operandsOf } from '../ir/operands.js';

export function eliminateDeadCode(program: Program): Program {
  const needed = new Set<Value>(program.outputs);
  for (const instruction of program.instructions.toReversed()) {
    if (needed.has(instruction)) for (const operand of operandsOf(instruction)) needed.add(operand);
  }
  return { ...program, instructions: program.instructions.filter((instruction) => needed.has(instruction)) };
}
