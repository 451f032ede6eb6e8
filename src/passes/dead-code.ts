// Drops the steps that no output needs, in one walk backwards.
import type { Atom, SimpleProgram } from '../paper/program.js';

export function prune({ inputs, steps, outputs }: SimpleProgram): SimpleProgram {
  const needed = new Set<Atom>(outputs);
  for (const { name, value } of steps.toReversed()) {
    if (needed.has(name)) for (const operand of value.slice(1)) needed.add(operand);
  }
  return {
    inputs: inputs.filter((name) => needed.has(name)),
    steps: steps.filter(({ name }) => needed.has(name)),
    outputs,
  };
}
