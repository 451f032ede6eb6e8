// For the pass `nestLoops`: whether a value is spoilt by a loop that was cut short. It is if an operand is, unless that
// operand cannot matter: the side that a select does not take, or a condition beside one that decides the result alone.
import type { Term, Value } from '../ir/instructions.js';
import * as OPS from '../ir/operations.js';
import { and, conditionIfElse, not, or } from '../ir/terms.js';

/** That condition for an operation, given its operands and the same condition for each of them. */
export function overrunOf(
  { name, takes }: OPS.Operation,
  [x, y, z]: readonly Value[],
  overruns: readonly Value[],
): Term {
  const [ofX, ofY, ofZ] = overruns;
  if (takes[2] === 'bool') return or(ofZ, conditionIfElse(z, ofY, ofX));
  if ((name !== 'and' && name !== 'or') || ofX === ofY) return overruns.reduce<Term>(or, false);
  const isOpen = (condition: Value): Term => (name === 'and' ? condition : not(condition));
  return or(and(ofX, or(ofY, isOpen(y))), and(ofY, isOpen(x)));
}
