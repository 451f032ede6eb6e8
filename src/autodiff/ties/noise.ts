// How much rounding a step has met, as a formula: the largest amount by which a relative change of 1 in any step
// before it moves it, along one path. Each rounding on the way moves it by at most a roundoff times that. The largest
// is taken, and not the sum, which along a chain of rotations would grow without bound though no error does.
import { absolute, ifElse } from '../../math/algebra.js';
import type { Builder } from '../../ir/builder.js';
import { backThrough, derivativeOf } from '../rules.js';
import { maxOf } from '../../math/elementary.js';
import { times, type Atom, type SimpleStep, type Term } from '../../paper/program.js';
import { ROUTINES } from '../../ir/composite.js';

const largestOf = (terms: readonly Term[]): Term => [...new Set(terms)].reduce((x, y) => maxOf(x, y));

/**
 * That amount for `result`, over `steps`. An entry of `vectors`, which are of unit length, counts as 1, so that the
 * cancellation in a product with them is seen, and most such products share one bound.
 */
export function noiseOf(
  builder: Builder,
  result: Atom,
  steps: readonly SimpleStep[],
  vectors: readonly Atom[],
  roundoff: number,
): Atom {
  const bind = (term: Term): Atom => builder.bind(term, 'f32');
  const noises = new Map<Atom, Atom>(vectors.map((entry) => [entry, 1]));
  const withVectors = new Set(vectors);
  const routines = new Map<Atom, SimpleStep['value']>();
  const noise = (atom: Atom): Atom => noises.get(atom) ?? bind(absolute(atom));

  /** A function errs as if its operand were rounded too: WGSL's logarithm has an absolute error near 1. */
  const ofFunction = (name: Atom, operands: readonly Atom[], partials: readonly Term[]): Term =>
    largestOf([absolute(name), ...partials.map((partial, k) => times(absolute(partial), noise(operands[k])))]);

  function ofPart(name: Atom, [operator, ...operands]: SimpleStep['value']): Term {
    // A scheme's error in any entry follows the largest entries of its operands.
    if (operator === 'product')
      return times(largestOf(operands.slice(0, 9).map(noise)), largestOf(operands.slice(9).map(noise)));
    const routine = ROUTINES.get(operator)!;
    if (routine.results > 1) return absolute(name);
    return ofFunction(name, operands, backThrough(routine, { operands, results: [name], gradients: [1], roundoff }));
  }

  function through({ name, value: [operator, ...operands] }: SimpleStep): Term {
    const [x, y, z] = operands;
    if (operator === 'part') return routines.has(x) ? ofPart(name, routines.get(x)!) : absolute(name);
    if (['+', 'minus', '-'].includes(operator)) return largestOf(operands.map(noise));
    if (operator === '*' && withVectors.has(name)) return times(noise(x), noise(y));
    const { partials, takesSecond } = derivativeOf(operator);
    if (takesSecond) return ifElse(takesSecond(x, y, z), noise(y), noise(x));
    return ofFunction(name, operands, partials?.(name, x, y) ?? []);
  }

  for (const step of steps) {
    const [operator, ...operands] = step.value;
    if (operands.some((operand) => withVectors.has(operand))) withVectors.add(step.name);
    if (ROUTINES.has(operator)) routines.set(step.name, step.value);
    else noises.set(step.name, bind(through(step)));
  }
  return noise(result);
}
