// Gives each loop a program of its own: the instructions that depend on its counter and that its results need.
// Reductions with one counter share a loop, unless one needs another's result. Every loop then has the one form that
// the back ends know, a counter and a state.
//
// A loop, the loops in it and those that it reads share a budget of iterations. A loop that would overdraw it is not entered, so a corrupt
// bound cannot hang a device. Such a loop is overrun, as is one that the driver ends early, and `overran` tells that of
// the values that depend on it and of no other.
//
// A body has no branch, and nor may the helpers that it calls. SwiftShader's time to compile a loop doubles with each
// one, and a few dozen lose the device.
import { fail } from '../errors.js';
import { postOrder } from '../graph.js';
import { Builder } from '../ir/builder.js';
import type { Instruction, Program, Term, Value } from '../ir/instructions.js';
import { asCounter, MAX_ITERATIONS } from '../ir/loops.js';
import { isInstruction, mapOperands, operandsOf } from '../ir/operands.js';
import * as OPS from '../ir/operations.js';
import { and, ifElse, isZero, lessThan, minOf, minus, not, or, resultOf, sum } from '../ir/terms.js';
import type { ValueType } from '../ir/types.js';
import { eliminateDeadCode } from './dead-code.js';
import { endsLoop, groupLoopEnds, needsOf, partition, type LoopEnd } from './loop-scopes.js';
import { variablesOf, type Scope } from './loop-variables.js';
import { overrunOf } from './overruns.js';

/** The program of one loop's body, or of the element itself, as it is built. */
class Block implements Scope {
  readonly builder = new Builder();
  /** In a body: one more than the iterations that are left, or 0 once a loop has fallen short. */
  budget: Value = MAX_ITERATIONS + 1;
  /** The iterations that its loops are known to take. */
  iterations = 0;
  /** What stands here for each instruction of the flat program, and for each key of a variable. */
  readonly #values = new Map<Value | string, Value>();
  readonly #foldResults = new Map<Value, Value[]>();
  /** For the end of each loop of this block: whether the loop is overrun, and the budget that it leaves. */
  readonly #loops = new Map<Instruction, { overran: Value; budget: Value }>();
  readonly #overruns = new Map<Value, Value>();
  readonly #isBody: boolean;

  constructor(isBody: boolean) {
    this.#isBody = isBody;
  }

  valueOf(key: Value | string): Value {
    return typeof key === 'object' || typeof key === 'string' ? this.#values.get(key)! : key;
  }

  boundsOf(counter: Value): Value[] {
    return operandsOf(asCounter(counter)).map((bound) => this.valueOf(bound));
  }

  add(instructions: readonly Instruction[]): void {
    for (const group of groupLoopEnds(instructions)) {
      const [first] = group;
      if (this.#values.has(first)) continue;
      if (first.tag === 'counter' || first.tag === 'state') {
        fail(
          'shape',
          "A loop's counter or state is used outside that loop, or in a sum across the batch. Use it only within the function that is given it.",
        );
      }
      this.builder.source = first.source;
      if (endsLoop(first)) this.#addLoop(group.filter(endsLoop));
      else this.#values.set(first, this.#copyOf(first));
    }
  }

  #copyOf(instruction: Instruction): Value {
    if (instruction.tag === 'overran') return this.#overrunOf(instruction);
    const ofFold = instruction.tag === 'result' && this.#foldResults.get(instruction.of);
    if (ofFold) return ofFold[instruction.position];
    const copy = mapOperands(instruction, (operand) => this.valueOf(operand));
    const branches = this.#isBody && copy.tag === 'apply' && copy.operation === OPS.selectRarely;
    return this.builder.build(branches ? { ...copy, operation: OPS.select } : copy);
  }

  /** The condition that an instruction of the flat program is spoilt by a loop that is overrun. */
  #overrunOf(root: Instruction): Value {
    // Whether a loop is overrun is itself always known, so a value that is chosen by that is not spoilt.
    const known = (value: Value): Value =>
      isInstruction(value) && value.tag !== 'overran' ? (this.#overruns.get(value) ?? false) : false;
    for (const next of postOrder([root], (instruction) =>
      this.#overruns.has(instruction) ? [] : needsOf(instruction),
    )) {
      if (this.#overruns.has(next)) continue;
      const term =
        next.tag === 'apply'
          ? overrunOf(
              next.operation,
              next.operands.map((operand) => this.valueOf(operand)),
              next.operands.map(known),
            )
          : needsOf(next).reduce(
              (any, need) => this.builder.build(or(any, known(need))),
              this.#loops.get(next)?.overran ?? false,
            );
      this.#overruns.set(next, this.builder.build(term));
    }
    return this.#overruns.get(root)!;
  }

  /** A loop of the element itself has what is left by those that it reads, so that it cannot spoil any other. */
  #budgetFor(ends: readonly LoopEnd[]): Value {
    if (this.#isBody) return this.budget;
    const before = postOrder(ends.flatMap(needsOf), (next) => (endsLoop(next) ? [] : needsOf(next)));
    const budgets = [...new Set(before.flatMap((next) => this.#loops.get(next)?.budget ?? []))];
    return budgets.reduce((least, next) => this.builder.build(minOf(least, next), 'u32'), budgets.pop() ?? this.budget);
  }

  #addLoop(ends: readonly LoopEnd[]): void {
    const [{ counter }] = ends;
    const guard = ends[0].tag === 'fold' ? ends[0].guard : undefined;
    const wanted = ends.map(variablesOf);
    const variables = [...new Map(wanted.flat().map((variable) => [variable.key, variable])).values()];
    const { inside, outside } = partition(
      ends.flatMap((end) => operandsOf(end).slice(1)),
      counter,
    );
    const hasLoops = inside.some(endsLoop);
    const keys = [counter, ...variables.map(({ key }) => key), ...(hasLoops ? ['budget'] : [])];
    const types: ValueType[] = ['u32', ...variables.map(({ type }) => type), ...(hasLoops ? ['u32' as const] : [])];
    const captured = outside.filter((instruction) => isInstruction(this.valueOf(instruction)));

    const body = new Block(true);
    for (const instruction of outside) body.#values.set(instruction, this.valueOf(instruction));
    [...keys, ...captured].forEach((key, position) => {
      const type = types[position] ?? captured[position - keys.length].type;
      body.#values.set(key, body.builder.build({ tag: 'argument', type, position }));
    });
    if (hasLoops) body.budget = body.valueOf('budget');
    body.add(inside);
    const next = variables.map((variable) => body.builder.build(variable.next(body), variable.type));

    const u32 = (term: Term): Value => this.builder.build(term, 'u32');
    const [from, to] = this.boundsOf(counter);
    const count = u32(from === 0 ? to : ifElse(lessThan(from, to), minus(to, from), 0));
    if (typeof count === 'number' && guard === undefined) this.iterations += count * (1 + body.iterations);
    const allowed = this.#budgetFor(ends);
    const fits = lessThan(count, allowed);
    const [end, left] = [ifElse(fits, to, from), ifElse(fits, minus(allowed, count), 0)].map(u32);
    const initial = variables.map((variable) => this.builder.build(variable.initial(this), variable.type));
    const loop = this.builder.build({
      tag: 'loop',
      from,
      to: end,
      initial: hasLoops ? [...initial, left] : initial,
      captured: captured.map((instruction) => this.valueOf(instruction)),
      body: body.finish(hasLoops ? [...next, body.budget] : next, types.slice(1)),
      guard,
    });

    const last = (key: Value | string): Value => u32(resultOf(loop, keys.indexOf(key), types[keys.indexOf(key)]));
    const wouldGoOn = guard === undefined || not(isZero(last(variables[guard].key)));
    const endedEarly = this.builder.build(and(lessThan(last(counter), end), wouldGoOn), 'u32');
    const overran = this.builder.build(or(endedEarly, hasLoops ? isZero(last('budget')) : not(fits)), 'u32');
    const charged = hasLoops ? last('budget') : left;
    // The iterations that a guard has saved go back into the budget.
    const rest = guard === undefined ? charged : ifElse(overran, 0, sum(charged, minus(end, last(counter))));
    if (this.#isBody) this.budget = u32(ifElse(endedEarly, 0, rest));
    const budget = u32(ifElse(overran, allowed, rest));
    ends.forEach((instruction, k) => {
      this.#loops.set(instruction, { overran, budget });
      const results = wanted[k].map(({ key, finish }) => this.builder.build(finish?.(last(key)) ?? last(key)));
      if (instruction.tag === 'fold') this.#foldResults.set(instruction, results);
      else this.#values.set(instruction, results.at(-1)!);
    });
  }

  finish(outputs: readonly Value[], outputTypes: readonly ValueType[]): Program {
    return eliminateDeadCode({ instructions: this.builder.instructions, outputs, outputTypes });
  }
}

export function nestLoops(program: Program): Program {
  const { instructions, outputs, outputTypes } = program;
  if (!instructions.some(({ tag }) => tag === 'counter' || tag === 'overran')) return program;
  const block = new Block(false);
  block.add(partition(outputs).inside);
  if (block.iterations > MAX_ITERATIONS) {
    fail(
      'limit',
      `The loops of one element take ${block.iterations} iterations, and the limit is ${MAX_ITERATIONS}. Sum across a batch instead, or split the range over several jobs.`,
    );
  }
  return block.finish(
    outputs.map((output) => block.valueOf(output)),
    outputTypes,
  );
}
