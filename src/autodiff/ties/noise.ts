// How much rounding a value has met, as a formula: the largest amount by which a relative change of 1 in any value
// before it moves it, along one path. Each rounding on the way moves it by at most a roundoff times that. The largest
// is taken, and not the sum, which along a chain of rotations would grow without bound though no error does.
import { Builder } from '../../ir/builder.js';
import type { Instruction, InstructionOf, Term, Value } from '../../ir/instructions.js';
import { operandsOf } from '../../ir/operands.js';
import * as OPS from '../../ir/operations.js';
import { absolute, ifElse, maxOf, times } from '../../ir/terms.js';
import { PRODUCT } from '../../math/product.js';
import { ruleOf } from '../rules.js';

const largestOf = (terms: readonly Term[]): Term => [...new Set(terms)].reduce((x, y) => maxOf(x, y));

const SUMS: readonly OPS.Operation[] = [OPS.add, OPS.subtract, OPS.negate];

/**
 * That amount for `result`, over `path`. An entry of `vectors`, which are of unit length, counts as 1, so that the
 * cancellation in a product with them is seen, and most such products share one bound.
 */
export function noiseOf(
  builder: Builder,
  result: Value,
  path: readonly Instruction[],
  vectors: readonly Value[],
  roundoff: number,
): Value {
  const noises = new Map<Value, Value>(vectors.map((entry) => [entry, 1]));
  const withVectors = new Set(vectors);
  const calls = new Map<Value, InstructionOf<'call'>>();
  const noise = (value: Value): Value => noises.get(value) ?? builder.build(absolute(value));

  /** A function errs as if its operand were rounded too: WGSL's logarithm has an absolute error near 1. */
  const ofFunction = (value: Value, operands: readonly Value[], partials: readonly Term[]): Term =>
    largestOf([absolute(value), ...partials.map((partial, k) => times(absolute(partial), noise(operands[k])))]);

  function ofResult(value: Value, source: InstructionOf<'call'>): Term {
    const { composite, operands } = source;
    // A scheme's error in any entry follows the largest entries of its operands.
    if (composite === PRODUCT)
      return times(largestOf(operands.slice(0, 9).map(noise)), largestOf(operands.slice(9).map(noise)));
    const rule = ruleOf(source);
    if (composite.results > 1 || rule?.kind !== 'vjp') return absolute(value);
    return ofFunction(value, operands, rule.vjp({ operands, results: [value], gradients: [1], roundoff }));
  }

  function through(instruction: Instruction): Term {
    if (instruction.tag === 'result' && calls.has(instruction.of))
      return ofResult(instruction, calls.get(instruction.of)!);
    if (instruction.tag !== 'apply') return absolute(instruction);
    const { operation, operands } = instruction;
    const [x, y, z] = operands;
    if (SUMS.includes(operation)) return largestOf(operands.map(noise));
    if (operation === OPS.multiply && withVectors.has(instruction)) return times(noise(x), noise(y));
    if (operation === OPS.selectInDomain) return noise(y);
    const rule = ruleOf(instruction);
    if (rule?.kind === 'choice') return ifElse(rule.takesSecond(x, y, z), noise(y), noise(x));
    return ofFunction(instruction, operands, rule?.kind === 'partials' ? rule.partials(instruction, x, y, z) : []);
  }

  for (const instruction of path) {
    if (operandsOf(instruction).some((operand) => withVectors.has(operand))) withVectors.add(instruction);
    if (instruction.tag === 'call') calls.set(instruction, instruction);
    else if (instruction.type === 'f32') noises.set(instruction, builder.build(through(instruction)));
  }
  return noise(result);
}
