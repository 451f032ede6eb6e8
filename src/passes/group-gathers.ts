// Orders a program that has many gathers. With all of them first, every value is live at once, which compiles slowly
// and spills. With each beside its use, hardware waits for one load after another. So they go in groups: a group's
// loads stand together, those of indices before those that use them, and then comes all that the group completes.
import { range } from '../integers.js';
import { rebuild } from '../ir/builder.js';
import type { Instruction, Value } from '../ir/instructions.js';
import { allInstructions, isGather, isInstruction, operandsOf } from '../ir/operands.js';
import type { Pass } from './pass.js';

/** Sixteen vectors take 48 registers, which leaves a GPU room for many invocations. */
const GROUP = 16;

export const groupGathers: Pass = (program, target) => {
  if (target === 'cpu' || allInstructions(program).filter(isGather).length <= GROUP) return program;
  return rebuild({ ...program, instructions: inGroups(program.instructions) }, (next) =>
    next.tag === 'loop' ? { ...next, body: groupGathers(next.body, target) } : next,
  );
};

function inGroups(instructions: readonly Instruction[]): readonly Instruction[] {
  const gathers = instructions.filter(isGather);
  if (gathers.length <= GROUP) return instructions;

  // An index counts as part of its gather, so that the test of its range is done with it.
  const groups = new Map<Value, number>();
  gathers.forEach((gather, k) => {
    for (const value of [gather, ...operandsOf(gather)]) {
      if (isInstruction(value) && !groups.has(value)) groups.set(value, Math.floor(k / GROUP));
    }
  });
  const depths = new Map<Value, number>();
  const completed = range(Math.ceil(gathers.length / GROUP)).map((): Instruction[] => []);
  for (const next of instructions) {
    const operands = operandsOf(next);
    const group = Math.max(...[next, ...operands].map((value) => groups.get(value) ?? -1));
    groups.set(next, group);
    depths.set(next, Math.max(0, ...operands.map((value) => depths.get(value) ?? 0)) + Number(isGather(next)));
    completed[group]?.push(next);
  }
  const loadsOf = (group: readonly Instruction[]): Instruction[] =>
    group.filter(isGather).toSorted((x, y) => depths.get(x)! - depths.get(y)!);
  return afterOperands([
    ...instructions.filter((next) => next.tag === 'load' && !isGather(next)),
    ...completed.flatMap((group) => [...loadsOf(group), ...group]),
    ...instructions,
  ]);
}

/** Each instruction once, as `wanted` has them, but after those that it needs. */
function afterOperands(wanted: readonly Instruction[]): Instruction[] {
  const waiting = new Set(wanted);
  return wanted.flatMap((next) => {
    const needed = waiting.delete(next) ? [next] : [];
    for (const user of needed) {
      needed.push(
        ...operandsOf(user)
          .filter((operand) => isInstruction(operand) && waiting.delete(operand))
          .filter(isInstruction),
      );
    }
    return needed.toSorted((x, y) => x.id - y.id);
  });
}
