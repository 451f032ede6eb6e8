// Finds the steps that only the seldom wanted side of a `rarely` needs, in one walk backwards.
import { operation, PRIMITIVES } from './operations.js';
import type { Atom, SimpleProgram, Term } from '../paper/program.js';

/** For each such step, the name of the `rarely` under whose branch it may stand. Branches do not nest. */
export function branchesOf({ steps, outputs }: SimpleProgram): Map<Atom, string | undefined> {
  const branches = new Map<Atom, string | undefined>(outputs.map((atom) => [atom, undefined]));
  for (const {
    name,
    value: [operator, ...operands],
  } of steps.toReversed()) {
    operands.forEach((atom, k) => {
      const branch = branches.get(name) ?? (operator === 'rarely' && k === 1 ? name : undefined);
      // A read stays outside, since a tile is filled by the whole workgroup.
      const isFree = operator !== 'part' && (!branches.has(atom) || branches.get(atom) === branch);
      branches.set(atom, isFree ? branch : undefined);
    });
  }
  return branches;
}

/** A select whose second operand is costly and seldom wanted, so that a back end computes it under a branch. */
export const rarely = (usual: Term, rare: Term, condition: Term): Term =>
  operation('rarely', { ...PRIMITIVES.select, branchesOf })(usual, rare, condition);
