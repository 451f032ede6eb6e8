// Reverse-mode differentiation within one program. One walk backwards adds, for each instruction that depends on the
// variables, the instructions that carry its gradient on to its operands, by the rule in rules.ts. A gradient enters a
// loop's sum once in each iteration, and an extreme only in the iteration that gave it.
import { fail } from '../errors.js';
import { postOrder } from '../graph.js';
import { range } from '../integers.js';
import { Builder } from '../ir/builder.js';
import type { Instruction, Term, Value } from '../ir/instructions.js';
import { chosenIteration } from '../ir/loops.js';
import { isInstruction, operandsOf } from '../ir/operands.js';
import { REDUCERS } from '../ir/reducers.js';
import { and, equals, ifElse, not, resultOf, sumOf, times, typeOf } from '../ir/terms.js';
import { Adjoints, type Adjoint } from './adjoints.js';
import type { Backward, NearTie, Pair } from './backward.js';
import { factorsOf, ruleOf } from './rules.js';
import { TieCutoffs } from './ties/cutoffs.js';
import { noiseOf } from './ties/noise.js';

function carriesGradient(instruction: Instruction): boolean {
  if (instruction.tag === 'reduce') return instruction.type !== 'bool' && instruction.yields !== 'index';
  return (
    instruction.tag === 'result' ||
    instruction.tag === 'fold' ||
    (ruleOf(instruction)?.kind ?? 'constant') !== 'constant'
  );
}

/** The instructions that carry a change of `variables` on to `scalar`, in order, but for what lies behind `cutoffs`. */
function pathBetween(variables: readonly Value[], scalar: Value, cutoffs?: ReadonlySet<Value>): Instruction[] {
  const carries = (value: Value): value is Instruction =>
    isInstruction(value) && !cutoffs?.has(value) && carriesGradient(value);
  const varying = new Set(variables);
  // Nothing that was built before the variables can depend on them.
  const earliest = variables.reduce<number>(
    (least, variable) => Math.min(least, isInstruction(variable) ? variable.id : least),
    Infinity,
  );
  const before = postOrder([scalar].filter(carries), (next) =>
    next.id > earliest ? operandsOf(next).filter(carries) : [],
  );
  return before
    .toSorted((x, y) => x.id - y.id)
    .filter((next) => {
      const varies = !varying.has(next) && operandsOf(next).some((operand) => varying.has(operand));
      if (varies) varying.add(next);
      return varies;
    });
}

function resultsOfInstruction(builder: Builder, instruction: Instruction): Value[] {
  if (instruction.tag === 'call')
    return range(instruction.composite.results).map((k) => builder.build(resultOf(instruction, k)));
  if (instruction.tag === 'fold')
    return instruction.states.map((state, k) => builder.build(resultOf(instruction, k, typeOf(state))));
  return [instruction];
}

/**
 * The extremes on a path whose gradient can be carried along as they search. That takes no second loop, which in a nest
 * of extremes would repeat all those inside it. Several in one loop are better served by one walk under a mask.
 */
function loneExtremesOn(path: readonly Instruction[]): Set<Value> {
  const byCounter = new Map<Value, Value | undefined>();
  for (const next of path) {
    if (next.tag !== 'reduce') continue;
    const isLone = !byCounter.has(next.counter) && REDUCERS[next.reducer].derivative === 'the chosen term';
    byCounter.set(next.counter, isLone ? next : undefined);
  }
  return new Set([...byCounter.values()].filter((extreme) => extreme !== undefined));
}

/**
 * Carries the gradient of `scalar` back to `variables`, and gives what has reached each. Only the walk for the limit at
 * a tie has `cutoffs`, the values that it takes as constants.
 */
export function backpropagate(
  builder: Builder,
  scalar: Value,
  variables: readonly Value[],
  roundoff: number,
  cutoffs?: ReadonlySet<Value>,
): Adjoints {
  const path = pathBetween(variables, scalar, cutoffs);
  const varying = new Set([...variables, ...path]);
  const ties = cutoffs ? undefined : new TieCutoffs(builder, path, roundoff);
  const adjoints = new Adjoints(builder);
  // The gradient in a variable that is inside a loop is used there, where the choice must be known already.
  const isAnyInLoop = variables.some((variable) => isInstruction(variable) && variable.loops.length);
  const loneExtremes = loneExtremesOn(isAnyInLoop ? [] : path);

  function nearTie(decomposition: Instruction, results: Value[], term: Term, pair: Pair): NearTie {
    const { values, vectors } = factorsOf(decomposition)!;
    const [top, stops] = [builder.build(term), ties!.cutoffsOf(decomposition, pair)];
    const tied = pair.map((k) => results[values + k]);
    const entries = vectors.flatMap((first) => results.slice(first, first + 9));
    return {
      slopes: differentiate(builder, top, tied, roundoff, stops),
      noise: noiseOf(builder, top, pathBetween(results, top, stops), entries, roundoff),
    };
  }

  function passOn(
    instruction: Instruction,
    results: Value[],
    { counters, condition, gradients: arrived }: Adjoint,
  ): void {
    const gradients = arrived.map((gradient, k) => ties?.mark(results[k], gradient) ?? gradient);
    const send = (to: Value, gradient: Term, counts: Term = true, within: readonly Value[] = counters): void => {
      if (varying.has(to)) adjoints.add(to, gradient, and(condition, counts), within);
    };
    const [operands, rule] = [operandsOf(instruction), ruleOf(instruction)];
    const [[gradient], [x, y, z]] = [gradients, operands];
    if (rule?.kind === 'choice') {
      const takesSecond = rule.takesSecond(x, y, z);
      send(x, gradient, not(takesSecond));
      send(y, gradient, takesSecond);
    } else if (rule?.kind === 'partials') {
      rule.partials(instruction, x, y, z).forEach((partial, k) => send(operands[k], times(gradient, partial)));
    } else if (rule?.kind === 'vjp') {
      const near: Backward['nearTie'] = ties && ((term, pair) => nearTie(instruction, results, term, pair));
      const cancels = ties?.hasFreeOperand(instruction);
      rule
        .vjp({ operands, results, roundoff, gradients, nearTie: near, cancels })
        .forEach((term, k) => send(operands[k], term));
    } else if (instruction.tag === 'reduce') {
      const { reducer, counter, value, valueType, payload = value } = instruction;
      if (loneExtremes.has(instruction)) return send(payload, gradient, true, [...counters, instruction]);
      const counts =
        REDUCERS[reducer].derivative === 'every term' ||
        equals(counter, chosenIteration(reducer, counter, value, valueType));
      send(payload, gradient, builder.build(counts), [...counters, counter]);
    } else {
      fail(
        'shape',
        'gradient cannot go back through a fold, which keeps no earlier state. Use sum, or take the gradient inside the fold. For a few iterations, write them out. For many, keep each state in a batch, and go back through them with a job for one iteration.',
      );
    }
  }

  adjoints.add(scalar, 1, true, []);
  for (const instruction of path.toReversed()) {
    // A result's gradient waits for its call, which comes earlier.
    if (instruction.tag === 'result') continue;
    const results = resultsOfInstruction(builder, instruction);
    for (const adjoint of adjoints.take(results)) passOn(instruction, results, adjoint);
  }
  return adjoints;
}

/** The gradient of `scalar` in each of `variables`, which are distinct instructions of the builder. */
export function differentiate(
  builder: Builder,
  scalar: Value,
  variables: readonly Value[],
  roundoff: number,
  cutoffs?: ReadonlySet<Value>,
): Value[] {
  const adjoints = backpropagate(builder, scalar, variables, roundoff, cutoffs);
  return variables.map((variable) =>
    builder.build(
      sumOf(adjoints.take([variable]).map(({ condition, gradients }) => ifElse(condition, gradients[0], 0))),
    ),
  );
}
