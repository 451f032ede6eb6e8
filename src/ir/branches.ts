// Finds the instructions that only the seldom wanted side of a `selectRarely` needs, in one walk backwards.
import type { Instruction, Program, Value } from './instructions.js';
import { operandsOf } from './operands.js';
import * as OPS from './operations.js';

/** For each such instruction, the `selectRarely` under whose branch it may stand. Branches do not nest. */
export function branchesOf({ instructions, outputs }: Program): Map<Value, Instruction | undefined> {
  const branches = new Map<Value, Instruction | undefined>(outputs.map((value) => [value, undefined]));
  for (const instruction of instructions.toReversed()) {
    const opens = instruction.tag === 'apply' && instruction.operation === OPS.selectRarely;
    operandsOf(instruction).forEach((operand, k) => {
      const branch = branches.get(instruction) ?? (opens && k === 1 ? instruction : undefined);
      // A load stays outside, since a tile is filled by the whole workgroup.
      const isFree = instruction.tag !== 'result' && (!branches.has(operand) || branches.get(operand) === branch);
      branches.set(operand, isFree ? branch : undefined);
    });
  }
  return branches;
}
